// Sums and multiples of objectives. Weights are shared by name.
import { check } from "../base/check.ts";
import type { Random } from "../base/random.ts";
import { Resources } from "../base/resources.ts";
import { gather } from "../base/vector.ts";
import { Vocabulary } from "../text/vocabulary.ts";
import type { TrainingData } from "../forest/training_data.ts";
import { minibatchesOf, unionOf } from "./minibatch.ts";
import {
  type BindOptions,
  type BoundObjective,
  checkObjective,
  costSign,
  type DataSource,
  type Minibatch,
  type Objective,
  type Point,
  termsOf,
} from "./objective.ts";

interface Term {
  readonly objective: Objective;
  readonly factor: number;
}

/** A term, with its features placed among those of the sum. */
class BoundTerm {
  readonly #places: Int32Array;

  /** `temperatureShare` is how much of a point's temperature this term applies. */
  constructor(
    readonly bound: BoundObjective,
    readonly factor: number,
    readonly temperatureShare: number,
    features: Vocabulary,
  ) {
    this.#places = Int32Array.from(bound.featureNames, (name) => features.intern(name));
  }

  own(vector: Float64Array): Float64Array {
    return gather(this.#places, vector);
  }

  at({ weights, scale, temperature }: Point): Point {
    return { weights: this.own(weights), scale, temperature: this.temperatureShare * temperature };
  }

  addTo(sum: Float64Array, part: Float64Array, factor: number = this.factor): void {
    for (let i = 0; i < part.length; i++) sum[this.#places[i]] += factor * part[i];
  }

  /** The term's minibatches, on the sum's vectors. */
  deal(count: number, random: Random): Minibatch[] {
    const places = this.#places;
    const [ownWeights, ownSums] = [0, 1].map(() => new Float64Array(places.length));
    return minibatchesOf(this.bound, count, random).map(({ features, addGradient }) => ({
      features: features.map((id) => places[id]),
      addGradient: async (weights, sums) => {
        for (const id of features) [ownWeights[id], ownSums[id]] = [weights[places[id]], 0];
        await addGradient(ownWeights, ownSums);
        for (const id of features) sums[places[id]] += this.factor * ownSums[id];
      },
    }));
  }
}

/** An iterator would be used up by the first term that read it. */
async function rereadable(data: DataSource): Promise<DataSource> {
  if (!("next" in data)) return data;
  const batches = [];
  for await (const batch of data as AsyncIterable<TrainingData>) batches.push(batch);
  return batches;
}

function sumOf(
  terms: readonly BoundTerm[],
  featureNames: readonly string[],
): Omit<BoundObjective, typeof Symbol.dispose> {
  async function hessianTimes(point: Point, direction: Float64Array): Promise<Float64Array> {
    const product = new Float64Array(featureNames.length);
    for (const term of terms) {
      term.addTo(product, await term.bound.hessianTimes!(term.at(point), term.own(direction)));
    }
    return product;
  }

  async function featureUse(point: Point): Promise<Float64Array> {
    const use = new Float64Array(featureNames.length);
    for (const term of terms.filter(({ bound }) => bound.featureUse)) {
      term.addTo(use, await term.bound.featureUse!(term.at(point)), Math.abs(term.factor));
    }
    return use;
  }

  function deal(count: number, random: Random): Minibatch[] {
    const dealt = terms.map((term) => term.deal(count, random));
    return Array.from({ length: count }, (_, index) => ({
      features: unionOf(dealt.map((batches) => batches[index].features)),
      async addGradient(weights, sums) {
        for (const batches of dealt) await batches[index].addGradient(weights, sums);
      },
    }));
  }

  return {
    featureNames,
    size: Math.max(...terms.map(({ bound }) => bound.size ?? 0)),
    deal,
    async evaluate(point) {
      const sum = { value: 0, gradient: new Float64Array(featureNames.length), scaleGradient: 0 };
      for (const term of terms) {
        const { value, gradient, scaleGradient } = await term.bound.evaluate(term.at(point));
        sum.value += term.factor * value;
        sum.scaleGradient += term.factor * scaleGradient;
        term.addTo(sum.gradient, gradient);
      }
      return sum;
    },
    hessianTimes: terms.every(({ bound }) => bound.hessianTimes) ? hessianTimes : undefined,
    featureUse: terms.some(({ bound }) => bound.featureUse) ? featureUse : undefined,
  };
}

/** Those, such as a multiple of 0, that have no term to pass a temperature to. */
const withoutTemperature = new WeakSet<Objective>();

/** It has the first term's goal. */
function combination(name: string, terms: readonly Term[]): Objective {
  const { goal } = terms[0].objective;
  const readers = terms.filter(({ objective }) => !objective.hasOwnData);
  // A tuner's temperature rewards entropy once, however many terms there are and whatever their size.
  const annealed = readers.find(({ objective, factor }) =>
    factor !== 0 && !withoutTemperature.has(objective)
  );

  async function bind(given: DataSource, options: BindOptions): Promise<BoundObjective> {
    const data = readers.length > 1 ? await rereadable(given) : given;
    using resources = new Resources();
    const features = new Vocabulary();
    const bounds: BoundTerm[] = [];
    for (const term of terms) {
      const { objective, factor } = term;
      const share = term === annealed ? costSign(goal) * costSign(objective.goal) / factor : 0;
      const bound = resources.use(await objective.bind(data, options));
      bounds.push(new BoundTerm(bound, factor, share, features));
    }
    const kept = resources.move();
    return { ...sumOf(bounds, features.words), [Symbol.dispose]: () => kept[Symbol.dispose]() };
  }

  const online = terms.flatMap(({ objective, factor }) => termsOf(objective, factor));
  const combined = { name, goal, hasOwnData: readers.length === 0, terms: online, bind };
  if (annealed === undefined) withoutTemperature.add(combined);
  return combined;
}

/**
 * The sum of some objectives, with the goal of the first. One with the other goal is subtracted,
 * so that training improves them all.
 *
 * ```ts
 * import assert from "node:assert/strict";
 * import { entropy, evaluate, ForestBuilder } from "../../mod.ts";
 * const forests = [new ForestBuilder().edge("toss").edge("toss").build()];
 * const twice = addObjectives([entropy(), entropy()]);
 * assert.equal((await evaluate(twice, { forests, weights: {} })).value, 2 * Math.LN2);
 * ```
 */
export function addObjectives(objectives: readonly Objective[]): Objective {
  check(Array.isArray(objectives) && objectives.length > 0, "an array of objectives", objectives);
  objectives.forEach(checkObjective);
  const terms = objectives
    .map((objective) => ({ objective, factor: objective.goal === objectives[0].goal ? 1 : -1 }));
  const names = terms.map(({ objective, factor }) => `${factor > 0 ? "+" : "−"} ${objective.name}`);
  return combination(names.join(" ").slice("+ ".length), terms);
}

/**
 * An objective times a number. Its goal stays, so a negative factor rewards what it penalised.
 *
 * ```ts
 * import assert from "node:assert/strict";
 * import { entropy, evaluate, ForestBuilder } from "../../mod.ts";
 * const forests = [new ForestBuilder().edge("toss").edge("toss").build()];
 * const half = scaleObjective(entropy(), 0.5);
 * assert.equal((await evaluate(half, { forests, weights: {} })).value, Math.LN2 / 2);
 * ```
 */
export function scaleObjective(objective: Objective, factor: number): Objective {
  checkObjective(objective);
  check(Number.isFinite(factor), "a finite factor", factor);
  const name = / [+\u2212] /.test(objective.name) ? `(${objective.name})` : objective.name;
  return combination(`${factor} × ${name}`, [{ objective, factor }]);
}
