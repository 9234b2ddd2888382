// The outputs as paths through one graph of words. Every arc is a pair of words that some output
// wrote, so a path is a chain of pieces in which each overlaps the next by a word.
import { PairTable } from "../base/pair_table.ts";
import { BLEU_ORDER } from "../metric/bleu.ts";
import type { Columns } from "./alignment.ts";
import { spliceKeys } from "./splice_keys.ts";
import type { Votes } from "./votes.ts";

export const START = 0;
export const END = 1;

export interface WordGraph {
  /** For each node but START and END, its word's id in the votes' vocabulary. */
  readonly words: readonly number[];
  /** For each node but those two, its column. */
  readonly columns: readonly number[];
  /** For each voter, the node of each word. */
  readonly paths: readonly Int32Array[];
  /** An arc into a node comes before any arc out of it. */
  readonly arcs: readonly WordArc[];
}

export interface WordArc {
  readonly from: number;
  readonly to: number;
  /** The score of the best path through it, by the votes for its words and pairs of words. */
  merit: number;
}

/** A word's votes count against this fraction of the most trusted output's mean. */
const PRUNING_PRICE = 0.75;

/** Turns each arc's own gain into the score of the best path through it. */
function findMerits(arcs: readonly WordArc[], nodeCount: number, price: number): void {
  const inside = new Float64Array(nodeCount).fill(-Infinity);
  const outside = inside.slice();
  inside[START] = outside[END] = 0;
  for (const { from, to, merit } of arcs) {
    inside[to] = Math.max(inside[to], inside[from] + merit - price);
  }
  for (const arc of arcs.toReversed()) {
    const onward = arc.merit - price + outside[arc.to];
    outside[arc.from] = Math.max(outside[arc.from], onward);
    arc.merit = inside[arc.from] + onward;
  }
}

export function wordGraph(votes: Votes, aligned: Columns): WordGraph {
  const keys = spliceKeys(votes, aligned);
  const [words, columns, arcs]: [number[], number[], WordArc[]] = [[-1, -1], [-1, -1], []];
  const [nodes, pairs] = [new PairTable(), new PairTable()];
  function join(from: number, to: number, merit: number): void {
    if (pairs.intern(from, to, arcs.length) === arcs.length) arcs.push({ from, to, merit });
  }
  const paths = votes.voters.map((voter, place) => {
    let from = START;
    const path = aligned.paths[place].map((column, i) => {
      const node = nodes.intern(column, keys[place][i], words.length);
      [words[node], columns[node]] = [votes.index.vocabulary.find(voter.words[i]), column];
      const share = aligned.shares[column];
      join(from, node, share + (i > 0 ? votes.shares[voter.ngrams[BLEU_ORDER * i + 1]] : share));
      return from = node;
    });
    join(from, END, 0);
    return path;
  });
  const trusted = arcs.slice(0, paths[0].length + 1);
  const mean = trusted.reduce((sum, { merit }) => sum + merit, 0) / trusted.length;
  const positionOf = ({ from }: WordArc): number => aligned.positions[columns[from]] ?? -2;
  arcs.sort((a, b) => positionOf(a) - positionOf(b));
  findMerits(arcs, words.length, PRUNING_PRICE * mean);
  for (const arc of trusted) arc.merit = Infinity;
  return { words, columns, paths, arcs };
}

/** The arcs of the most trusted output and of the best paths: about `count` in all. */
export function bestArcs({ arcs }: WordGraph, count: number): WordArc[] {
  const merits = Float64Array.from(arcs, ({ merit }) => merit).sort();
  const least = (merits.at(-count) ?? -Infinity) - 1e-9;
  return arcs.filter(({ merit }) => merit >= least);
}
