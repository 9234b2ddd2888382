import { checkInteger } from "../base/check.ts";
import { InputError } from "../base/errors.ts";
import { checkOptions } from "../base/options.ts";
import { BUILT_IN, defineShape } from "./define_shape.ts";
import type { ShapeDescription, ShapeLimits } from "./description.ts";
import type { Shape } from "./shape.ts";
import { ABSENT, type GraphBuilder } from "./graph_builder.ts";
import { checkTuples } from "./values.ts";

/** The size of a `monotoneAlignment`. */
export interface MonotoneAlignmentOptions extends ShapeLimits {
  /** The length of one sequence. */
  readonly rows: number;
  /** The length of the other. */
  readonly columns: number;
}

/** One pair of an alignment. */
export type AlignedCell = readonly [row: number, column: number];

const STEPS = [[1, 1], [0, 1], [1, 0]];

function checkPath(path: readonly AlignedCell[], corner: AlignedCell): void {
  const expect = (i: number, cells: readonly (readonly number[])[]): void => {
    if (cells.some(([row, column]) => path[i][0] === row && path[i][1] === column)) return;
    const choices = cells.map((cell) => `[${cell.join(", ")}]`).join(" or ");
    throw new InputError(`expected value[${i}] to be ${choices}, found [${path[i].join(", ")}]`);
  };
  expect(0, [[0, 0]]);
  for (let i = 1; i < path.length; i++) {
    expect(i, STEPS.map(([down, right]) => [path[i - 1][0] + down, path[i - 1][1] + right]));
  }
  expect(path.length - 1, [corner]);
}

function describe(
  { rows, columns }: MonotoneAlignmentOptions,
): ShapeDescription<"cell", readonly AlignedCell[]> {
  function build(graph: GraphBuilder): number {
    /** The paths from each cell to the far corner. */
    const paths = new Int32Array(rows * columns);
    for (let cell = paths.length - 1; cell >= 0; cell--) {
      const node = paths[cell] = graph.node("cell");
      if (cell === paths.length - 1) graph.edge(node, cell, ABSENT);
      for (const [down, right] of STEPS) {
        const next = cell + down * columns + right;
        if (cell % columns + right >= columns || next >= paths.length) continue;
        graph.edge(node, cell, paths[next]);
      }
    }
    return paths[0];
  }

  return {
    dimensions: { cell: [rows, columns] },
    edges: 3 * rows * columns - 2 * (rows + columns) + 2,
    graph: build,
    encode(value: readonly AlignedCell[]): number[] {
      checkTuples(value, ["row", "column"]);
      checkPath(value, [rows - 1, columns - 1]);
      return value.map(([row, column]) => row * columns + column);
    },
    decode: (cells): readonly AlignedCell[] =>
      cells.map((cell) => [Math.floor(cell / columns), cell % columns]),
  };
}

const make = defineShape("monotoneAlignment", describe, BUILT_IN);

/**
 * Paths through a grid from corner to corner that step right, down or both, as in dynamic time
 * warping. The scores are `cell` [row, column].
 *
 * ```ts
 * import assert from "node:assert/strict";
 * const p = monotoneAlignment({ rows: 2, columns: 2 }).distribution({ cell: [0, 1, -1, 0] });
 * assert.deepEqual(p.best().value, [[0, 0], [0, 1], [1, 1]]);
 * ```
 */
export function monotoneAlignment(
  options: MonotoneAlignmentOptions,
): Shape<"cell", readonly AlignedCell[]> {
  checkOptions("monotoneAlignment", options, { rows: true, columns: true, maxEdges: true });
  checkInteger(options?.rows, "rows", 1);
  const { rows, columns } = options;
  checkInteger(columns, "columns", 1);
  return make({ rows, columns, maxEdges: options.maxEdges });
}
