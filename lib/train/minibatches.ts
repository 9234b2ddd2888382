import { check } from "../base/check.ts";
import { Resources } from "../base/resources.ts";
import { pick } from "../base/options.ts";
import { type Random, shuffled } from "../base/random.ts";
import { checkForest } from "../forest/forest.ts";
import { checkReferences } from "../metric/bleu.ts";
import {
  BIND_OPTIONS,
  type BindOptions,
  type BoundObjective,
  type DataSource,
  type Objective,
  type Slope,
} from "../objective/objective.ts";
import { Vocabulary } from "../text/vocabulary.ts";

/** An objective on a few sentences. Its cost does not grow with the features that they lack. */
export class Minibatch {
  /** For each of its features, the index among those of all the minibatches. */
  readonly featureMap: Int32Array;
  readonly #bound: BoundObjective;

  constructor(bound: BoundObjective, allFeatures: Vocabulary) {
    this.#bound = bound;
    this.featureMap = Int32Array.from(bound.featureNames, (name) => allFeatures.intern(name));
  }

  /** The gradient is in the order of `featureMap`. */
  evaluate(allWeights: Float64Array): Promise<Slope> {
    const { featureMap } = this;
    const weights = new Float64Array(featureMap.length).map((_, i) => allWeights[featureMap[i]]);
    return this.#bound.evaluate({ weights, scale: 1, temperature: 0 });
  }
}

export interface Minibatches extends Disposable {
  readonly batches: readonly Minibatch[];
  readonly featureNames: readonly string[];
}

/** Deals the sentences of each part of the data at random into minibatches of nearly equal size. */
export async function bindMinibatches(
  objective: Objective,
  data: DataSource,
  { batchSize, random }: { readonly batchSize: number; readonly random: Random },
  options: BindOptions,
): Promise<Minibatches> {
  let { memoryBudget = Infinity } = options;
  using resources = new Resources();
  const features = new Vocabulary();
  const batches: Minibatch[] = [];
  const parts = Symbol.iterator in data || Symbol.asyncIterator in data ? data : [data];
  for await (const part of parts) {
    check(Array.isArray(part?.forests), "forests as an array", part?.forests);
    part.forests.forEach(checkForest);
    if (part.references !== undefined) checkReferences(part.references, part.forests.length);
    const waiting = shuffled([...part.forests.keys()], random);
    for (let left = Math.ceil(waiting.length / batchSize); left > 0; left--) {
      const chosen = waiting.splice(-Math.ceil(waiting.length / left));
      const forests = chosen.map((i) => part.forests[i]);
      const references = part.references && chosen.map((i) => part.references![i]);
      // A minibatch is a few milliseconds of work, which workers would not shorten.
      const binding = { ...pick(options, BIND_OPTIONS), threads: 1, memoryBudget };
      const bound = resources.use(await objective.bind({ forests, references }, binding));
      batches.push(new Minibatch(bound, features));
      for (const { byteLength } of forests) memoryBudget = Math.max(0, memoryBudget - byteLength);
    }
  }
  const kept = resources.move();
  return { batches, featureNames: features.words, [Symbol.dispose]: () => kept[Symbol.dispose]() };
}
