// The fast path: Li and Eisner's section 4.4 and Pauls's Figures 4 and 5, divided through by Z.
// Once each node's edges have shares that sum to 1, all that follows is multiplication that cannot
// overflow. The generic semirings are the specification of these passes.
import { atLeast } from "../base/vector.ts";
import { type ForestArrays, sumOverExtraTails } from "../forest/forest.ts";
import { NoDerivationError } from "../forest/viterbi.ts";
import { expOfNonPositive } from "./exp.ts";

const EDGE_ARRAYS = [
  "edgeScore",
  "edgeShare",
  "edgeQuantity",
  "edgePosterior",
  "edgeMean",
  "edgeCovariance",
] as const;
const NODE_ARRAYS = ["logInside", "nodeMean", "nodePosterior", "nodeCovariance"] as const;

/** Memory for the passes, which grows to fit and is reused from forest to forest. */
export class Workspace {
  /** The input of `insidePass`: γ θ·Φ(e). */
  edgeScore: Float64Array = new Float64Array(0);
  /** P(e | its head), from `insidePass`. */
  edgeShare: Float64Array = new Float64Array(0);
  /** Free for the caller's additive quantity r(e). */
  edgeQuantity: Float64Array = new Float64Array(0);
  /** E[c(e)], from `outsidePass`, where c counts the uses in a derivation. */
  edgePosterior: Float64Array = new Float64Array(0);
  /** E[r] over the derivations that start with each edge, from `findMeans`. */
  edgeMean: Float64Array = new Float64Array(0);
  /** Cov(r, c(e)), from `findCovariances`. */
  edgeCovariance: Float64Array = new Float64Array(0);
  logInside: Float64Array = new Float64Array(0);
  /** E[r] over the derivations of each node, from `findMeans`. */
  nodeMean: Float64Array = new Float64Array(0);
  /** E[c(v)]. */
  nodePosterior: Float64Array = new Float64Array(0);
  nodeCovariance: Float64Array = new Float64Array(0);

  fit({ firstEdge, edgeRule }: ForestArrays): this {
    for (const name of EDGE_ARRAYS) this[name] = atLeast(this[name], edgeRule.length);
    for (const name of NODE_ARRAYS) this[name] = atLeast(this[name], firstEdge.length);
    return this;
  }
}

/** The inside pass. Turns `edgeScore` into `edgeShare`, and returns log Z. */
export function insidePass(arrays: ForestArrays, work: Workspace): number {
  const { firstEdge, tailPairs } = arrays;
  const { edgeScore, edgeShare, logInside } = work;
  const hasExtraTails = arrays.extraTails.length > 0;
  const nodeCount = firstEdge.length - 1;
  logInside[nodeCount] = 0;
  for (let node = 0; node < nodeCount; node++) {
    const start = firstEdge[node];
    const end = firstEdge[node + 1];
    let best = -Infinity;
    for (let edge = start; edge < end; edge++) {
      let total = edgeScore[edge] + logInside[tailPairs[2 * edge]] +
        logInside[tailPairs[2 * edge + 1]];
      if (hasExtraTails) total += sumOverExtraTails(arrays, edge, logInside);
      edgeShare[edge] = total;
      if (total > best) best = total;
    }
    if (end - start === 1 || best === -Infinity) {
      for (let edge = start; edge < end; edge++) edgeShare[edge] = best === -Infinity ? 0 : 1;
      logInside[node] = best;
      continue;
    }
    let sum = 0;
    for (let edge = start; edge < end; edge++) {
      sum += edgeShare[edge] = expOfNonPositive(edgeShare[edge] - best);
    }
    const inverse = 1 / sum;
    for (let edge = start; edge < end; edge++) edgeShare[edge] *= inverse;
    logInside[node] = best + Math.log(sum);
  }
  if (logInside[nodeCount - 1] === -Infinity) throw new NoDerivationError();
  return logInside[nodeCount - 1];
}

/**
 * Adds `factor` × each of a node's edges' values to that edge's tails after the second. Inside the
 * loop over edges, even an untaken call would slow an outside pass by half.
 */
function addToExtraTails(
  { firstEdge, firstExtraTail, extraTails }: ForestArrays,
  node: number,
  edgeValue: Float64Array,
  factor: number,
  nodeValue: Float64Array,
): void {
  for (let edge = firstEdge[node]; edge < firstEdge[node + 1]; edge++) {
    for (let t = firstExtraTail[edge]; t < firstExtraTail[edge + 1]; t++) {
      nodeValue[extraTails[t]] += factor * edgeValue[edge];
    }
  }
}

/** The outside pass. Sets `edgePosterior`, which is P(e) if no derivation uses e twice. */
export function outsidePass(arrays: ForestArrays, work: Workspace): void {
  const { firstEdge, tailPairs } = arrays;
  const { edgeShare, edgePosterior, nodePosterior } = work;
  const hasExtraTails = arrays.extraTails.length > 0;
  const root = firstEdge.length - 2;
  nodePosterior.fill(0, 0, root + 2)[root] = 1;
  for (let node = root; node >= 0; node--) {
    const headPosterior = nodePosterior[node];
    for (let edge = firstEdge[node], end = firstEdge[node + 1]; edge < end; edge++) {
      const posterior = edgePosterior[edge] = headPosterior * edgeShare[edge];
      nodePosterior[tailPairs[2 * edge]] += posterior;
      nodePosterior[tailPairs[2 * edge + 1]] += posterior;
    }
    if (hasExtraTails) addToExtraTails(arrays, node, edgePosterior, 1, nodePosterior);
  }
}

/** Returns E[r], for a quantity r that is finite on each edge and adds up over a derivation. */
export function findMeans(arrays: ForestArrays, work: Workspace, quantity: Float64Array): number {
  const { firstEdge, tailPairs } = arrays;
  const { edgeShare, edgeMean, nodeMean } = work;
  const hasExtraTails = arrays.extraTails.length > 0;
  const nodeCount = firstEdge.length - 1;
  nodeMean[nodeCount] = 0;
  for (let node = 0, edge = 0; node < nodeCount; node++) {
    let headMean = 0;
    for (const end = firstEdge[node + 1]; edge < end; edge++) {
      let mean = quantity[edge] + nodeMean[tailPairs[2 * edge]] + nodeMean[tailPairs[2 * edge + 1]];
      if (hasExtraTails) mean += sumOverExtraTails(arrays, edge, nodeMean);
      edgeMean[edge] = mean;
      headMean += edgeShare[edge] * mean;
    }
    nodeMean[node] = headMean;
  }
  return nodeMean[nodeCount - 1];
}

/** The rounding of a mean this large would add up along a deep forest, with the depth squared. */
const LARGE_MEAN = 256;

/** Takes a node's mean from its edges' means, and returns the mean of what is left. */
function recentre(work: Workspace, node: number, firstEdge: Int32Array): number {
  const { edgeShare, edgeMean, nodeMean } = work;
  let left = 0;
  for (let edge = firstEdge[node]; edge < firstEdge[node + 1]; edge++) {
    left += edgeShare[edge] * (edgeMean[edge] -= nodeMean[node]);
  }
  return left;
}

/** Follows `findMeans`. Summed against Φ(e), `edgeCovariance` is Cov(r, Φ): the gradient of E[r]. */
export function findCovariances(arrays: ForestArrays, work: Workspace): void {
  const { firstEdge, tailPairs } = arrays;
  const { edgeShare, edgeMean, edgeCovariance, nodeMean, nodePosterior, nodeCovariance } = work;
  const hasExtraTails = arrays.extraTails.length > 0;
  const root = firstEdge.length - 2;
  nodePosterior.fill(0, 0, root + 2)[root] = 1;
  nodeCovariance.fill(0, 0, root + 2);
  for (let node = root; node >= 0; node--) {
    const headPosterior = nodePosterior[node];
    const headCovariance = nodeCovariance[node];
    const headMean = Math.abs(nodeMean[node]) < LARGE_MEAN
      ? nodeMean[node]
      : recentre(work, node, firstEdge);
    for (let edge = firstEdge[node], end = firstEdge[node + 1]; edge < end; edge++) {
      const posterior = edgeShare[edge] * headPosterior;
      // An edge covaries with r through its head, and by how far it moves r from the head's mean.
      const covariance = edgeShare[edge] * headCovariance + posterior * (edgeMean[edge] - headMean);
      edgeCovariance[edge] = covariance;
      const first = tailPairs[2 * edge];
      const second = tailPairs[2 * edge + 1];
      nodePosterior[first] += posterior;
      nodeCovariance[first] += covariance;
      nodePosterior[second] += posterior;
      nodeCovariance[second] += covariance;
    }
    if (hasExtraTails) {
      addToExtraTails(arrays, node, edgeShare, headPosterior, nodePosterior);
      addToExtraTails(arrays, node, edgeCovariance, 1, nodeCovariance);
    }
  }
}

/**
 * Adds `factor` × −log P(e | its head) to `quantity`. Over a derivation these surprisals sum to
 * −log P(d), so their mean is the entropy, free of the cancellation in log Z − E[score].
 */
export function addSurprisals(
  arrays: ForestArrays,
  work: Workspace,
  factor: number,
  quantity: Float64Array,
): void {
  const { firstEdge, tailPairs } = arrays;
  const { edgeScore, logInside } = work;
  const hasExtraTails = arrays.extraTails.length > 0;
  for (let node = 0, edge = 0; node < firstEdge.length - 1; node++) {
    for (const end = firstEdge[node + 1]; edge < end; edge++) {
      let total = edgeScore[edge] + logInside[tailPairs[2 * edge]] +
        logInside[tailPairs[2 * edge + 1]];
      if (hasExtraTails) total += sumOverExtraTails(arrays, edge, logInside);
      if (total > -Infinity) quantity[edge] += factor * (logInside[node] - total);
    }
  }
}
