import { linkOf } from "../align/links.ts";
import { check } from "../base/check.ts";
import { ownForest } from "../forest/derivation.ts";
import { alignedDerivation } from "../forest/word_alignment.ts";
import { parseLinks } from "../format/text/pharaoh.ts";
import { splitWords } from "../text/words.ts";
import { card, PALETTE, shade } from "./card.ts";
import { Figure } from "./figure.ts";
import { drawGrid } from "./grid.ts";
import { Table } from "./table.ts";

/** Pairs of a source and a target position, from 0, as `wordAlignment` gives them. */
export type WordLinks = readonly (readonly [source: number, target: number])[];

/** A sentence pair with its word alignment. */
export interface AlignedPair {
  /** Tokenised text. */
  readonly source: string;
  /** Tokenised text. */
  readonly target: string;
  /** A Pharaoh line such as "0-0 1-2", as `coppice align` prints, or the same as pairs. */
  readonly links: string | WordLinks;
}

const MOST_WORDS = 80;
const CELL_SIZE = 20;

function asPharaoh(links: AlignedPair["links"]): string {
  if (typeof links === "string") return links;
  const arePairs = Array.isArray(links) &&
    links.every((link) => link?.length === 2 && link.every(Number.isInteger));
  check(arePairs, "an alignment's links as a string, or as pairs of positions", links);
  return links.map((link) => link.join("-")).join(" ");
}

/** The links with the words of the derivation that they came from. */
export function withWords(links: WordLinks): AlignedPair {
  const derivation = alignedDerivation(links);
  const expected = "links straight from wordAlignment, or else { source, target, links }";
  check(derivation !== undefined, expected, links);
  return { source: ownForest(derivation)!.sentence!.join(" "), target: derivation!.text, links };
}

export function alignmentFigure(pair: AlignedPair, title: string): Figure {
  for (const key of ["source", "target"] as const) {
    check(typeof pair[key] === "string", `an alignment's ${key} as a string`, pair[key]);
  }
  const sides = [pair.source, pair.target].map(splitWords);
  const links = new Set(parseLinks(asPharaoh(pair.links), sides[0].length, sides[1].length));
  const [source, target] = sides.map((words) => words.slice(0, MOST_WORDS));
  const isCut = sides.some((words) => words.length > MOST_WORDS);
  const notes = isCut ? [`Cut down to the first ${MOST_WORDS} words of each side.`] : [];
  const isLinked = (row: number, column: number): boolean => links.has(linkOf(row, column));

  function text(): string {
    const rows = source.map((word, row) => [
      word,
      target.map((_, column) => isLinked(row, column) ? "■" : "·").join(" "),
      target.filter((_, column) => isLinked(row, column)).join(" "),
    ]);
    const columns = ["source", "target", "linked to"].map((heading) => ({ heading }));
    const sentence = `target: ${target.join(" ")}`;
    return new Table({ title, columns, rows, notes: [sentence, ...notes] }).toString();
  }

  async function svg(): Promise<string> {
    const cells = source.flatMap((_, row) =>
      target.map((_, column) => {
        return { row, column, color: isLinked(row, column) ? PALETTE[0] : shade(0) };
      })
    );
    const x = { label: "target", names: target, step: CELL_SIZE };
    const y = { label: "source", names: source, step: CELL_SIZE };
    return card(await drawGrid(cells, { x, y }), { title, notes });
  }

  return new Figure({ text, svg });
}
