import { InputError } from "../base/errors.ts";
import { type Forest, sumOverExtraTails } from "./forest.ts";

/** Each node's best derivation. Of equally good edges, the first wins. */
export interface Viterbi {
  /** It has the spare slot of a missing tail, which holds 0. */
  readonly bestScore: Float64Array;
  readonly bestEdge: Int32Array;
}

export class NoDerivationError extends InputError {
  constructor() {
    super("every derivation of the root node has weight zero");
  }
}

export function viterbi(forest: Forest, edgeScore: Float64Array): Viterbi {
  const { arrays, nodeCount } = forest;
  const { firstEdge, tailPairs } = arrays;
  const hasExtraTails = arrays.extraTails.length > 0;
  const bestScore = new Float64Array(nodeCount + 1);
  const bestEdge = firstEdge.slice(0, nodeCount);
  for (let node = 0; node < nodeCount; node++) {
    let best = -Infinity;
    for (let edge = firstEdge[node]; edge < firstEdge[node + 1]; edge++) {
      let score = edgeScore[edge] + bestScore[tailPairs[2 * edge]] +
        bestScore[tailPairs[2 * edge + 1]];
      if (hasExtraTails) score += sumOverExtraTails(arrays, edge, bestScore);
      if (score <= best) continue;
      best = score;
      bestEdge[node] = edge;
    }
    bestScore[node] = best;
  }
  if (bestScore[forest.root] === -Infinity) throw new NoDerivationError();
  return { bestScore, bestEdge };
}
