import { checkInteger } from "../base/check.ts";
import { warnOfOptions } from "../base/options.ts";
import type { Derivation } from "./derivation.ts";
import type { Forest } from "./forest.ts";
import { LazyKBest } from "./lazy_k_best.ts";
import { edgeScores } from "./scores.ts";
import type { Weights } from "./weights.ts";

/** Which derivations to rank. */
export interface RankOptions {
  /** Keeps only the best derivation of each string. The default keeps them all. */
  readonly distinct?: boolean;
}

/** How many derivations to rank, and which. */
export interface KBestOptions extends RankOptions {
  /** The most to return. */
  readonly k: number;
}

function rank(forest: Forest, weights: Weights, { distinct = false }: RankOptions): LazyKBest {
  return new LazyKBest(forest, edgeScores(forest, weights), distinct);
}

/**
 * The derivations of weight above zero, best first. Each is found only when it is asked for.
 *
 * ```ts
 * import assert from "node:assert/strict";
 * import { ForestBuilder } from "./builder.ts";
 * const forest = new ForestBuilder().edge("S", { target: "a" }).edge("S", { target: "a" }).build();
 * assert.equal([...derivations(forest, {}, { distinct: true })].length, 1);
 * ```
 */
export function derivations(
  forest: Forest,
  weights: Weights,
  options: RankOptions = {},
): IteratorObject<Derivation, undefined> {
  warnOfOptions("derivations", options, { distinct: true });
  const ranking = rank(forest, weights, options);
  function* described(): Generator<Derivation, undefined> {
    for (const tree of ranking) yield ranking.describe(tree);
  }
  return described();
}

/**
 * The k best derivations, or all of them if there are fewer.
 *
 * ```ts
 * import assert from "node:assert/strict";
 * import { ForestBuilder } from "./builder.ts";
 * const forest = new ForestBuilder()
 *   .edge("S", { target: "time", features: { TM: -3 } })
 *   .edge("S", { target: "rhyme", features: { TM: -1 } })
 *   .build();
 * assert.deepEqual(kBest(forest, { TM: 1 }, { k: 5 }).map((d) => d.text), ["rhyme", "time"]);
 * ```
 */
export function kBest(forest: Forest, weights: Weights, options: KBestOptions): Derivation[] {
  warnOfOptions("kBest", options, { k: true, distinct: true });
  checkInteger(options?.k, "k", 1);
  const ranking = rank(forest, weights, options);
  return ranking.best(options.k).map((tree) => ranking.describe(tree));
}

/**
 * The Viterbi derivation. Ties go to the edge that was added first.
 *
 * ```ts
 * import assert from "node:assert/strict";
 * import { ForestBuilder } from "./builder.ts";
 * const forest = new ForestBuilder().edge("S", { target: "a" }).edge("S", { target: "b" }).build();
 * assert.equal(bestDerivation(forest, {}).text, "a");
 * ```
 */
export function bestDerivation(forest: Forest, weights: Weights): Derivation {
  return kBest(forest, weights, { k: 1 })[0];
}
