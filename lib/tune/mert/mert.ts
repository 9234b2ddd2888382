import { checkInteger } from "../../base/check.ts";
import { warnOfOptions } from "../../base/options.ts";
import { seededRandom } from "../../base/random.ts";
import { moved } from "../../base/vector.ts";
import { byName } from "../../forest/weights.ts";
import { METRIC_OPTIONS, type MetricOptions } from "../../metric/choice.ts";
import { runJob } from "../../parallel/pool.ts";
import { listTuner } from "../list_tuner.ts";
import { runFor, scoringOf } from "../scoring.ts";
import type { Tuner } from "../tuner.ts";
import { largest, randomVector } from "./climb.ts";
import { layOutLandscape } from "./landscape.ts";
import { climbJob, type Summit } from "./restarts.ts";
import { combined, partWeights } from "./weights.ts";

/** Options of `mert`. */
export interface MertOptions extends MetricOptions {
  /** How many distinct strings each round adds to a sentence's list, at most. The default is 200. */
  readonly k?: number;
  /** How many random starting points each round tries beside the current one. The default is 20. */
  readonly restarts?: number;
}

/** Restarts explore on about a tenth of the lists: each round's first few, and some of the rest. */
const isSampled = (rank: number): boolean => rank < 6 || rank % 16 === 0;

/** Every other restart is within this fraction of the largest weight from the current weights. */
const NEARNESS = 0.3;
/** How many of the restarts go on to the whole lists. */
const FINALISTS = 4;

const ranked = (summits: readonly Summit[]): Summit[] =>
  summits.toSorted((a, b) => b.merit - a.merit);

/**
 * Minimum error rate training (Och 2003) on cumulative k-best lists, for any metric.
 *
 * ```ts
 * import assert from "node:assert/strict";
 * import { ForestBuilder, tune } from "../../../mod.ts";
 * const forest = new ForestBuilder().edge("S", { target: "no" })
 *   .edge("S", { target: "we agree with you", features: { TM: 1 } }).build();
 * const dev = { sources: ["d'accord"], references: [["we agree with you"]] };
 * const { weights } = await tune(() => [forest], dev, { method: mert({ k: 50 }) });
 * assert.ok(weights.TM > 0);
 * ```
 */
export function mert(options: MertOptions = {}): Tuner {
  warnOfOptions("mert", options, { ...METRIC_OPTIONS, k: true, restarts: true });
  const { k = 200, restarts = 20 } = options;
  checkInteger(k, "k", 1);
  checkInteger(restarts, "restarts", 0);
  const scoring = scoringOf(options);
  return listTuner({ k, scoring }, async (round, { lists, setting }) => {
    const parted = partWeights(round.weights, lists.featureNames, setting.features);
    const { tuned, start, fixed } = parted;
    const seeds = [setting.seed, round.number];
    const climb = (origins: Float64Array[], keeps: (rank: number) => boolean): Promise<Summit[]> =>
      runJob(climbJob, {
        ...runFor(scoring, setting.run),
        task: "Searching lines",
        context: { ...layOutLandscape(lists, parted, keeps), scoring },
        inputs: origins.map((origin, i) => ({ origin, seeds: [...seeds, i] })),
      });
    const random = seededRandom(...seeds);
    const origins = Array.from({ length: restarts }, (_, i) => {
      const anywhere = randomVector(start.length, random, largest(start));
      return i % 2 === 0 ? anywhere : moved(start, NEARNESS, anywhere);
    });
    const explored = ranked(await climb(origins, isSampled)).slice(0, FINALISTS)
      .map(({ weights }) => weights);
    // Of equal summits the first is taken. A start that was decoded and fell short of its score on
    // the lists owes that score to ties, which the decoder breaks in another way.
    const finalists = round.number === 1 ? [start, ...explored] : [...explored, start];
    const [best] = ranked(await climb(finalists, () => true));
    return { weights: combined(byName(best.weights, tuned), fixed), merit: best.merit };
  });
}
