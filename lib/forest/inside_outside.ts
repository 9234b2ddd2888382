// Li and Eisner's Figures 2 to 4, in any semiring. As in the paper, β is inside and α is outside.
import { check } from "../base/check.ts";
import type { ExpectationSemiring, FirstOrder } from "../semiring/expectation.ts";
import { liftedSemiring } from "../semiring/lift.ts";
import type { Module } from "../semiring/module.ts";
import type { SecondOrder, SecondOrderSemiring } from "../semiring/second_order.ts";
import { checkSemiring, checkValue, type Semiring } from "../semiring/semiring.ts";
import { checkForest, type Forest } from "./forest.ts";

/** A semiring, and a weight in it for each of a forest's edges. */
export interface Weighting<K, InSemiring extends Semiring<K> = Semiring<K>> {
  /** How weights are added and multiplied. */
  readonly semiring: InSemiring;
  /** kₑ, from the edge's number. It is called once for each edge. */
  readonly weight: (edge: number) => K;
}

/**
 * Each node's inside weight, the ⊕ of its derivations (Li and Eisner, Figure 2). The last is the
 * root's: the forest's total. A derivation's edges multiply in prefix order, so ⊗ need not commute.
 *
 * ```ts
 * import assert from "node:assert/strict";
 * import { countingSemiring } from "../semiring/mod.ts";
 * import { ForestBuilder } from "./builder.ts";
 * const forest = new ForestBuilder().edge("N").edge("N").edge("S", { tails: ["N", "N"] }).build();
 * assert.deepEqual(inside(forest, { semiring: countingSemiring, weight: () => 1n }), [2n, 4n]);
 * ```
 */
export function inside<K>(forest: Forest, weighting: Weighting<K>): K[] {
  const k = edgeWeights(forest, weighting);
  return insidePass(forest, weighting.semiring, k);
}

/**
 * Each node's outside weight, the ⊕ of all that can surround it in a derivation (Li and Eisner,
 * Figure 3). Here ⊗ must commute.
 *
 * ```ts
 * import assert from "node:assert/strict";
 * import { realSemiring } from "../semiring/mod.ts";
 * import { ForestBuilder } from "./builder.ts";
 * const forest = new ForestBuilder().edge("N").edge("S", { tails: ["N", "N"] }).build();
 * // Z = 3·β(N)², and α(N) is its derivative in β(N) = 3.
 * assert.deepEqual(outside(forest, { semiring: realSemiring, weight: () => 3 }), [18, 1]);
 * ```
 */
export function outside<K>(forest: Forest, weighting: Weighting<K>): K[] {
  const k = edgeWeights(forest, weighting);
  const beta = insidePass(forest, weighting.semiring, k);
  return outsidePass(forest, weighting.semiring, k, beta);
}

/**
 * The forest's total in an expectation semiring (Li and Eisner, Figure 4). It equals the root's
 * inside weight, but no node holds an r, so it is much faster when r is a long vector.
 *
 * ```ts
 * import assert from "node:assert/strict";
 * import { expectationSemiring, realSemiring, sparseVectorModule } from "../semiring/mod.ts";
 * import { ForestBuilder } from "./builder.ts";
 * const forest = new ForestBuilder()
 *   .edge("S", { features: { short: 1 } })
 *   .edge("S", { features: { long: 4 } })
 *   .build();
 * const semiring = expectationSemiring(realSemiring, sparseVectorModule(realSemiring));
 * const weight = (edge: number) => semiring.weight({ p: 0.5, r: forest.features(edge) });
 * const total = insideOutside(forest, { semiring, weight });
 * assert.deepEqual(total, { p: 1, r: { short: 0.5, long: 2 } });
 * ```
 */
export function insideOutside<P, R>(
  forest: Forest,
  weighting: Weighting<FirstOrder<P, R>, ExpectationSemiring<P, R>>,
): FirstOrder<P, R>;
/**
 * The total at the second order (section 4.4). Nodes store p and r, so let s be the longer vector.
 */
export function insideOutside<P, R, S, T>(
  forest: Forest,
  weighting: Weighting<SecondOrder<P, R, S, T>, SecondOrderSemiring<P, R, S, T>>,
): SecondOrder<P, R, S, T>;
export function insideOutside<P, R, S, T>(
  forest: Forest,
  weighting: Weighting<
    FirstOrder<P, R>,
    ExpectationSemiring<P, R> | SecondOrderSemiring<P, R, S, T>
  >,
): FirstOrder<P, R> {
  const weights = edgeWeights(forest, weighting);
  const { semiring } = weighting;
  check("parts" in semiring, "an expectation semiring of the first or second order", semiring);
  if (isFirstOrder(semiring)) return insideOutsidePass(forest, semiring, weights);
  const lifted = liftedSemiring(semiring);
  const nested = (weights as SecondOrder<P, R, S, T>[]).map(lifted.nest);
  return lifted.flatten(insideOutsidePass(forest, lifted, nested));
}

/** Figure 2. Nodes are numbered in topological order. */
function insidePass<K>(forest: Forest, K: Semiring<K>, k: readonly K[]): K[] {
  const beta = new Array<K>(forest.nodeCount).fill(K.zero);
  for (let node = 0; node <= forest.root; node++) {
    for (const edge of forest.edgesInto(node)) {
      beta[node] = K.plus(beta[node], timesInside(K, k[edge], forest.tails(edge), beta));
    }
  }
  return beta;
}

/** Figure 3. */
function outsidePass<K>(forest: Forest, K: Semiring<K>, k: readonly K[], beta: readonly K[]): K[] {
  const alpha = new Array<K>(forest.nodeCount).fill(K.zero);
  alpha[forest.root] = K.one;
  for (let node = forest.root; node >= 0; node--) {
    for (const edge of forest.edgesInto(node)) {
      const above = K.times(alpha[node], k[edge]);
      const tails = forest.tails(edge);
      for (const [position, tail] of tails.entries()) {
        // The figure's "w ≠ u" would lose a sibling where one node is a tail twice.
        const siblings = tails.toSpliced(position, 1);
        alpha[tail] = K.plus(alpha[tail], timesInside(K, above, siblings, beta));
      }
    }
  }
  return alpha;
}

/** Figure 4, where edge e has the weight ⟨kₑ, xₑ⟩. */
function insideOutsidePass<K, X>(
  forest: Forest,
  { parts: { p: K, r: X } }: ExpectationSemiring<K, X>,
  weights: readonly FirstOrder<K, X>[],
): FirstOrder<K, X> {
  const k = weights.map((weight) => weight.p);
  const beta = insidePass(forest, K, k);
  const alpha = outsidePass(forest, K, k, beta);
  const terms = weights.map(({ r: x }, edge) => {
    const exclusiveWeight = timesInside(K, alpha[forest.head(edge)], forest.tails(edge), beta);
    return X.scale(exclusiveWeight, x);
  });
  return { p: beta[forest.root], r: sumByHalves(X, terms) };
}

/** first ⊗ β(u₁) ⊗ β(u₂) ⊗ …, from left to right. */
function timesInside<K>(K: Semiring<K>, first: K, nodes: number[], beta: readonly K[]): K {
  return nodes.reduce((product, node) => K.times(product, beta[node]), first);
}

/** A running sum of sparse vectors would copy the whole long vector once for each term. */
function sumByHalves<K, X>(X: Module<K, X>, terms: readonly X[]): X {
  if (terms.length === 1) return terms[0];
  const middle = terms.length >> 1;
  return X.plus(sumByHalves(X, terms.slice(0, middle)), sumByHalves(X, terms.slice(middle)));
}

function isFirstOrder<P, R, S, T>(
  semiring: ExpectationSemiring<P, R> | SecondOrderSemiring<P, R, S, T>,
): semiring is ExpectationSemiring<P, R> {
  return "r" in semiring.parts;
}

/** Checks the arguments, and asks for each edge's weight. */
function edgeWeights<K>(forest: Forest, weighting: Weighting<K>): K[] {
  checkForest(forest);
  check(typeof weighting?.weight === "function", "{ semiring, weight: (edge) => … }", weighting);
  const { semiring, weight } = weighting;
  checkSemiring(semiring);
  return Array.from({ length: forest.edgeCount }, (_, edge) => {
    const k = weight(edge);
    checkValue(semiring, k, `the weight of edge ${edge}`);
    return k;
  });
}
