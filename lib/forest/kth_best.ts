// Ranking k derivations takes time k × depth, which is too slow for a very deep lattice. A detour
// is an edge other than its head's best. The k best scores depend only on the k cheapest detours,
// so this file ranks a small forest made of those.
import { FloatList, IntList } from "../base/lists.ts";
import { ForestBuilder } from "./builder.ts";
import { arityOf, type Forest, tailOf } from "./forest.ts";
import { LazyKBest } from "./lazy_k_best.ts";
import { edgeScores } from "./scores.ts";
import { type Viterbi, viterbi } from "./viterbi.ts";
import type { Weights } from "./weights.ts";

const NONE = -1;

/**
 * The k detours with the best derivations, each with the score that it loses against the best edge.
 */
function cheapestDetours(
  { arrays, nodeCount, root }: Forest,
  edgeScore: Float64Array,
  { bestScore, bestEdge }: Viterbi,
  k: number,
): Map<number, number> {
  const lossAbove = new Float64Array(nodeCount).fill(Infinity).fill(0, root);
  const detours = new IntList();
  const ownLosses = new FloatList();
  const wholeLosses = new FloatList();
  for (let node = root; node >= 0; node--) {
    if (lossAbove[node] === Infinity) continue;
    for (let edge = arrays.firstEdge[node]; edge < arrays.firstEdge[node + 1]; edge++) {
      const arity = arityOf(arrays, edge);
      let score = edgeScore[edge];
      for (let t = 0; t < arity; t++) score += bestScore[tailOf(arrays, edge, t)];
      const loss = edge === bestEdge[node] ? 0 : Math.max(0, bestScore[node] - score);
      for (let t = 0; t < arity; t++) {
        const tail = tailOf(arrays, edge, t);
        lossAbove[tail] = Math.min(lossAbove[tail], lossAbove[node] + loss);
      }
      if (edge === bestEdge[node] || loss === Infinity) continue;
      detours.push(edge);
      ownLosses.push(loss);
      wholeLosses.push(lossAbove[node] + loss);
    }
  }
  const losses = wholeLosses.view();
  const limit = losses.toSorted()[k - 1] ?? Infinity;
  // Ties go to the detours nearer the root, because lower detours may be reachable only through
  // them.
  let tiesLeft = k - losses.filter((loss) => loss < limit).length;
  const kept = new Map<number, number>();
  losses.forEach((loss, i) => {
    if (loss < limit || (loss === limit && tiesLeft-- > 0)) {
      kept.set(detours.data[i], ownLosses.data[i]);
    }
  });
  return kept;
}

/** A forest of the detours alone, with the feature `loss`. It skips each node that adds no choice. */
function contract(forest: Forest, bestEdge: Int32Array, detours: Map<number, number>): Forest {
  const builder = new ForestBuilder();
  const standIn = new Int32Array(forest.nodeCount);
  const openTails = (edge: number): number[] =>
    forest.tails(edge).map((tail) => standIn[tail]).filter((tail) => tail !== NONE);
  for (let node = 0; node < forest.nodeCount; node++) {
    const others = forest.edgesInto(node).filter((edge) => detours.has(edge));
    const tails = openTails(bestEdge[node]);
    const isSkipped = others.length === 0 && tails.length < 2;
    standIn[node] = isSkipped ? tails[0] ?? NONE : node;
    if (!isSkipped) builder.edge(node, { tails });
    for (const edge of others) {
      builder.edge(node, { tails: openTails(edge), features: { loss: detours.get(edge)! } });
    }
  }
  return builder.edge(NONE).build(standIn[forest.root]);
}

/** The score of the kth best derivation, counting from 1, or undefined if there are fewer. */
export function kthBestScore(forest: Forest, weights: Weights, k: number): number | undefined {
  const edgeScore = edgeScores(forest, weights);
  const best = viterbi(forest, edgeScore);
  const small = contract(forest, best.bestEdge, cheapestDetours(forest, edgeScore, best, k));
  // With one derivation there is no detour, and so no feature to weigh.
  const weightsOfLoss = Object.fromEntries(small.featureNames.map((name) => [name, -1]));
  const ranking = new LazyKBest(small, edgeScores(small, weightsOfLoss), false);
  const [tree] = ranking[Symbol.iterator]().drop(k - 1);
  return tree === undefined ? undefined : best.bestScore[forest.root] + ranking.score(tree);
}
