// Pauls et al.'s recipe: any differentiable function of expected n-gram counts. By the chain rule
// its gradient is one covariance, so it takes one sweep for the counts and one for the gradient.
import { check, checkChoice, checkInteger } from "../base/check.ts";
import { pick, warnOfOptions } from "../base/options.ts";
import type { Random } from "../base/random.ts";
import { RUN_OPTIONS } from "../base/run.ts";
import { sharedArray } from "../base/shared.ts";
import { times } from "../base/vector.ts";
import { scoreRows, sumRows } from "../forest/scores.ts";
import { outsidePass } from "../inference/passes.ts";
import { BLEU_ORDER } from "../metric/bleu.ts";
import { withReferences } from "../metric/reference_ngrams.ts";
import { runJob } from "../parallel/pool.ts";
import { countJob } from "./count_job.ts";
import {
  type CorpusVector,
  describeCounts,
  type ExpectedCounts,
  extrapolate,
  type NgramDescription,
  type SentenceCounts,
  type SentenceVector,
  sumCounts,
  viewsOf,
} from "./expected_counts.ts";
import {
  type BindOptions,
  type BoundObjective,
  costSign,
  type DataSource,
  type Goal,
  type Minibatch,
  type Objective,
  type Point,
  type Slope,
} from "./objective.ts";
import { covariancesWith, type EdgeSlopes } from "./online_term.ts";
import { Sweeps } from "./sweeps.ts";

/** A function of expected counts. */
export interface NgramObjectiveOptions {
  /** What tables and plots call it. */
  readonly name: string;
  /** The default is "maximize". */
  readonly goal?: Goal;
  /** The longest n-grams that it looks at. The default is 4. */
  readonly order?: number;
  /** Returns the value, and sets its partial derivatives in `gradient`, which starts as zeros. */
  evaluate(counts: ExpectedCounts, gradient: CorpusVector<SentenceVector>): number;
}

/** A corpus's counts are estimated afresh at most this many times in an epoch. */
const MOST_ESTIMATES = 128;
/** In online training, this many of the latest sentences stand for the corpus. */
const WINDOW = 256;

type Definition = Required<NgramObjectiveOptions>;

/** Returns the value, and sets each sentence's `slopes` to the derivatives in its counts. */
function differentiate(
  definition: Definition,
  expected: ExpectedCounts,
  slopes: readonly SentenceVector[],
): number {
  const { name, order } = definition;
  const [matches, totals] = [new Float64Array(order), new Float64Array(order)];
  const value = definition.evaluate(expected, { matches, totals, sentences: slopes });
  if (!Number.isFinite(value)) check(false, `${name} to return a finite number`, value);
  expected.sentences.forEach(({ counts, orders, limits }, sentence) => {
    const own = slopes[sentence];
    for (let n = 0; n < order; n++) own.totals[n] += totals[n];
    for (let i = 0; i < counts.length; i++) {
      // At the limit itself, Pauls et al. take the side that is not clipped.
      own.counts[i] += Number(counts[i] <= limits[i]) * matches[orders[i] - 1];
    }
  });
  return value;
}

async function bind(
  definition: Definition,
  data: DataSource,
  options: BindOptions,
): Promise<BoundObjective> {
  const { goal, order } = definition;
  const descriptions: NgramDescription[] = [];
  const sweeps = await Sweeps.over(data, async (batch) => {
    const inputs = withReferences(batch);
    const context = { order, maxEdges: options.maxEdges };
    const counted = await runJob(countJob, { ...pick(options, RUN_OPTIONS), context, inputs });
    counted.forEach(({ ids, orders, limits, referenceLengths }, i) =>
      descriptions.push({ ids, orders, limits, referenceLengths, references: inputs[i].references })
    );
    return counted;
  }, options);
  const [counts, slopes] = [0, 1].map(() => sharedArray(Float64Array, sweeps.slotCount));
  const sentences = viewsOf(counts, descriptions, order)
    .map((view, i) => describeCounts(view, descriptions[i]));
  const slopeViews = viewsOf(slopes, descriptions, order);
  let latest: ExpectedCounts;

  function setSlopes(expected: ExpectedCounts): number {
    slopes.fill(0);
    return differentiate(definition, expected, slopeViews);
  }

  async function evaluate(point: Point): Promise<Slope> {
    const entropyFactor = -costSign(goal) * point.temperature;
    const { values } = await sweeps.byLane(point, { kind: "counts", slots: counts, entropyFactor });
    const entropyTerm = values.reduce((sum, term) => sum + term, 0);
    const value = setSlopes(latest = sumCounts(sentences, order));
    const slope = await sweeps.slope(point, { kind: "gradient", slots: slopes, entropyFactor });
    return { ...slope, value: value + entropyTerm };
  }

  /** The function is of the whole corpus, so a minibatch takes its slopes from the whole corpus. */
  function deal(count: number, random: Random): Minibatch[] {
    let turn = 0;
    return sweeps.deal(count, random).map(({ indices, features, sweep }) => ({
      features,
      async addGradient(weights, sums) {
        if (indices.length === 0) return;
        const own = indices.map((index) => sentences[index]);
        const before = sumCounts(own, order);
        await sweep({ kind: "counts", weights, slots: counts, entropyFactor: 0 }, sums);
        if (turn++ % Math.ceil(count / MOST_ESTIMATES) === 0) {
          setSlopes(extrapolate(latest, before, sumCounts(own, order)));
        }
        await sweep({ kind: "gradient", weights, slots: slopes, entropyFactor: 0 }, sums);
      },
    }));
  }

  const { featureNames } = sweeps;
  const dispose = (): void => sweeps[Symbol.dispose]();
  return { featureNames, size: sentences.length, evaluate, deal, [Symbol.dispose]: dispose };
}

/** The function's mean over windows of the corpus, which for BLEU is near its value on the whole. */
function onlineSlopes(definition: Definition, sentenceCount: number): EdgeSlopes {
  const { name, order } = definition;
  check(order <= BLEU_ORDER, `${name} to have an order of at most ${BLEU_ORDER}`, order);
  const count = countJob.start({ order });
  const [window, slopes]: [SentenceCounts[], Float64Array[]] = [[], []];
  const views: SentenceVector[] = [];
  let seen = 0;
  return ({ forest, references, counted, work }) => {
    const own = order === BLEU_ORDER ? counted : count({ arrays: forest.arrays, references });
    const counts = new Float64Array(own.slotCount!);
    outsidePass(forest.arrays, work);
    sumRows(own.ngrams!, work.edgePosterior, counts);
    const place = seen++ % Math.min(WINDOW, sentenceCount);
    window[place] = describeCounts(viewsOf(counts, [own], order)[0], { ...own, references });
    [views[place]] = viewsOf(slopes[place] = counts.slice(), [own], order);
    for (const array of slopes) array.fill(0);
    differentiate(definition, sumCounts(window, order), views);
    scoreRows(own.ngrams!, times(window.length / sentenceCount, slopes[place]), work.edgeQuantity);
    return covariancesWith(forest, work, work.edgeQuantity);
  };
}

/**
 * Makes an objective of a function of expected n-gram counts and its derivatives in them.
 *
 * ```ts
 * import assert from "node:assert/strict";
 * import { evaluate, ForestBuilder } from "../../mod.ts";
 * const length = ngramObjective({
 *   name: "length",
 *   evaluate({ totals }, gradient) {
 *     gradient.totals[0] = 1;
 *     return totals[0];
 *   },
 * });
 * const forests = [new ForestBuilder().edge("S", { target: "a b" }).build()];
 * assert.equal((await evaluate(length, { forests, references: [["a"]], weights: {} })).value, 2);
 * ```
 */
export function ngramObjective(options: NgramObjectiveOptions): Objective {
  warnOfOptions("ngramObjective", options, { name: true, goal: true, order: true, evaluate: true });
  check(typeof options?.evaluate === "function", "{ name, evaluate(counts, gradient) }", options);
  const { name, goal = "maximize", order = BLEU_ORDER, evaluate } = options;
  checkChoice(goal, "goal", ["maximize", "minimize"]);
  checkInteger(order, "order", 1);
  const definition = { name, goal, order, evaluate };
  return {
    name,
    goal,
    terms: [{ kind: "forests", factor: 1, start: (size) => onlineSlopes(definition, size) }],
    bind: (data, binding) => bind(definition, data, binding),
  };
}
