// Sums a criterion over examples, which are dealt into lanes by their sizes alone.
import type { RunOptions } from "../base/run.ts";
import { share } from "../base/shared.ts";
import type { CompiledExample } from "../model/compiled.ts";
import type { ExampleSet } from "../model/example_set.ts";
import { arePlainChains, packChains, type PackedChains } from "../model/packed_chains.ts";
import type { Pairs } from "../model/part_features.ts";
import { ParallelSum, type Sum, type SumJob, sumJob } from "../parallel/sum.ts";
import { isDivergence } from "../inference/cyclic/moments.ts";
import { canTravel, loadDefinitions } from "../structure/define_shape.ts";
import type { ShapeSpec } from "../structure/description.ts";
import { addChainLikelihood } from "./chain_likelihood.ts";
import { type Criterion, Learner } from "./example_criteria.ts";
import { hasLargeOffset } from "./large_offsets.ts";
import { loadFunction } from "./own_function.ts";

const MOST_LANES = 32;
/** Each lane has a gradient of its own, which must cost little beside the lane's work. */
const WORK_FOR_EACH_FEATURE = 8;
/** About how much less time the same work takes in the kernel for chains. */
const KERNEL_GAIN = 8;
/** Below this, starting workers costs more than they save. */
const LEAST_WORK_FOR_WORKERS = 500_000;

/** A criterion, or the address of a module whose default export is one. */
export type Summand = Criterion | { readonly kind: "module"; readonly module: string };

interface ExampleContext {
  readonly pairs: Pairs;
  /** One for each module that defines a shape. */
  readonly specs: readonly ShapeSpec[];
}

interface ExampleQuery {
  readonly summand: Summand;
  readonly weights: Float64Array;
  /** Asks for the Hessian times this, in place of the gradient. */
  readonly direction?: Float64Array;
  /** Weights under which a cycle diverges then give NaN, from which a line search steps back. */
  readonly isTrial?: boolean;
}

/** An example, or a whole lane of chains whose likelihood one kernel finds. */
type Item = CompiledExample | PackedChains;

export const exampleJob: SumJob<ExampleContext, Item, ExampleQuery> = sumJob(
  { module: import.meta.url, name: "exampleJob" },
  ({ pairs, specs }) => {
    const learners = new Map<CompiledExample, Learner>();
    return async ({ summand, weights, direction, isTrial }) => {
      await loadDefinitions(specs);
      const criterion: Criterion = summand.kind === "module"
        ? { kind: "own", evaluate: await loadFunction(summand.module) }
        : summand;
      function add(example: CompiledExample, sums: Float64Array): number {
        if (!learners.has(example)) learners.set(example, new Learner(example, pairs));
        try {
          return learners.get(example)!.apply(criterion, { weights, direction, sums });
        } catch (error) {
          if (isTrial && isDivergence(error)) return NaN;
          throw error;
        }
      }
      return (item, sums) => {
        if (!("examples" in item)) return add(item, sums);
        if (criterion.kind === "likelihood") {
          const { margin } = criterion;
          return addChainLikelihood(item, { pairs, weights, direction, margin, sums });
        }
        return item.examples.reduce((sum, example) => sum + add(example, sums), 0);
      };
    };
  },
);

/** Roughly the multiplications that scoring takes. */
function workOf({ features }: CompiledExample): number {
  return Object.values(features).reduce(
    (work, { firstEntry, entries, labelCount }) =>
      work + (firstEntry.length + entries.length) * Math.max(1, labelCount),
    1,
  );
}

/** The largest come first, and those of one size together, which keeps their forest in the cache. */
function deal({ examples }: ExampleSet, count: number, work: number): CompiledExample[][] {
  const rowsOf = ({ features }: CompiledExample): number =>
    Object.values(features).reduce((rows, { firstEntry }) => rows + firstEntry.length, 0);
  const sorted = examples.map((example) => ({ example, rows: rowsOf(example) }))
    .sort((a, b) => b.rows - a.rows);
  const lanes = Array.from({ length: count }, (): CompiledExample[] => []);
  let dealt = 0;
  for (const { example } of sorted) {
    lanes[Math.floor(count * dealt / work)].push(example);
    dealt += workOf(example);
  }
  return lanes.filter((lane) => lane.length > 0);
}

function lanesOf(set: ExampleSet, work: number, isLikelihood: boolean): Item[][] {
  const affordable = Math.ceil(work / WORK_FOR_EACH_FEATURE / set.featureNames.length);
  // Plain chains all have the same fixed scores, and the general passes guard against large ones.
  if (
    !isLikelihood || !arePlainChains(set.examples) || set.examples.slice(0, 1).some(hasLargeOffset)
  ) {
    return deal(set, Math.min(MOST_LANES, Math.max(2, affordable)), work);
  }
  // There are few of these lanes, and a power of two shares them evenly among the usual cores.
  const count = 2 ** Math.round(Math.log2(affordable / KERNEL_GAIN));
  return deal(set, Math.min(MOST_LANES, Math.max(2, count)), work)
    .map((lane) => packChains(lane, set.pairs));
}

/** Examples, and the workers that go over them. It takes one sweep at a time. */
export class ExampleSweeps extends ParallelSum<ExampleContext, Item, ExampleQuery> {
  readonly #shared: { readonly weights: Float64Array; readonly direction: Float64Array };

  /** Any summand can be asked for, but the examples are laid out for the `usual` one. */
  constructor(examples: ExampleSet, options: RunOptions, usual?: Summand) {
    const work = examples.examples.reduce((sum, example) => sum + workOf(example), 0);
    const lanes = lanesOf(examples, work, usual?.kind === "likelihood");
    const width = examples.featureNames.length;
    const all = examples.examples.flatMap(({ spec, observed }) => [spec, observed?.spec ?? spec]);
    const specs = [...new Map(all.map((spec) => [spec.module, spec])).values()];
    const wanted = options.threads ?? (work < LEAST_WORK_FOR_WORKERS ? 1 : undefined);
    const threads = all.every(canTravel) ? wanted : 1;
    super(exampleJob, { context: { pairs: examples.pairs, specs }, lanes, width }, {
      ...options,
      threads,
    });
    this.#shared = share({ weights: new Float64Array(width), direction: new Float64Array(width) });
  }

  /** The vectors reach the workers through shared memory. */
  override total(query: ExampleQuery): Promise<Sum> {
    const { weights, direction } = this.#shared;
    weights.set(query.weights);
    if (query.direction) direction.set(query.direction);
    return super.total({ ...query, weights, direction: query.direction && direction });
  }
}
