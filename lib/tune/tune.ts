import { check, checkInteger, checkStrings } from "../base/check.ts";
import type { RunOptions } from "../base/run.ts";
import { moved } from "../base/vector.ts";
import type { TestSet } from "../corpus/corpus.ts";
import type { Forest } from "../forest/forest.ts";
import {
  byName,
  checkWeights,
  scaleWeights,
  type Weights,
  weightVector,
} from "../forest/weights.ts";
import { warnOfUnknownWeights } from "../format/weights.ts";
import { checkReferences, corpusBleu } from "../metric/bleu.ts";
import { costSign } from "../objective/objective.ts";
import { translate } from "../select/translate.ts";
import { type Method, tunerFor } from "./methods.ts";
import { checkTunedFeatures, type Model } from "./optimize.ts";
import type { Tuner } from "./tuner.ts";

/** Weights in, forests out: one for each sentence. */
export type Decode = (
  sentences: readonly string[],
  weights: Weights,
  options: RunOptions,
) => Promise<readonly Forest[]> | readonly Forest[];

/** A `Decoder`, or any function that decodes. */
export type ForestSource = Decode | {
  readonly forests: Decode;
  readonly featureNames?: readonly string[];
};

/** Options of `tune`. */
export interface TuneOptions extends RunOptions {
  /** A method's name, or a tuner from `mert` or `gradientTuner`. */
  readonly method: Method | Tuner;
  /** Where to start. The default is zeros. */
  readonly weights?: Weights;
  /** Those to tune, while the others keep their weights. The default is all. */
  readonly features?: readonly string[];
  /** For MERT's restarts. The default is 1. */
  readonly seed?: number;
  /** The most times to decode the dev set. The default is 20. */
  readonly maxRounds?: number;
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
  /** The γ that `weights` include, fixed ones too. It is 1 unless the tuner anneals. */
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

/** Hidden methods of every result, which lib/display supplies. */
export const tunedDisplay: PropertyDescriptorMap = {};

/** Tuning ends after this many rounds in a row that gain under this fraction of the objective. */
const PATIENCE = 3;
const TOLERANCE = 3e-4;

function halfway(from: Model, to: Model): Model {
  const names = Object.keys(to.weights);
  const sum = moved(weightVector(from.weights, names), 1, weightVector(to.weights, names));
  const weights = byName(sum.map((weight) => weight / 2), names);
  return { weights, scale: Math.sqrt(from.scale * to.scale) };
}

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

/**
 * Decodes the dev set, optimises on its forests, and decodes again, until the tuner's objective
 * stops improving on fresh forests.
 */
export async function tune(
  decoder: ForestSource,
  dev: TestSet,
  options: TuneOptions,
): Promise<Tuned> {
  const tuner = tunerFor(options?.method);
  checkArguments(decoder, dev, options);
  const { features, seed = 1, maxRounds = 20, threads, signal, onWarning } = options;
  const { sources, references } = dev;
  const sign = costSign(tuner.goal);
  const rounds: RoundReport[] = [];
  const running: RunOptions = {
    threads,
    signal,
    onWarning,
    onProgress: (progress) =>
      options.onProgress?.({
        ...progress,
        task: `Round ${rounds.length + 1}, ${progress.task.toLowerCase()}`,
        note: rounds.length > 0 ? `dev BLEU ${rounds.at(-1)!.bleu.toFixed(2)}` : undefined,
      }),
  };
  const run = tuner.start({ ...running, references, features, seed });

  async function decode({ weights }: Model): Promise<readonly Forest[]> {
    signal?.throwIfAborted();
    const forests = typeof decoder === "function"
      ? await decoder(sources, weights, running)
      : await decoder.forests(sources, weights, running);
    check(
      forests?.length === sources.length,
      `${sources.length} forests from the decoder`,
      forests,
    );
    return forests;
  }

  function checkNames(forests: readonly Forest[], weights: Weights): void {
    const declared = typeof decoder === "function" ? undefined : decoder.featureNames;
    const known = declared ?? [...new Set(forests.flatMap((forest) => forest.featureNames))];
    checkTunedFeatures(features, known);
    warnOfUnknownWeights(weights, known, options);
  }

  let model: Model = { weights: options.weights ?? {}, scale: 1 };
  let best: Model & Omit<RoundReport, "steps"> = { ...model, objective: sign * Infinity, bleu: 0 };
  for (let number = 1, idleRounds = 0;; number++) {
    const forests = await decode(model);
    const translations = await translate(forests, { weights: model.weights });
    if (number === 1) checkNames(forests, model.weights);
    const bleu = corpusBleu(translations, references, { tokenize: "none" }).score;
    const round = { ...model, number, forests, bleu };
    const objective = await run.assess(round);
    const gain = sign * (best.objective - objective);
    if (gain > 0) best = { ...model, objective, bleu };
    idleRounds = gain > TOLERANCE * Math.abs(objective) ? 0 : idleRounds + 1;
    const isLast = number === maxRounds || idleRounds === PATIENCE + Number(tuner.isCumulative);
    // Weights that do worse on their own forests have exploited what the last forests left out.
    const stepsBack = gain < 0 && !tuner.isCumulative;
    const proposal = isLast || stepsBack ? undefined : await run.improve(round);
    rounds.push({ objective, bleu, steps: proposal?.trace?.slice(1) ?? [] });
    if (isLast) break;
    model = proposal ?? halfway(best, model);
  }
  const { weights, scale, objective, bleu } = best;
  const objectiveName = tuner.objective;
  return Object.defineProperties(
    { weights: scaleWeights(weights, scale), scale, objective, objectiveName, bleu, rounds },
    tunedDisplay,
  );
}
