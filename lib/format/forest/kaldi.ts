// Kaldi's text archives: for each utterance its name, the rows of its lattice, and a blank line.
import { atPlace, InputError, quote } from "../../base/errors.ts";
import type { Features, Forest } from "../../forest/forest.ts";
import { parseValue } from "../feature_text.ts";
import { forestOfRows, isArc, type Row, rowOf } from "./automaton.ts";
import { emptyForest, scoreName } from "./lattice.ts";
import type { LineParser } from "./recognise.ts";

const [GRAPH, ACOUSTIC] = [scoreName(0), scoreName(1)];

/** Takes "graph,acoustic", "graph,acoustic,transitions", and the one cost of a plain automaton. */
function parseCosts(text = "0,0"): Features {
  const [graph, acoustic = "0", transitions = "", ...rest] = text.split(",", 4);
  if (rest.length > 0 || !/^[\d_]*$/.test(transitions)) {
    throw new InputError(`expected costs such as "1.5,20.25,3_4", found ${quote(text)}`);
  }
  return {
    [GRAPH]: -parseValue(graph, "a graph cost"),
    [ACOUSTIC]: -parseValue(acoustic, "an acoustic cost"),
  };
}

/** A compact lattice has one label on an arc, and any other has a transition before the word. */
function isCompact(rows: readonly Row[]): boolean {
  const arcs = rows.filter(isArc);
  return arcs.every(({ columns }) => columns.length < 5) &&
    arcs.some(({ columns }) => columns.length === 3 || /^[^,]+,[^,]+(,|$)/.test(columns[3]));
}

/** An utterance with no rows is one empty path, so that the rest stay beside their references. */
export function kaldiParser(file: string): LineParser<Forest[]> {
  const forests: Forest[] = [];
  let lattice: { readonly line: number; readonly rows: Row[] } | undefined;
  function endLattice(): void {
    if (lattice === undefined) return;
    const { line, rows } = lattice;
    const form = { file, wordAt: isCompact(rows) ? 2 : 3, parseCost: parseCosts };
    lattice = undefined;
    const read = (): Forest => rows.length === 0 ? emptyForest() : forestOfRows(rows, form);
    forests.push(atPlace({ file, line }, read));
  }
  return {
    line(text, line): void {
      const row = rowOf(text, line);
      const isName = row.columns.length === 1 && (!lattice || /\D/.test(row.columns[0]));
      if (isName || row.columns.length === 0) endLattice();
      if (row.columns.length > 0) lattice ??= { line, rows: [] };
      if (!isName) lattice?.rows.push(row);
    },
    end(): Forest[] {
      endLattice();
      return forests;
    },
  };
}
