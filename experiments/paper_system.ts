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
import { chooseScale, translate } from "../lib/select/translate.ts";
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
import { MODELS } from "./models.ts";
import type { Experiment, ExperimentOptions } from "./options.ts";
import { portable, type PortableCorpus, restored } from "./portable_corpus.ts";
import type { Translations } from "./result.ts";

/** The plain data from which any process makes the same `PaperSystem`. */
export interface SystemSpec extends Pick<ExperimentOptions, "cache" | "memoryBudget"> {
  readonly corpus: PortableCorpus;
  readonly kind: keyof typeof MODELS;
  readonly popLimit: number;
  /** Of all that tuning depends on, a ready-made model's files included, but not the test set. */
  readonly key: string;
}

export interface TimedTuning extends Tuned {
  /** Of CPU time on all threads, which other work on the machine hardly changes. */
  readonly seconds: number;
}

/** In one process, all the tasks of a spec share a system. */
const systems = new WeakMap<SystemSpec, PaperSystem>();

/**
 * A paper's model on one corpus, with what has been worked out for it, which a second run finds in
 * the cache. The model is trained at its first use, so a cluster's driver never holds one.
 */
export class PaperSystem {
  readonly spec: SystemSpec;
  readonly corpus: Corpus;
  readonly run: RunOptions;
  readonly #executor: Executor;
  readonly #cache: Cache;
  readonly #start: Weights;
  readonly #known = new Map<string, unknown>();
  readonly #devForests = new DevForests();
  #decoder: Promise<Decoder> | undefined;

  constructor(spec: SystemSpec, run: RunOptions, executor: Executor = localExecutor(run)) {
    this.spec = spec;
    this.corpus = restored(spec.corpus);
    this.run = titled(run, spec.corpus.name);
    this.#executor = executor;
    this.#cache = new Cache(spec.cache, run);
    this.#start = { ...MODELS[spec.kind].tuned, ...MODELS[spec.kind].fixed };
    systems.set(spec, this);
  }

  static async on(
    corpus: Corpus,
    kind: SystemSpec["kind"],
    { options, executor }: Experiment,
  ): Promise<PaperSystem> {
    const { popLimit = MODELS[kind].popLimit, cache, memoryBudget } = options;
    const { order, tuned, fixed } = MODELS[kind];
    const plain = await portable(corpus);
    const key = digest([plain.train, plain.contents, plain.dev, order, popLimit, tuned, fixed]);
    const spec = {
      corpus: plain,
      kind,
      popLimit,
      memoryBudget,
      cache: cache && resolve(cache),
      key,
    };
    return new PaperSystem(spec, options, executor);
  }

  /** Runs a task on each input, here or on the cluster. */
  each<Input, Output>(
    title: string,
    task: SystemTask<Input, Output>,
    inputs: readonly Input[],
  ): Promise<Output[]> {
    return Array.fromAsync(this.#executor.run(task, {
      context: this.spec,
      inputs,
      title: `${this.corpus.name}: ${title}`,
      keepsOutputs: this.spec.cache !== undefined,
    }));
  }

  /** `what` names the result among all those of this system. */
  async remember<T>(what: readonly unknown[], make: () => Promise<T>): Promise<T> {
    const key = digest([this.spec.key, what]);
    if (!this.#known.has(key)) this.#known.set(key, await this.#cache.get("result", key, make));
    return this.#known.get(key) as T;
  }

  /** The same for a result that depends on the test set too. */
  rememberOnTest<T>(what: readonly unknown[], make: () => Promise<T>): Promise<T> {
    return this.remember([what, this.corpus.test.sources], make);
  }

  /** `scheme` is what reports of progress call it. */
  tune(
    scheme: string,
    options: Pick<TuneOptions, "method" | "weights" | "seed"> & { readonly on?: TestSet },
  ): Promise<TimedTuning> {
    const { method, weights = this.#start, seed = 1, on = this.corpus.dev } = options;
    return this.remember(["tuned", TUNING_VERSION, method, weights, seed, on.sources], async () => {
      // Rows share their first decoding, which is left out of the time of all.
      await this.#forestsToKeep(on.sources, { weights, isStart: true }, this.run);
      const decoder: ForestSource = {
        featureNames: (await this.#trained()).featureNames,
        forests: (sources, weights, run) =>
          this.#forestsToKeep(sources, { weights, isStart: false }, run),
      };
      const features = await this.#features();
      const began = cpuUsage();
      const run = titled(this.run, `${scheme}, seed ${seed}`);
      const tuned = await tune(decoder, on, { ...run, method, weights, features, seed });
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
    if (set === this.corpus.test) {
      return (await this.#trained()).forests(set.sources, weights, this.run);
    }
    return this.#forestsToKeep(set.sources, { weights, isStart: false }, this.run);
  }

  viterbi(weights: Weights): Promise<Translations> {
    return this.rememberOnTest(["viterbi", weights], async () => ({
      dev: await translate(await this.forests(this.corpus.dev, weights), { weights }),
      test: await translate(await this.forests(this.corpus.test, weights), { weights }),
    }));
  }

  /** MERT leaves the norm of its weights arbitrary, so one is chosen on the tuning set. */
  scaledForConsensus(weights: Weights, on: TestSet = this.corpus.dev): Promise<Weights> {
    return this.remember(["scaled", weights, on.sources], async () => {
      const data = { references: on.references, forests: await this.forests(on, weights) };
      return scaleWeights(weights, await chooseScale(data, { ...this.run, weights }));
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
    return this.#devForests.get(
      sources,
      request,
      async (weights) => (await this.#trained()).forests(sources, weights, run),
    );
  }

  #trained(): Promise<Decoder> {
    const { kind, popLimit, cache } = this.spec;
    const { train, order } = MODELS[kind];
    const { monolingual } = this.corpus;
    return this.#decoder ??= train(this.corpus, {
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

export type SystemTask<Input, Output> = Job<SystemSpec, Input, Promise<Output>>;

/** Makes a task of some work on a system. It must be exported from `module` as `name`. */
export function systemTask<Input, Output>(
  module: string,
  name: string,
  work: (system: PaperSystem, input: Input) => Promise<Output>,
): SystemTask<Input, Output> {
  const start: SystemTask<Input, Output>["start"] = (spec, run = {}) => (input) =>
    work(systems.get(spec) ?? new PaperSystem(spec, run), input);
  return { module, name, start };
}

/** Runs that start together on a cluster would otherwise each train the models. */
export const trainingTask: SystemTask<null, void> = systemTask(
  import.meta.url,
  "trainingTask",
  (system) => system.prepare(),
);
