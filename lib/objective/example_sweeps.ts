// Sums a criterion over examples. They are dealt into lanes by their sizes alone, and each lane is
// summed in order by one thread, so that no result depends on the number of threads.
import { pick } from "../base/options.ts";
import { RUN_OPTIONS, type RunOptions } from "../base/run.ts";
import { share } from "../base/shared.ts";
import { addScaled } from "../base/vector.ts";
import type { Job } from "../parallel/job.ts";
import { Pool } from "../parallel/pool.ts";
import { isDivergence } from "../inference/cyclic/moments.ts";
import type { CompiledExample } from "../model/compiled.ts";
import { type Criterion, Learner } from "./example_criteria.ts";
import type { ExampleSet } from "../model/example_set.ts";
import { loadFunction } from "./own_function.ts";
import type { Pairs } from "../model/part_features.ts";

const MOST_LANES = 32;
/** Each lane has a gradient of its own, which must cost little beside the lane's work. */
const WORK_FOR_EACH_FEATURE = 8;
/** Below this, starting workers costs more than they save. */
const LEAST_WORK_FOR_WORKERS = 500_000;

interface Context {
  readonly lanes: readonly (readonly CompiledExample[])[];
  readonly pairs: Pairs;
  readonly weights: Float64Array;
  readonly direction: Float64Array;
  /** A row for each lane. */
  readonly laneSums: Float64Array;
}

/** A criterion, or the address of a module whose default export is one. */
export type Summand = Criterion | { readonly kind: "module"; readonly module: string };

interface Task {
  readonly lane: number;
  readonly summand: Summand;
  readonly hasDirection: boolean;
  readonly isTrial: boolean;
}

interface Sweep {
  /** Asks for the Hessian times this, in place of the gradient. */
  readonly direction?: Float64Array;
  /** Weights under which a cycle diverges then give NaN, from which a line search steps back. */
  readonly isTrial?: boolean;
}

export const exampleJob: Job<Context, Task, Promise<number>> = {
  module: import.meta.url,
  name: "exampleJob",
  start({ lanes, pairs, weights, direction, laneSums }) {
    const learners: Learner[][] = [];
    return async ({ lane, summand, hasDirection, isTrial }) => {
      const criterion: Criterion = summand.kind === "module"
        ? { kind: "own", evaluate: await loadFunction(summand.module) }
        : summand;
      const sums = laneSums.subarray(lane * weights.length, (lane + 1) * weights.length).fill(0);
      const query = { weights, direction: hasDirection ? direction : undefined, sums };
      learners[lane] ??= lanes[lane].map((example) => new Learner(example, pairs));
      try {
        return learners[lane].reduce((sum, learner) => sum + learner.apply(criterion, query), 0);
      } catch (error) {
        if (isTrial && isDivergence(error)) return NaN;
        throw error;
      }
    };
  },
};

/** Roughly the multiplications that scoring takes. */
function workOf({ features }: CompiledExample): number {
  return Object.values(features).reduce(
    (work, { firstEntry, entries, labelCount }) =>
      work + (firstEntry.length + entries.length) * Math.max(1, labelCount),
    1,
  );
}

/** The largest come first, and those of one size together, which keeps their forest in the cache. */
function deal({ examples, featureNames }: ExampleSet): { lanes: Context["lanes"]; work: number } {
  const rowsOf = ({ features }: CompiledExample): number =>
    Object.values(features).reduce((rows, { firstEntry }) => rows + firstEntry.length, 0);
  const sorted = examples.map((example) => ({ example, rows: rowsOf(example) }))
    .sort((a, b) => b.rows - a.rows);
  const work = examples.reduce((sum, example) => sum + workOf(example), 0);
  const affordable = Math.ceil(work / WORK_FOR_EACH_FEATURE / featureNames.length);
  const count = Math.min(MOST_LANES, Math.max(2, affordable));
  const lanes = Array.from({ length: count }, (): CompiledExample[] => []);
  let dealt = 0;
  for (const { example } of sorted) {
    lanes[Math.floor(count * dealt / work)].push(example);
    dealt += workOf(example);
  }
  return { lanes: lanes.filter((lane) => lane.length > 0), work };
}

/** Examples, and the workers that go over them. It takes one sweep at a time. */
export class ExampleSweeps implements Disposable {
  readonly #context: Context;
  readonly #runner: Pool<Context, Task, Promise<number>>;

  constructor(examples: ExampleSet, options: RunOptions) {
    const { lanes, work } = deal(examples);
    const width = examples.featureNames.length;
    const board = share({
      weights: new Float64Array(width),
      direction: new Float64Array(width),
      laneSums: new Float64Array(lanes.length * width),
    });
    this.#context = { ...board, lanes, pairs: examples.pairs };
    const threads = options.threads ?? (work < LEAST_WORK_FOR_WORKERS ? 1 : undefined);
    this.#runner = new Pool(exampleJob, this.#context, {
      ...pick(options, RUN_OPTIONS),
      threads,
    });
  }

  /** The value and the gradient over all the examples. */
  async sum(
    summand: Summand,
    weights: Float64Array,
    { direction, isTrial = false }: Sweep = {},
  ): Promise<{ value: number; sums: Float64Array }> {
    const { lanes, laneSums } = this.#context;
    this.#context.weights.set(weights);
    if (direction) this.#context.direction.set(direction);
    const hasDirection = direction !== undefined;
    const values = await Promise.all(
      await this.#runner.map(lanes.map((_, lane) => ({ lane, summand, hasDirection, isTrial }))),
    );
    const sums = new Float64Array(weights.length);
    for (let lane = 0; lane < lanes.length; lane++) {
      addScaled(sums, 1, laneSums.subarray(lane * sums.length, (lane + 1) * sums.length));
    }
    return { value: values.reduce((sum, value) => sum + value, 0), sums };
  }

  [Symbol.dispose](): void {
    this.#runner[Symbol.dispose]();
  }
}
