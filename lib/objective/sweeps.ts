import { check } from "../base/check.ts";
import { Resources } from "../base/resources.ts";
import { RUN_OPTIONS } from "../base/run.ts";
import { pick } from "../base/options.ts";
import { bytesOfArrays, share } from "../base/shared.ts";
import { addScaled, dot } from "../base/vector.ts";
import { checkForest, Forest } from "../forest/forest.ts";
import { scaled } from "../forest/weights.ts";
import { planForest } from "../inference/plan.ts";
import { Pool } from "../parallel/pool.ts";
import { Vocabulary } from "../text/vocabulary.ts";
import type { TrainingData } from "../forest/training_data.ts";
import type { BindOptions, DataSource, Point, Slope } from "./objective.ts";
import type { Prepared, Sentence } from "./sentence.ts";
import { type Spilled, SpillFile } from "./spill.ts";
import { type Board, type Sweep, type SweepContext, sweepJob } from "./sweep_job.ts";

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

/** E[r] and Cov(r, Φ) of each lane. The covariances are rows, laid end to end. */
export interface LaneSums {
  readonly values: Float64Array;
  readonly covariances: Float64Array;
}

/** Adds up lanes, in order. */
export function slopeOf(point: Point, parts: readonly LaneSums[]): Slope {
  const width = point.weights.length;
  const covariance = new Float64Array(width);
  let value = 0;
  for (const { values, covariances } of parts) {
    for (let lane = 0; lane < values.length; lane++) {
      value += values[lane];
      addScaled(covariance, 1, covariances.subarray(lane * width, (lane + 1) * width));
    }
  }
  // Li and Eisner's equation 16, without its division by γ.
  const scaleGradient = dot(point.weights, covariance);
  return { value, gradient: covariance.map((entry) => point.scale * entry), scaleGradient };
}

function batchesOf(data: DataSource): Iterable<TrainingData> | AsyncIterable<TrainingData> {
  return Symbol.iterator in data || Symbol.asyncIterator in data ? data : [data];
}

function bytesOf({ forest }: Sentence): number {
  if (!("arrays" in forest)) return forest.byteLength;
  const { arrays, loss, ngrams } = forest;
  return bytesOfArrays(arrays) + (loss?.byteLength ?? 0) +
    (ngrams?.edgeRule.buffer.byteLength ?? 0);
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
    for (const [i, { arrays, loss, ngrams, slotCount = 0 }] of batch.entries()) {
      const featureMap = all.subarray(start, start += maps[i].length);
      const firstSlot = this.slotCount;
      this.slotCount += slotCount;
      this.edgeCount += arrays.edgeRule.length;
      const forest = { arrays, loss, ngrams };
      yield { forest: planForest(forest) ?? forest, featureMap, firstSlot, slotCount };
    }
  }
}

/** Prepared forests, and the workers that sweep them. */
export class Sweeps implements Disposable {
  readonly featureNames: readonly string[];
  readonly #board: Board;
  readonly #pool: Pool<SweepContext, Sweep, void>;
  readonly #threads: number;
  readonly #resources: Resources;

  private constructor(
    lanes: SweepContext["lanes"],
    placer: Placer,
    resources: Resources,
    options: BindOptions,
  ) {
    const width = placer.featureNames.size;
    this.featureNames = placer.featureNames.words;
    this.#board = share<Board>({
      weights: new Float64Array(width),
      slots: new Float64Array(placer.slotCount),
      laneValues: new Float64Array(lanes.length),
      laneGradients: new Float64Array(lanes.length * width),
      nextLane: new Int32Array(1),
    });
    this.#pool = resources.use(new Pool(sweepJob, { board: this.#board, lanes }, options));
    this.#threads = Math.min(this.#pool.size, lanes.length);
    this.#resources = resources;
  }

  static async over(data: DataSource, prepare: Prepare, options: SweepOptions): Promise<Sweeps> {
    const { memoryBudget = Infinity, shardFeatures } = options;
    check(memoryBudget >= 0, "memoryBudget to be a number of bytes", memoryBudget);
    using resources = new Resources();
    const placer = new Placer();
    for (const name of shardFeatures ?? []) placer.featureNames.intern(name);
    const lanes = Array.from(
      { length: shardFeatures ? 0 : LANES },
      (): (Sentence | Spilled)[] => [],
    );
    let count = 0;
    let spill: SpillFile | undefined;
    let bytes = 0;
    for await (const batch of batchesOf(data)) {
      check(Array.isArray(batch?.forests), "forests as an array", batch?.forests);
      batch.forests.forEach(checkForest);
      if (shardFeatures) lanes.push([]);
      for (const sentence of placer.place(await prepare(batch))) {
        bytes += bytesOf(sentence);
        if (bytes > memoryBudget) spill ??= resources.use(new SpillFile());
        lanes.at(shardFeatures ? -1 : count++ % LANES)!.push(spill?.add(sentence) ?? sentence);
      }
    }
    const threads = options.threads ??
      (placer.edgeCount < FEWEST_EDGES_FOR_WORKERS ? 1 : undefined);
    return new Sweeps(lanes, placer, resources.move(), { ...pick(options, RUN_OPTIONS), threads });
  }

  /** Every sentence's n-gram slots, one sentence after another. */
  get slots(): Float64Array {
    return this.#board.slots;
  }

  /** Fills `slots` with expected counts, and returns `entropyFactor` times the entropy. */
  async counts(point: Point, entropyFactor: number): Promise<number> {
    await this.#sweep(point, { kind: "counts", entropyFactor });
    return this.#board.laneValues.reduce((sum, value) => sum + value, 0);
  }

  /** E[r] and its derivatives. r is the loss, or n-grams weighted by `slots`, and the entropy term. */
  async gradient(point: Point, entropyFactor: number): Promise<Slope> {
    return slopeOf(point, [await this.laneSums(point, entropyFactor)]);
  }

  /** The same before the lanes are added up. They are valid until the next sweep. */
  async laneSums(point: Point, entropyFactor: number): Promise<LaneSums> {
    await this.#sweep(point, { kind: "gradient", entropyFactor });
    return { values: this.#board.laneValues, covariances: this.#board.laneGradients };
  }

  [Symbol.dispose](): void {
    this.#resources[Symbol.dispose]();
  }

  async #sweep({ weights, scale }: Point, sweep: Sweep): Promise<void> {
    for (let id = 0; id < weights.length; id++) {
      this.#board.weights[id] = scaled(weights[id], scale);
    }
    this.#board.nextLane[0] = 0;
    await this.#pool.map(new Array<Sweep>(this.#threads).fill(sweep));
  }
}
