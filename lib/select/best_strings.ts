import type { Derivation } from "../forest/derivation.ts";
import type { Forest } from "../forest/forest.ts";
import { LazyKBest } from "../forest/lazy_k_best.ts";
import { edgeScores } from "../forest/scores.ts";
import type { Weights } from "../forest/weights.ts";
import { BLEU_ORDER } from "../metric/bleu.ts";
import { NgramBags } from "./ngram_bags.ts";

/** A forest's distinct strings by model score, found once for all the rules that ask for some. */
export class BestStrings {
  readonly forest: Forest;
  readonly weights: Weights;
  #search?: LazyKBest;
  #unseen?: Iterator<number>;
  readonly #trees: number[] = [];

  constructor(forest: Forest, weights: Weights) {
    this.forest = forest;
    this.weights = weights;
  }

  get #ranking(): LazyKBest {
    return this.#search ??= new LazyKBest(this.forest, edgeScores(this.forest, this.weights), true);
  }

  /** The score of the best derivation of each of the k best strings. */
  scores(k: number): number[] {
    return this.#best(k).map((tree) => this.#ranking.score(tree));
  }

  /** The n-grams of the k best strings, for BLEU. */
  bags(k: number): NgramBags {
    const bags = new NgramBags(BLEU_ORDER);
    for (const word of this.forest.words) bags.index.vocabulary.intern(word);
    for (const tree of this.#best(k)) bags.add(this.#ranking.trees.words(tree));
    return bags;
  }

  /** One of the strings found so far. */
  text(rank: number): string {
    return this.#ranking.trees.text(this.#trees[rank]);
  }

  /** Its best derivation. */
  derivation(rank: number): Derivation {
    return this.#ranking.describe(this.#trees[rank]);
  }

  #best(k: number): number[] {
    while (this.#trees.length < k) {
      const { done, value } = (this.#unseen ??= this.#ranking[Symbol.iterator]()).next();
      if (done) break;
      this.#trees.push(value);
    }
    return this.#trees.slice(0, k);
  }
}
