// Tuning on forests that no decoder will change.
import { InputError } from "../base/errors.ts";
import type { Forest } from "../forest/forest.ts";
import { bestDerivation } from "../forest/k_best.ts";
import type { Weights } from "../forest/weights.ts";
import { readForest } from "../format/forest.ts";
import type { ReadOptions } from "../format/lines.ts";
import { warnOfUnknownWeights } from "../format/weights.ts";
import { corpusBleu } from "../metric/bleu.ts";
import { coBleu } from "../objective/consensus.ts";
import { expectedBleu } from "../objective/expected_bleu.ts";
import { withL2 } from "../objective/l2.ts";
import { costSign, type Objective, type TrainingData } from "../objective/objective.ts";
import { risk } from "../objective/risk.ts";
import { type Method, tunerFor } from "../tune/methods.ts";
import { type DescentOptions, optimize } from "../tune/optimize.ts";
import { tune, type Tuned, type TuneOptions } from "../tune/tune.ts";
import type { Tuner } from "../tune/tuner.ts";

type References = readonly (readonly string[])[];

/** What the command reports of a run. */
export interface Outcome extends Pick<Tuned, "weights" | "objectiveName"> {
  readonly before: { readonly objective: number; readonly bleu: number };
  readonly after: Outcome["before"];
}

export function outcomeOf(tuned: Tuned): Outcome {
  return { ...tuned, before: tuned.rounds[0], after: tuned };
}

/** A round that gains under this fraction of the objective has found all that there is. */
const TOLERANCE = 3e-4;

/** Does no more work after a round with no gain, where `tune` would hope for better forests. */
export function settling(tuner: Tuner): Tuner {
  const start: Tuner["start"] = (setting) => {
    const run = tuner.start(setting);
    let last: number | undefined;
    let hasSettled = false;
    return {
      async assess(round): Promise<number> {
        // A worse value than any keeps `tune` from choosing a model that was not assessed.
        if (hasSettled) return costSign(tuner.goal) * Number.MAX_VALUE;
        const value = await run.assess(round);
        hasSettled = last !== undefined &&
          costSign(tuner.goal) * (last - value) <= TOLERANCE * Math.abs(value);
        return last = value;
      },
      improve: (round) => hasSettled ? Promise.resolve(round) : run.improve(round),
    };
  };
  return { ...tuner, start };
}

export async function tuneOnForests(
  { forests, references }: { forests: readonly Forest[]; references: References },
  options: TuneOptions,
): Promise<Outcome> {
  const tuner = tunerFor(options.method);
  // A tuner that gathers lists finds new hypotheses in a packed forest, even after a bad round.
  const findsMore = tuner.isCumulative && forests.some((forest) => forest.nodeCount > 1);
  const dev = { sources: forests.map(() => ""), references };
  const method = findsMore ? tuner : settling(tuner);
  return outcomeOf(await tune(() => forests, dev, { ...options, method }));
}

/** The methods that are one descent over whole forests, and so can take them a few at a time. */
const DESCENTS: Partial<Record<Method, DescentOptions & { objective: Objective }>> = {
  "risk": { objective: risk() },
  "expected-bleu": { objective: expectedBleu() },
  "cobleu": { objective: withL2(coBleu(), { strength: 1e-5 }), optimizer: "adaptive-gradient" },
};
export const STREAMING_METHODS: readonly string[] = Object.keys(DESCENTS);

/** Preparing a batch takes some times its size. */
const BATCHES_IN_A_BUDGET = 8;

interface ForestFiles {
  readonly files: readonly string[];
  readonly references: References;
}

type StreamOptions = TuneOptions & ReadOptions & { readonly memoryBudget: number };

async function* batchesOf(
  { files, references }: ForestFiles,
  options: StreamOptions,
): AsyncGenerator<TrainingData> {
  for (let next = 0; next < files.length;) {
    const first = next;
    const forests: Forest[] = [];
    let bytes = 0;
    do {
      forests.push(await readForest(files[next++], options));
      bytes += forests.at(-1)!.byteLength;
    } while (next < files.length && bytes < options.memoryBudget / BATCHES_IN_A_BUDGET);
    options.onProgress?.({ task: "Reading forests", done: next, total: files.length });
    yield { forests, references: references.slice(first, next) };
  }
}

async function survey(
  data: ForestFiles,
  weights: Weights,
  options: ReadOptions,
): Promise<{ bleu: number; featureNames: Set<string> }> {
  const translations: string[] = [];
  const featureNames = new Set<string>();
  for (const file of data.files) {
    const forest = await readForest(file, options);
    translations.push(bestDerivation(forest, weights).text);
    for (const name of forest.featureNames) featureNames.add(name);
  }
  const { score } = corpusBleu(translations, data.references, { tokenize: "none" });
  return { bleu: score, featureNames };
}

/** Tunes on a folder's forests, with only `memoryBudget` bytes of them in memory. */
export async function tuneOnFiles(data: ForestFiles, options: StreamOptions): Promise<Outcome> {
  const descent = DESCENTS[options.method as Method];
  if (descent === undefined) {
    const methods = STREAMING_METHODS.join(", ");
    throw new InputError(
      `expected one of ${methods} with --memory-budget, found ${options.method}`,
    );
  }
  const { weights: initial = {} } = options;
  const start = await survey(data, initial, options);
  warnOfUnknownWeights(initial, start.featureNames, options);
  const { weights, value, trace } = await optimize(descent.objective, {
    ...options,
    optimizer: descent.optimizer,
    data: batchesOf(data, options),
  });
  return {
    weights,
    objectiveName: descent.objective.name,
    before: { objective: trace[0], bleu: start.bleu },
    after: { objective: value, bleu: (await survey(data, weights, options)).bleu },
  };
}
