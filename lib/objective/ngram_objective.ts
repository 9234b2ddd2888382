// Pauls et al.'s recipe: any differentiable function of expected n-gram counts. By the chain rule
// its gradient is one covariance, so it takes one sweep for the counts and one for the gradient.
import { check, checkChoice, checkInteger } from "../base/check.ts";
import { RUN_OPTIONS } from "../base/run.ts";
import { pick, warnOfOptions } from "../base/options.ts";
import { BLEU_ORDER, closestLength } from "../metric/bleu.ts";
import { runJob } from "../parallel/pool.ts";
import { type Counted, countJob } from "./count_job.ts";
import {
  type BindOptions,
  type BoundObjective,
  costSign,
  type DataSource,
  type Goal,
  type Objective,
} from "./objective.ts";
import { indexReferences, withReferences } from "../metric/reference_ngrams.ts";
import { Sweeps } from "./sweeps.ts";

/** Numbers that go with one sentence's n-grams. */
export interface SentenceVector {
  /** For all n-grams together, of order 1 and up. */
  readonly totals: Float64Array;
  /** For each of the sentence's `ngrams`. */
  readonly counts: Float64Array;
}

/** One sentence's expected counts. */
export interface SentenceCounts extends SentenceVector {
  /** The n-grams that are both in a reference and in the forest. */
  readonly ngrams: readonly string[];
  /** How many words each has. */
  readonly orders: Int32Array;
  /** Each one's largest count in any one reference. */
  readonly limits: Float64Array;
  /** The length of each reference. */
  readonly referenceLengths: readonly number[];
}

/** Numbers that go with a corpus's n-grams. Index 0 is for unigrams. */
export interface CorpusVector<Sentence> {
  /** For Cₙ clipped: the expected counts of reference n-grams, each cut off at its limit. */
  readonly matches: Float64Array;
  /** For Cₙ: the expected number of n-grams. */
  readonly totals: Float64Array;
  /** For each sentence, where the corpus's sums are not enough. */
  readonly sentences: readonly Sentence[];
}

/** A corpus's expected counts. */
export interface ExpectedCounts extends CorpusVector<SentenceCounts> {
  /** The sum of the reference lengths that are closest to each sentence's expected length. */
  readonly referenceLength: number;
}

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

type Description = Omit<Counted, "arrays" | "ngrams"> & { readonly references: readonly string[] };

function viewsOf(
  slots: Float64Array,
  sizes: readonly Description[],
  order: number,
): SentenceVector[] {
  let end = 0;
  return sizes.map(({ ids }) => ({
    totals: slots.subarray(end, end += order),
    counts: slots.subarray(end, end += ids.length),
  }));
}

function describe(view: SentenceVector, sentence: Description): SentenceCounts {
  const { ids, orders, limits, referenceLengths, references } = sentence;
  let ngrams: string[] | undefined;
  return {
    ...view,
    orders,
    limits,
    referenceLengths,
    get ngrams(): string[] {
      if (ngrams !== undefined) return ngrams;
      const { index } = indexReferences(references, view.totals.length);
      return ngrams = Array.from(ids, (id) => index.text(id));
    },
  };
}

function sumCounts(sentences: readonly SentenceCounts[], order: number): ExpectedCounts {
  const matches = new Float64Array(order);
  const sums = new Float64Array(order);
  let referenceLength = 0;
  for (const { totals, counts, orders, limits, referenceLengths } of sentences) {
    for (let n = 0; n < order; n++) sums[n] += totals[n];
    for (let i = 0; i < counts.length; i++) {
      matches[orders[i] - 1] += Math.min(counts[i], limits[i]);
    }
    referenceLength += closestLength(referenceLengths, totals[0]);
  }
  return { matches, totals: sums, referenceLength, sentences };
}

/** Overwrites each expected count with the objective's derivative in it. */
function chain(sentences: readonly SentenceCounts[], gradient: CorpusVector<SentenceVector>): void {
  sentences.forEach(({ totals, counts, orders, limits }, sentence) => {
    const own = gradient.sentences[sentence];
    for (let n = 0; n < totals.length; n++) totals[n] = own.totals[n] + gradient.totals[n];
    for (let i = 0; i < counts.length; i++) {
      // At the limit itself, Pauls et al. take the side that is not clipped.
      counts[i] = own.counts[i] + Number(counts[i] <= limits[i]) * gradient.matches[orders[i] - 1];
    }
  });
}

async function bind(
  definition: Required<NgramObjectiveOptions>,
  data: DataSource,
  options: BindOptions,
): Promise<BoundObjective> {
  const { name, goal, order } = definition;
  const descriptions: Description[] = [];
  const sweeps = await Sweeps.over(data, async (batch) => {
    const inputs = withReferences(batch);
    const context = { order, maxEdges: options.maxEdges };
    const counted = await runJob(countJob, { ...pick(options, RUN_OPTIONS), context, inputs });
    counted.forEach(({ ids, orders, limits, referenceLengths }, i) =>
      descriptions.push({ ids, orders, limits, referenceLengths, references: inputs[i].references })
    );
    return counted;
  }, options);
  const sentences = viewsOf(sweeps.slots, descriptions, order)
    .map((view, i) => describe(view, descriptions[i]));
  const ownDerivatives = new Float64Array(sweeps.slots.length);
  const ownViews = viewsOf(ownDerivatives, descriptions, order);
  return {
    featureNames: sweeps.featureNames,
    async evaluate(point) {
      const entropyFactor = -costSign(goal) * point.temperature;
      const entropyTerm = await sweeps.counts(point, entropyFactor);
      ownDerivatives.fill(0);
      const gradient = {
        matches: new Float64Array(order),
        totals: new Float64Array(order),
        sentences: ownViews,
      };
      const value = definition.evaluate(sumCounts(sentences, order), gradient);
      if (!Number.isFinite(value)) check(false, `${name} to return a finite number`, value);
      chain(sentences, gradient);
      return { ...await sweeps.gradient(point, entropyFactor), value: value + entropyTerm };
    },
    [Symbol.dispose]: () => sweeps[Symbol.dispose](),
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
  return {
    name,
    goal,
    bind: (data, binding) => bind({ name, goal, order, evaluate }, data, binding),
  };
}
