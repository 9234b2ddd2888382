import { resolve } from "node:path";
import { cpuUsage } from "node:process";
import { type RunOptions, titled } from "../lib/base/run.ts";
import type { Executor } from "../lib/cluster/executor.ts";
import type { Job } from "../lib/parallel/job.ts";
import { localExecutor } from "../lib/cluster/local.ts";
import type { Corpus } from "../lib/corpus/corpus.ts";
import type { Decoder } from "../lib/decoder/decoder.ts";
import type { Forest } from "../lib/forest/forest.ts";
import { scaleWeights, type Weights } from "../lib/forest/weights.ts";
import { Cache } from "../lib/io/cache.ts";
import { digest } from "../lib/io/digest.ts";
import { chooseScale } from "../lib/select/translate.ts";
import type { TestSet } from "../lib/text/test_set.ts";
import { estimatePrecisions } from "../lib/tune/gradient/precisions.ts";
import {
  type ForestSource,
  tune,
  type Tuned,
  type TuneOptions,
  TUNING_VERSION,
} from "../lib/tune/tune.ts";
import { DevForests } from "./dev_forests.ts";
import type { Design, Trial } from "./dev_sets.ts";
import { MODELS } from "./models.ts";
import type { Experiment, ExperimentOptions } from "./options.ts";
import { asTuner, type PaperMethod } from "./paper_methods.ts";
import { portable, type PortableCorpus, restored } from "./portable_corpus.ts";

/** The plain data from which any process makes the same `PaperSystem`. */
export interface SystemSpec extends Pick<ExperimentOptions, "cache" | "memoryBudget"> {
  readonly corpus: PortableCorpus;
  readonly kind: keyof typeof MODELS;
  readonly popLimit: number;
  /** The dev sets, which stand in for the corpus's own. */
  readonly trials: readonly Trial[];
  /** Of all that tuning depends on, a ready-made model's files included, but no dev or test set. */
  readonly key: string;
}

export interface TimedTuning extends Tuned {
  /** Of CPU time on all threads, which other work on the machine hardly changes. */
  readonly seconds: number;
}

/** What all the trials of a spec share in one process. */
interface Shared {
  readonly corpus: Corpus;
  readonly known: Map<string, unknown>;
  readonly devForests: DevForests;
  decoder?: Promise<Decoder>;
}

const sharedBySpec = new WeakMap<SystemSpec, Shared>();

interface Placement {
  /** The number of the dev set, from 0. */
  readonly trial?: number;
  readonly executor?: Executor;
}

/** An input of a task, and the trial that it is for. */
export interface InTrial<Input> {
  readonly trial: number;
  readonly input: Input;
}

/**
 * A paper's model with one of its dev sets, and what has been worked out for them, which a second
 * run finds in the cache. The model is trained at its first use, so a cluster's driver never holds one.
 */
export class PaperSystem {
  readonly spec: SystemSpec;
  readonly corpus: Corpus;
  readonly run: RunOptions;
  readonly #executor: Executor;
  readonly #cache: Cache;
  readonly #start: Weights;
  readonly #trial: number;
  readonly #untitled: RunOptions;
  readonly #shared: Shared;
  readonly #key: string;

  constructor(
    spec: SystemSpec,
    run: RunOptions,
    { trial = 0, executor = localExecutor(run) }: Placement = {},
  ) {
    this.spec = spec;
    this.#trial = trial;
    this.#untitled = run;
    this.#shared = sharedBySpec.getOrInsertComputed(spec, () => ({
      corpus: restored(spec.corpus),
      known: new Map(),
      devForests: new DevForests(),
    }));
    this.corpus = { ...this.#shared.corpus, ...spec.trials[trial] };
    this.#key = digest([spec.key, this.corpus.dev]);
    this.run = titled(run, spec.corpus.name);
    this.#executor = executor;
    this.#cache = new Cache(spec.cache, run);
    this.#start = { ...MODELS[spec.kind].tuned, ...MODELS[spec.kind].fixed };
  }

  static async on(
    { corpus, trials }: Design,
    kind: SystemSpec["kind"],
    { options, executor }: Experiment,
  ): Promise<PaperSystem> {
    const { popLimit = MODELS[kind].popLimit, cache, memoryBudget } = options;
    const { order, tuned, fixed } = MODELS[kind];
    const plain = await portable(corpus);
    const key = digest([plain.train, plain.contents, order, popLimit, tuned, fixed]);
    const spec = {
      corpus: plain,
      trials,
      kind,
      popLimit,
      memoryBudget,
      cache: cache && resolve(cache),
      key,
    };
    return new PaperSystem(spec, options, { executor });
  }

  /** The same model with another dev set. */
  inTrial(trial: number): PaperSystem {
    return new PaperSystem(this.spec, this.#untitled, { trial, executor: this.#executor });
  }

  /** Runs a task on each input, here or on the cluster. */
  each<Input, Output>(
    title: string,
    task: SystemTask<Input, Output>,
    inputs: readonly Input[],
  ): Promise<Output[]> {
    return this.across(title, task, inputs.map((input) => ({ trial: this.#trial, input })));
  }

  /** The same, with each input on a dev set of its own. */
  across<Input, Output>(
    title: string,
    task: SystemTask<Input, Output>,
    inputs: readonly InTrial<Input>[],
  ): Promise<Output[]> {
    return Array.fromAsync(this.#executor.run(task, {
      context: this.spec,
      inputs,
      title: `${this.corpus.name}: ${title}`,
      keepsOutputs: this.spec.cache !== undefined,
    }));
  }

  /** Gives each plan with its output. A trial's plans run together, while its rules are in memory. */
  async byTrial<Plan extends { readonly trial: number }, Output>(
    title: string,
    task: SystemTask<NoInfer<Plan>, Output>,
    plans: readonly Plan[],
  ): Promise<(Plan & Output)[]> {
    const order = plans.toSorted((a, b) => a.trial - b.trial);
    const inputs = order.map((input) => ({ trial: input.trial, input }));
    const outputs = await this.across(title, task, inputs);
    return plans.map((plan) => ({ ...plan, ...outputs[order.indexOf(plan)] }));
  }

  /** `what` names the result among all those of this system. */
  async remember<T>(what: readonly unknown[], make: () => Promise<T>): Promise<T> {
    const [key, { known }] = [digest([this.#key, what]), this.#shared];
    if (!known.has(key)) known.set(key, await this.#cache.get("result", key, make));
    return known.get(key) as T;
  }

  /** The same for a result that depends on the test set too. */
  rememberOnTest<T>(what: readonly unknown[], make: () => Promise<T>): Promise<T> {
    return this.remember([what, this.corpus.test.sources], make);
  }

  /** `scheme` is what reports of progress call it. */
  tune(
    scheme: string,
    options: Pick<TuneOptions, "weights" | "seed"> & {
      readonly method: PaperMethod;
      readonly on?: TestSet;
    },
  ): Promise<TimedTuning> {
    const { method, weights = this.#start, seed = 1, on = this.corpus.dev } = options;
    const what = ["tuned", TUNING_VERSION, method, weights, seed, on.sources];
    return this.remember(what, async () => {
      // Rows share their first decoding, which is left out of the time of all.
      await this.#forestsToKeep(on.sources, { weights, isStart: true }, this.run);
      const decoder: ForestSource = {
        featureNames: (await this.#trained()).featureNames,
        forests: (sources, weights, run) =>
          this.#forestsToKeep(sources, { weights, isStart: false }, run),
      };
      const features = await this.#features();
      const began = cpuUsage();
      const repeat = this.spec.trials.length > 1 ? `dev set ${this.#trial + 1}` : `seed ${seed}`;
      const run = titled(this.run, `${scheme}, ${repeat}`);
      const settings = { method: asTuner(method), weights, features, seed };
      const tuned = await tune(decoder, on, { ...run, ...settings });
      const { user, system } = cpuUsage(began);
      return { ...tuned, seconds: (user + system) / 1e6 };
    });
  }

  /** Leaves the models and dev's rules in the cache. */
  prepare(): Promise<void> {
    return this.remember(["prepared"], async () => {
      await (await this.#trained()).withSearch({ popLimit: 1 })
        .forests(this.corpus.dev.sources, this.#start, this.run);
    });
  }

  async forests(set: TestSet, weights: Weights): Promise<Forest[]> {
    if (set === this.corpus.test) return await this.decode(set.sources, weights);
    return this.#forestsToKeep(set.sources, { weights, isStart: false }, this.run);
  }

  /** Forests that nothing will ask for again. */
  async decode(sources: readonly string[], weights: Weights): Promise<Forest[]> {
    return (await this.#trained()).forests(sources, weights, this.run);
  }

  /** MERT leaves the norm of its weights arbitrary, so one is chosen on the tuning set. */
  scaledForConsensus(
    weights: Weights,
    { on = this.corpus.dev, k }: { readonly on?: TestSet; readonly k?: number },
  ): Promise<Weights> {
    return this.remember(["scaled", weights, on.sources, k ?? null], async () => {
      const data = { references: on.references, forests: await this.forests(on, weights) };
      return scaleWeights(weights, await chooseScale(data, { ...this.run, weights, k }));
    });
  }

  /** Linear BLEU's constants, estimated on dev. */
  precisions(): Promise<number[]> {
    const [{ dev }, weights] = [this.corpus, this.#start];
    return this.remember(["precisions"], async () => {
      const data = { references: dev.references, forests: await this.forests(dev, weights) };
      return estimatePrecisions(data, { ...this.run, weights, features: await this.#features() });
    });
  }

  #forestsToKeep(
    sources: readonly string[],
    request: { readonly weights: Weights; readonly isStart: boolean },
    run: RunOptions,
  ): Promise<Forest[]> {
    return this.#shared.devForests.get(
      sources,
      request,
      async (weights) => (await this.#trained()).forests(sources, weights, run),
    );
  }

  #trained(): Promise<Decoder> {
    const { kind, popLimit, cache } = this.spec;
    const { train, order } = MODELS[kind];
    const { monolingual } = this.corpus;
    return this.#shared.decoder ??= train(this.corpus, {
      ...this.run,
      cache,
      order,
      popLimit,
      monolingual,
    });
  }

  /** Those that are tuned. A ready-made grammar may lack some of the paper's. */
  async #features(): Promise<string[]> {
    const { featureNames } = await this.#trained();
    return Object.keys(MODELS[this.spec.kind].tuned).filter((name) => featureNames.includes(name));
  }
}

export type SystemTask<Input, Output> = Job<SystemSpec, InTrial<Input>, Promise<Output>>;

/** Makes a task of some work on a system. It must be exported from `module` as `name`. */
export function systemTask<Input, Output>(
  module: string,
  name: string,
  work: (system: PaperSystem, input: Input) => Promise<Output>,
): SystemTask<Input, Output> {
  const start: SystemTask<Input, Output>["start"] = (spec, run = {}) => ({ trial, input }) =>
    work(new PaperSystem(spec, run, { trial }), input);
  return { module, name, start };
}

/** Runs that start together on a cluster would otherwise each train the models. */
export const trainingTask: SystemTask<null, void> = systemTask(
  import.meta.url,
  "trainingTask",
  (system) => system.prepare(),
);
