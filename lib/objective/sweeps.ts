import { check } from "../base/check.ts";
import { Resources } from "../base/resources.ts";
import type { Random } from "../base/random.ts";
import type { RunOptions } from "../base/run.ts";
import { bytesOfArrays, share, sharedArray } from "../base/shared.ts";
import { dot, times } from "../base/vector.ts";
import { checkForest, Forest } from "../forest/forest.ts";
import { scaled } from "../forest/weights.ts";
import { planForest } from "../inference/plan.ts";
import { addLanes, type LaneSums, ParallelSum, type Sum } from "../parallel/sum.ts";
import { Vocabulary } from "../text/vocabulary.ts";
import type { TrainingData } from "../forest/training_data.ts";
import type { BindOptions, DataSource, Point, Slope } from "./objective.ts";
import { dealIndices, unionOf } from "./minibatch.ts";
import type { Prepared, Sentence } from "./sentence.ts";
import { SpillFile } from "./spill.ts";
import { type HeldSentence, openSentence, type Sweep, sweepJob } from "./sweep_job.ts";

/** Below this, starting workers costs more than they save. */
const FEWEST_EDGES_FOR_WORKERS = 50_000;
const LANES = 32;

export type Prepare = (batch: TrainingData) => Promise<readonly Prepared[]> | readonly Prepared[];

export interface SweepOptions extends BindOptions {
  /**
   * Makes each batch a lane, with the features in this order. The lanes' sums are then the same
   * however the batches are shared among processes.
   */
  readonly shardFeatures?: readonly string[];
}

/** From E[r] and Cov(r, Φ). The slope in γ is Li and Eisner's equation 16, not divided by γ. */
export function slopeOf({ weights, scale }: Point, { value, sums }: Sum): Slope {
  return { value, gradient: times(scale, sums), scaleGradient: dot(weights, sums) };
}

function batchesOf(data: DataSource): Iterable<TrainingData> | AsyncIterable<TrainingData> {
  return Symbol.iterator in data || Symbol.asyncIterator in data ? data : [data];
}

function bytesOf({ forest }: Sentence): number {
  if (!("arrays" in forest)) return forest.byteLength;
  const { loss, ngrams, restrictions = [] } = forest;
  const extra = (loss?.byteLength ?? 0) + (ngrams?.edgeRule.buffer.byteLength ?? 0);
  return [forest, ...restrictions].reduce(
    (bytes, { arrays }) => bytes + bytesOfArrays(arrays),
    extra,
  );
}

/** Gives the sentences of one batch their places in vectors that all sentences share. */
class Placer {
  readonly featureNames: Vocabulary = new Vocabulary();
  slotCount = 0;
  edgeCount = 0;

  *place(batch: readonly Prepared[]): Generator<Sentence> {
    const maps = batch.map(({ arrays }) =>
      new Forest(arrays).featureNames.map((name) => this.featureNames.intern(name))
    );
    const { all } = share({ all: Int32Array.from(maps.flat()) });
    let start = 0;
    for (const [i, { arrays, loss, ngrams, restrictions, slotCount = 0 }] of batch.entries()) {
      const featureMap = all.subarray(start, start += maps[i].length);
      const firstSlot = this.slotCount;
      this.slotCount += slotCount;
      this.edgeCount += arrays.edgeRule.length;
      const forest = { arrays, loss, ngrams, restrictions };
      const plan = restrictions ? undefined : planForest(forest);
      yield { forest: plan ?? forest, featureMap, firstSlot, slotCount };
    }
  }
}

/** Some of the sentences, to sweep on the calling thread. */
export interface SentenceSubset {
  readonly indices: readonly number[];
  readonly features: Int32Array;
  sweep(sweep: Sweep, sums: Float64Array): Promise<void>;
}

/** Prepared forests, and the workers that sweep them. */
export class Sweeps implements Disposable {
  readonly featureNames: readonly string[];
  readonly sentences: readonly HeldSentence[];
  readonly slotCount: number;
  readonly #weights: Float64Array;
  readonly #sum: ParallelSum<null, HeldSentence, Sweep>;
  readonly #resources: Resources;

  private constructor(
    held: { sentences: HeldSentence[]; lanes: HeldSentence[][] },
    placer: Placer,
    resources: Resources,
    options: RunOptions,
  ) {
    const width = placer.featureNames.size;
    const threads = options.threads ??
      (placer.edgeCount < FEWEST_EDGES_FOR_WORKERS ? 1 : undefined);
    const lanes = { context: null, lanes: held.lanes, width };
    this.featureNames = placer.featureNames.words;
    this.sentences = held.sentences;
    this.slotCount = placer.slotCount;
    this.#weights = sharedArray(Float64Array, width);
    this.#sum = resources.use(new ParallelSum(sweepJob, lanes, { ...options, threads }));
    this.#resources = resources;
  }

  static async over(data: DataSource, prepare: Prepare, options: SweepOptions): Promise<Sweeps> {
    const { memoryBudget = Infinity, shardFeatures } = options;
    check(memoryBudget >= 0, "memoryBudget to be a number of bytes", memoryBudget);
    using resources = new Resources();
    const placer = new Placer();
    for (const name of shardFeatures ?? []) placer.featureNames.intern(name);
    const lanes = Array.from({ length: shardFeatures ? 0 : LANES }, (): HeldSentence[] => []);
    const sentences: HeldSentence[] = [];
    let spill: SpillFile | undefined;
    let bytes = 0;
    for await (const batch of batchesOf(data)) {
      check(Array.isArray(batch?.forests), "forests as an array", batch?.forests);
      batch.forests.forEach(checkForest);
      if (shardFeatures) lanes.push([]);
      for (const sentence of placer.place(await prepare(batch))) {
        bytes += bytesOf(sentence);
        if (bytes > memoryBudget) spill ??= resources.use(new SpillFile());
        const held = spill?.add(sentence) ?? sentence;
        lanes.at(shardFeatures ? -1 : sentences.length % LANES)!.push(held);
        sentences.push(held);
      }
    }
    return new Sweeps({ sentences, lanes }, placer, resources.move(), options);
  }

  /** The sums of each lane, which are valid until the next sweep. */
  byLane({ weights, scale }: Point, sweep: Omit<Sweep, "weights">): Promise<LaneSums> {
    for (let id = 0; id < weights.length; id++) this.#weights[id] = scaled(weights[id], scale);
    return this.#sum.byLane({ ...sweep, weights: this.#weights });
  }

  async slope(point: Point, sweep: Omit<Sweep, "weights">): Promise<Slope> {
    return slopeOf(point, addLanes([await this.byLane(point, sweep)], this.#weights.length));
  }

  deal(count: number, random: Random): SentenceSubset[] {
    return dealIndices(this.sentences.length, count, random).map((indices) => {
      const chosen = indices.map((index) => this.sentences[index]);
      return {
        indices,
        features: unionOf(chosen.map((held) => openSentence(held).featureMap.slice())),
        sweep: async (sweep, sums) => {
          const add = await this.#sum.adderFor(sweep);
          for (const held of chosen) add(held, sums);
        },
      };
    });
  }

  [Symbol.dispose](): void {
    this.#resources[Symbol.dispose]();
  }
}
