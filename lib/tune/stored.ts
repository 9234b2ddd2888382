// Tuning on forests that no decoder will change.
import { InputError } from "../base/errors.ts";
import { pick } from "../base/options.ts";
import { RUN_OPTIONS } from "../base/run.ts";
import { unionForests } from "../forest/combine.ts";
import type { Forest } from "../forest/forest.ts";
import { bestDerivation } from "../forest/k_best.ts";
import { mergeLists } from "../forest/nbest.ts";
import {
  byName,
  scaleWeights,
  warnOfUnknownWeights,
  type Weights,
  weightVector,
} from "../forest/weights.ts";
import { corpusBleu } from "../metric/bleu.ts";
import { checkTunedFeatures } from "../train/descent.ts";
import type { TrainingData } from "../forest/training_data.ts";
import { BIND_OPTIONS, type BindOptions } from "../objective/objective.ts";
import { descendAndSharpen } from "./gradient/sharpening.ts";
import { checkSettings, DESCENTS, type Method, METHOD_OPTIONS } from "./methods.ts";
import { featureNamesOf } from "./rounds.ts";
import { tune, TUNE_OPTIONS, type Tuned, type TuneOptions } from "./tune.ts";

type References = readonly (readonly string[])[];

export interface NamedOptions extends TuneOptions {
  readonly method: Method;
}

/** What a run did to the dev set. */
export interface Outcome extends Pick<Tuned, "weights" | "scale" | "objectiveName"> {
  /** Those that the forests have. */
  readonly featureNames: readonly string[];
  readonly before: { readonly objective: number; readonly bleu: number };
  readonly after: Outcome["before"];
}

export function outcomeOf(tuned: Tuned, featureNames: readonly string[]): Outcome {
  return { ...tuned, featureNames, before: tuned.rounds[0], after: tuned };
}

/**
 * The tuned ranking at the size of the `start`, for a decoder whose beam is a difference of scores.
 * Weights that were not tuned are as they were, and the others keep their sum of absolute values
 * unless a fixed weight on the forests sets their size.
 */
export function atStartingSize(
  { weights, scale, featureNames }: Outcome,
  { weights: start = {}, features = featureNames }: Pick<TuneOptions, "weights" | "features">,
): Weights {
  const sizeOf = (vector: Float64Array): number =>
    vector.reduce((sum, weight) => sum + Math.abs(weight), 0);
  const tuned = new Set(features);
  const isPinned = sizeOf(weightVector(start, featureNames.filter((name) => !tuned.has(name)))) > 0;
  const found = weightVector(weights, features);
  const growth = sizeOf(found) / sizeOf(weightVector(start, features));
  const divisor = !isPinned && growth > 0 && growth < Infinity ? growth : scale;
  return { ...start, ...byName(found.map((weight) => weight / divisor), features) };
}

/** One sentence's hypotheses from several decodings. What lists repeat counts once. */
export function mergeDecodings(forests: readonly Forest[]): Forest {
  if (forests.length === 1) return forests[0];
  const areLists = forests.every(({ nodeCount }) => nodeCount === 1);
  return areLists ? forests.reduce((all, list) => mergeLists(all, list)) : unionForests(forests);
}

/** The methods that can take their forests a few at a time. */
export const DESCENT_NAMES: readonly string[] = Object.keys(DESCENTS);

/** Preparing a batch takes some times its size. */
const BATCHES_IN_A_BUDGET = 8;

type Batch = Required<TrainingData>;
type Batches = () => Iterable<Batch> | AsyncIterable<Batch>;

async function bleuUnder(weights: Weights, batches: Batches): Promise<number> {
  const translations: string[] = [];
  const references: References[] = [];
  for await (const batch of batches()) {
    references.push(batch.references);
    for (const forest of batch.forests) translations.push(bestDerivation(forest, weights).text);
  }
  return corpusBleu(translations, references.flat(), { tokenize: "none" }).score;
}

async function descendOnce(
  batches: Batches,
  options: NamedOptions & BindOptions,
): Promise<Outcome> {
  const { method, weights: initial = {}, features } = options;
  const settings = pick(options, METHOD_OPTIONS);
  checkSettings(method, settings);
  const objective = DESCENTS[method as keyof typeof DESCENTS](settings);
  using bound = await objective.bind(batches(), pick(options, BIND_OPTIONS));
  const { featureNames } = bound;
  checkTunedFeatures(features, featureNames);
  warnOfUnknownWeights(initial, featureNames, options);
  const firstBleu = await bleuUnder(initial, batches);
  const descent = { goal: objective.goal, features, run: pick(options, RUN_OPTIONS) };
  const { scale, trace, ...found } = await descendAndSharpen(
    bound,
    { weights: initial, scale: 1 },
    descent,
  );
  const weights = scaleWeights(found.weights, scale);
  return {
    ...{ weights, scale, featureNames, objectiveName: objective.name },
    before: { objective: trace[0], bleu: firstBleu },
    after: { objective: trace.at(-1)!, bleu: await bleuUnder(weights, batches) },
  };
}

export async function tuneOnForests(data: Batch, options: NamedOptions): Promise<Outcome> {
  if (DESCENT_NAMES.includes(options.method)) return await descendOnce(() => [data], options);
  const { forests, references } = data;
  const dev = { sources: forests.map(() => ""), references };
  const tuned = await tune(() => forests, dev, pick(options, TUNE_OPTIONS));
  return outcomeOf(tuned, featureNamesOf(forests));
}

/** Tunes on forests that `read` gives by number, with only `memoryBudget` bytes of them in memory. */
export function tuneWithinBudget(
  { read, references }: {
    read(sentence: number): Promise<Forest>;
    readonly references: References;
  },
  options: NamedOptions & { readonly memoryBudget: number },
): Promise<Outcome> {
  if (!DESCENT_NAMES.includes(options.method)) {
    const methods = DESCENT_NAMES.join(", ");
    throw new InputError(
      `expected --method to be one of ${methods} with --memory-budget, found ${options.method}`,
    );
  }
  async function* batches(): AsyncGenerator<Batch> {
    for (let next = 0; next < references.length;) {
      const first = next;
      const forests: Forest[] = [];
      let bytes = 0;
      do {
        forests.push(await read(next++));
        bytes += forests.at(-1)!.byteLength;
      } while (next < references.length && bytes < options.memoryBudget / BATCHES_IN_A_BUDGET);
      options.onProgress?.({ task: "Reading forests", done: next, total: references.length });
      yield { forests, references: references.slice(first, next) };
    }
  }
  return descendOnce(batches, options);
}
