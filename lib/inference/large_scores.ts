// A double has 16 digits, so adding a mask of −1e30, or an offset of 1e10, rounds away the
// differences that decide the probabilities. These functions take the large amounts out first.
import { gather } from "../base/vector.ts";
import type { Forest } from "../forest/forest.ts";
import { viterbi } from "../forest/viterbi.ts";
import { edgesAsParts, forestGraph, type Graph } from "./graph.ts";

/** Scores below this size are summed as they are, with errors near 1e-11. */
export const LARGE_SCORE = 2 ** 16;
/** A sum with a term of this size is wrong from its fifth decimal place. */
export const SWAMPING_SCORE = 1e11;
/** No sum of scores above this overflows. */
const LOWEST_SUMMABLE = -1e290;

/** Takes the largest score in a run from each of them, and returns it. A run of −∞ gives 0. */
export function subtractLargest(scores: Float64Array, start: number, end: number): number {
  let largest = -Infinity;
  for (let part = start; part < end; part++) if (scores[part] > largest) largest = scores[part];
  if (largest === -Infinity) return 0;
  for (let part = start; part < end; part++) scores[part] -= largest;
  return largest;
}

/** The part whose finite score is furthest from 0, among those that count, or −1 if none is large. */
export function largestScore(
  scores: Float64Array,
  counts: (part: number) => boolean = () => true,
): number {
  let [found, size] = [-1, LARGE_SCORE];
  for (let part = 0; part < scores.length; part++) {
    const own = Math.abs(scores[part]);
    if (own >= size && own < Infinity && counts(part)) [found, size] = [part, own];
  }
  return found;
}

const wholePart = (score: number): bigint => BigInt(Math.floor(score));
const fraction = (score: number): number => score - Math.floor(score);

/** The sum of some parts' scores, less `offset`. Large amounts cancel without rounding. */
export function exactSum(
  scores: Float64Array,
  parts: readonly number[],
  offset: bigint = 0n,
): number {
  const terms = parts.map((part) => scores[part]);
  if (terms.includes(-Infinity)) return -Infinity;
  const isPlain = offset === 0n && terms.every((term) => Math.abs(term) < LARGE_SCORE);
  if (isPlain) return terms.reduce((sum, term) => sum + term, 0);
  const whole = terms.reduce((sum, term) => sum + wholePart(term), -offset);
  return Number(whole) + terms.reduce((sum, term) => sum + fraction(term), 0);
}

/** In a forest, masks do no harm if the best derivation avoids them. */
function areHarmless(graph: Graph, edgeScore: Float64Array): boolean {
  const isSummable = (score: number): boolean =>
    score < LARGE_SCORE && (score > LOWEST_SUMMABLE || score === -Infinity);
  return graph.components === undefined && edgeScore.every(isSummable) &&
    viterbi(graph.asForest().forest, edgeScore).bestScore[graph.root] > -LARGE_SCORE;
}

export interface PushedScores {
  readonly edgeScore: Float64Array;
  readonly offset: bigint;
}

/**
 * Pushes a graph's weights towards its root, as weight pushing does for automata, in integers that
 * are never rounded. Every derivation's score falls by `offset`, and each node's best is near 0.
 * It returns undefined if there is no need.
 */
export function pushWeights(
  graph: Graph,
  partScore: Float64Array,
): PushedScores | undefined {
  const { firstEdge, root } = graph;
  const given = gather(graph.edgePart, partScore);
  if (areHarmless(graph, given)) return undefined;
  const nodes = Array.from({ length: firstEdge.length - 1 }, (_, node) => node);
  /** The best sum of whole parts under each node that has a derivation. */
  const best = new Array<bigint | undefined>(nodes.length).fill(undefined);
  const tails: number[] = [];

  function bestThrough(edge: number): bigint | undefined {
    if (given[edge] === -Infinity) return undefined;
    let sum = wholePart(given[edge]);
    tails.length = 0;
    graph.pushTails(edge, tails);
    for (const tail of tails) {
      if (best[tail] === undefined) return undefined;
      sum += best[tail];
    }
    return sum;
  }

  for (const component of graph.components?.() ?? [{ nodes, hasCycle: false }]) {
    // Sweeps that have not settled by then have met a cycle that diverges, which is reported later.
    for (let sweep = 0, isMoving = true; isMoving && sweep <= component.nodes.length; sweep++) {
      isMoving = false;
      for (const node of component.nodes) {
        for (let edge = firstEdge[node]; edge < firstEdge[node + 1]; edge++) {
          const sum = bestThrough(edge);
          if (sum === undefined || sum <= (best[node] ?? -Infinity)) continue;
          [best[node], isMoving] = [sum, component.hasCycle];
        }
      }
    }
  }
  const edgeScore = new Float64Array(given.length).fill(-Infinity);
  for (const node of nodes) {
    for (let edge = firstEdge[node]; edge < firstEdge[node + 1]; edge++) {
      const sum = best[node] === undefined ? undefined : bestThrough(edge);
      if (sum === undefined) continue;
      const score = Number(sum - best[node]!) + fraction(given[edge]);
      edgeScore[edge] = Math.max(-Number.MAX_VALUE, Math.min(Number.MAX_VALUE, score));
    }
  }
  return { edgeScore, offset: best[root] ?? 0n };
}

/** The same for a forest with a score for each edge. */
export function pushEdgeScores(forest: Forest, edgeScore: Float64Array): PushedScores | undefined {
  if (largestScore(edgeScore) < 0) return undefined;
  return pushWeights(forestGraph(edgesAsParts(forest)), edgeScore);
}
