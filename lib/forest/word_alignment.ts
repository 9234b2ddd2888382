import { check } from "../base/check.ts";
import { type Derivation, ownForest } from "./derivation.ts";
import { arityOf, Forest, sourceSide, tailSpans } from "./forest.ts";

/** The links of part of a derivation, with target positions counted from its own first word. */
interface Aligned {
  readonly length: number;
  readonly links: [number, number][];
}

const derivations = new WeakMap<object, Derivation>();

/** The derivation that `wordAlignment` made these links from, whose words a picture needs. */
export function alignedDerivation(links: object): Derivation | undefined {
  return derivations.get(links);
}

function alignEdge(forest: Forest, edge: number, tails: readonly Aligned[]): Aligned {
  const places = sourceSide(forest.span(edge), tailSpans(forest.arrays, edge));
  const rule = forest.rule(edge);
  const links: [number, number][] = [];
  let length = 0;
  const offsets = rule.target.map((symbol) => {
    if (typeof symbol === "string") return length++;
    for (const [source, target] of tails[symbol].links) links.push([source, length + target]);
    return length += tails[symbol].length;
  });
  for (const [source, target] of rule.links) links.push([places[source], offsets[target]]);
  return { length, links };
}

/**
 * Which source word each word of a decoder's derivation translates, as pairs of positions from 0, in
 * ascending order: `[[0, 1], [1, 0]]` for "Rio bleu" as "blue Rio". A rule that the grammar gave no
 * links for links all of its words. `draw` takes the
 * result. Only a decoder's forests have the source words that this needs.
 *
 * ```ts
 * import assert from "node:assert/strict";
 * import { bestDerivation, ForestBuilder } from "../../core.ts";
 * const built = new ForestBuilder().edge("S", { target: "blue Rio" }).build();
 * assert.throws(() => wordAlignment(bestDerivation(built, {})), /no source side/);
 * ```
 */
export function wordAlignment(derivation: Derivation): [source: number, target: number][] {
  const forest = ownForest(derivation);
  check(forest instanceof Forest, "a derivation, such as bestDerivation gives", derivation);
  // Backwards through the prefix order, an edge finds its first tail on top of the stack.
  const stack: Aligned[] = [];
  for (const edge of derivation.edges.toReversed()) {
    const tails = stack.splice(stack.length - arityOf(forest.arrays, edge)).reverse();
    stack.push(alignEdge(forest, edge, tails));
  }
  const links = stack[0].links.sort((a, b) => a[0] - b[0] || a[1] - b[1]);
  derivations.set(links, derivation);
  return links;
}
