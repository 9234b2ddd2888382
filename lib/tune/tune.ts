import { check, checkInteger, checkStrings } from "../base/check.ts";
import { type Names, pick, warnOfOptions } from "../base/options.ts";
import { displayable } from "../base/displayable.ts";
import { RUN_OPTIONS, type RunOptions } from "../base/run.ts";
import { CLUSTER_OPTIONS, type ClusterOptions } from "../cluster/executor.ts";
import type { TestSet } from "../text/test_set.ts";
import { checkWeights, scaleWeights, type Weights } from "../forest/weights.ts";
import { checkReferences } from "../metric/bleu.ts";
import type { ScaledWeights } from "../train/descent.ts";
import { costSign } from "../objective/objective.ts";
import { chooseScale } from "../select/translate.ts";
import { keepWorkers } from "../parallel/pool.ts";
import {
  checkSettings,
  MERT_THEN_COBLEU,
  type Method,
  METHOD_OPTIONS,
  type MethodOptions,
  tunerFor,
} from "./methods.ts";
import { decodeWith, type ForestSource, Rounds } from "./rounds.ts";
import { TrustRegion } from "./trust_region.ts";
import type { Proposal, Tuner } from "./tuner.ts";

export { type Decode, type ForestSource, TUNING_VERSION } from "./rounds.ts";

/** Options of `tune`. */
export interface TuneOptions extends ClusterOptions, MethodOptions {
  /** A method's name, or a tuner such as `mert({ k: 100 })`. */
  readonly method: Method | Tuner;
  /** Where to start. The default is zeros. */
  readonly weights?: Weights;
  /** Those to tune, while the others keep their weights. The default is all. */
  readonly features?: readonly string[];
  /** For a method with randomness, such as MERT's restarts. The default is 1. */
  readonly seed?: number;
  /** The most times to decode the dev set. The default is 20. */
  readonly maxRounds?: number;
  /** A folder in which to keep each round, so that a run that was killed resumes. */
  readonly cache?: string;
}

/** What one decoding of the dev set showed. */
export interface RoundReport {
  /** The tuner's objective, on the round's own forests. */
  readonly objective: number;
  /** The BLEU of the Viterbi translations, with no tokeniser. */
  readonly bleu: number;
  /** The objective after each gradient step that was then taken on those forests. */
  readonly steps: readonly number[];
}

/** The outcome of `tune`: the round at which the tuner's objective was best. */
export interface Tuned {
  /** γθ, so that they give the tuned distribution as they are. */
  readonly weights: Weights;
  /** The γ that `weights` include, fixed ones too. It is 1 for MERT, PRO and MIRA. */
  readonly scale: number;
  /** The tuner's objective there. It is never worse than in the first round. */
  readonly objective: number;
  /** The name of that objective. */
  readonly objectiveName: string;
  /** The dev BLEU of the Viterbi translations there. */
  readonly bleu: number;
  /** Every round, the starting weights' first. */
  readonly rounds: readonly RoundReport[];
}

export const TUNE_OPTIONS: Names<TuneOptions> = {
  ...CLUSTER_OPTIONS,
  ...METHOD_OPTIONS,
  method: true,
  weights: true,
  features: true,
  seed: true,
  maxRounds: true,
  cache: true,
};

function checkArguments(decoder: ForestSource, dev: TestSet, options: TuneOptions): void {
  const decodes = typeof decoder === "function" || typeof decoder?.forests === "function";
  check(decodes, "a decoder, or a function from sentences and weights to forests", decoder);
  checkStrings(dev?.sources, "the dev set's sources");
  check(dev.sources.length > 0, "sentences to tune on", dev.sources);
  checkReferences(dev.references, dev.sources.length);
  checkWeights(options.weights ?? {});
  checkInteger(options.seed ?? 0, "seed", 0);
  checkInteger(options.maxRounds ?? 1, "maxRounds", 1);
}

/** CoBLEU starts where MERT ends, at the norm that suits consensus decoding. */
async function mertThenCoBleu(
  decoder: ForestSource,
  dev: TestSet,
  options: TuneOptions,
): Promise<Tuned> {
  checkSettings(MERT_THEN_COBLEU, pick(options, METHOD_OPTIONS));
  const { weights } = await tune(decoder, dev, { ...pick(options, TUNE_OPTIONS), method: "mert" });
  const decoding = pick(options, { ...CLUSTER_OPTIONS, cache: true });
  const forests = await decodeWith(decoder)(dev.sources, weights, decoding);
  const data = { forests, references: dev.references };
  const scale = await chooseScale(data, { ...pick(options, RUN_OPTIONS), weights });
  const second = { method: "cobleu", weights: scaleWeights(weights, scale) } as const;
  const tuned = await tune(decoder, dev, { ...pick(options, TUNE_OPTIONS), ...second });
  return displayable({ ...tuned, scale: scale * tuned.scale });
}

/**
 * Decodes the dev set, optimises on its forests, and decodes again, until the tuner's objective
 * stops improving on fresh forests.
 *
 * ```ts
 * import assert from "node:assert/strict";
 * import { ForestBuilder } from "../../mod.ts";
 * const forest = new ForestBuilder().edge("S", { target: "no" })
 *   .edge("S", { target: "we agree with you", features: { TM: 1 } }).build();
 * const dev = { sources: ["d'accord"], references: [["we agree with you"]] };
 * const { weights } = await tune(() => [forest], dev, { method: "mert" });
 * assert.ok(weights.TM > 0);
 * ```
 */
export async function tune(
  decoder: ForestSource,
  dev: TestSet,
  options: TuneOptions,
): Promise<Tuned> {
  warnOfOptions("tune", options, TUNE_OPTIONS);
  using _ = keepWorkers();
  if (options?.method === MERT_THEN_COBLEU) return await mertThenCoBleu(decoder, dev, options);
  const tuner = tunerFor(options?.method, pick(options, METHOD_OPTIONS));
  checkArguments(decoder, dev, options);
  const { features, seed = 1, maxRounds = 20, cache, slurm } = options;
  const sign = costSign(tuner.goal);
  const reports: RoundReport[] = [];
  const onProgress: RunOptions["onProgress"] = (progress) =>
    options.onProgress?.({
      ...progress,
      task: `Round ${reports.length + 1}, ${progress.task.toLowerCase()}`,
      note: reports.length > 0 ? `dev BLEU ${reports.at(-1)!.bleu.toFixed(2)}` : undefined,
    });
  const { sources, references } = dev;
  const run = { ...pick(options, RUN_OPTIONS), onProgress };
  const setting = { sources, references, features, seed, cache, slurm, run };
  using rounds = new Rounds(decoder, tuner, setting);

  let model: ScaledWeights = { weights: options.weights ?? {}, scale: 1 };
  const region = new TrustRegion(model);
  let proposal: Proposal | undefined;
  let kept = 0;
  while (true) {
    const { objective, bleu } = await rounds.assess(model);
    const isBest = region.judge(model, sign * objective);
    if (isBest) kept = reports.length;
    const isLast = region.hasClosed || reports.length + 1 === maxRounds;
    // A tuner that keeps nothing of a worse round has the same proposal, for a narrower region.
    const learns = !isLast && (isBest || tuner.isCumulative);
    if (learns) proposal = await rounds.improve(region.best);
    reports.push({ objective, bleu, steps: learns ? proposal!.trace?.slice(1) ?? [] : [] });
    if (isLast) break;
    const { weights, forecast } = proposal!;
    // The first proposal is tried however little it promises, since nothing has been tuned yet.
    if (reports.length > 1 && forecast !== undefined && !region.isGain(sign * forecast)) break;
    const moves = (name: string): boolean =>
      rounds.firstFeatures.has(name) || weights[name] !== region.best.weights[name];
    model = region.limit(proposal!, features ?? Object.keys(weights).filter(moves));
  }
  const [{ weights, scale }, { objective, bleu }] = [region.best, reports[kept]];
  const [done, note] = [reports.length, `kept dev BLEU ${bleu.toFixed(2)}`];
  options.onProgress?.({ task: "Rounds of tuning", done, total: done, note });
  const tuned = {
    weights: scaleWeights(weights, scale),
    scale,
    objective,
    objectiveName: tuner.objective,
    bleu,
    rounds: reports,
  };
  return displayable(tuned);
}
