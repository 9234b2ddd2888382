// The probability that a reference has an n-gram. Untrained, it follows the votes. Training adds a
// logistic regression, which learns whom to believe, and which words and marks references prefer.
import { BLEU_ORDER } from "../metric/bleu.ts";
import { type Weights, weightVector } from "../forest/weights.ts";
import { Vocabulary } from "../text/vocabulary.ts";
import { NO_SITE, type Sites } from "./lattice.ts";
import { NO_NGRAM, type Votes } from "./votes.ts";

/** Each order of n-gram has its own weight for each of these. */
const MEASURES = [
  "bias",
  "vote",
  "share",
  "near",
  "voters",
  "unseen",
  "prefix",
  "suffix",
  "middle",
  "repeats",
  "near-repeats",
  "agreement",
  "agreed-share",
  "weakest-word",
  "lone-word",
];
const MEASURE_NAMES = Array.from(
  { length: BLEU_ORDER },
  (_, n) => MEASURES.map((name) => `${n + 1}-gram:${name}`),
).flat();

/** A system is trusted in general, where few others agree with it, and on long n-grams. */
const SYSTEM_SUFFIXES = ["", ":alone", ":long"];

/** The untrained probabilities of an n-gram that no output has, and of one that all have. */
const LEAST_PROBABILITY = 0.01;
const MOST_PROBABILITY = 0.8;

export function logistic(score: number): number {
  return 1 / (1 + Math.exp(-score));
}

/** The features of one input's sites. It keeps none of the outputs' text. */
export class SiteFeatures {
  /** Such as "2-gram:share", "system:0", "word:the" and "mark:„". */
  readonly names: readonly string[];
  readonly #sites: Sites;
  readonly #shares: Float32Array;
  readonly #repeats: Float32Array;
  /** The features of the systems that have a site's n-gram run from `#firstHolder[site]`. */
  readonly #firstHolder: Int32Array;
  readonly #holders: Int32Array;
  readonly #absent: readonly number[];
  readonly #voterCount: number;
  readonly #agreement: number;
  readonly #wordFeatures: number[][] = [];
  readonly #measures = new Float64Array(MEASURES.length);

  /** Samples of one model are alike, so that only systems have features `bySystem`. */
  constructor(votes: Votes, sites: Sites, { bySystem }: { readonly bySystem: boolean }) {
    const { voters, absent, shares, counts, holders: { first, items } } = votes;
    const names = new Vocabulary(MEASURE_NAMES);
    const featureOf = (system: number): number =>
      bySystem ? SYSTEM_SUFFIXES.map((suffix) => names.intern(`system:${system}${suffix}`))[0] : -1;
    const voterFeatures = voters.map(({ system }) => featureOf(system));
    const count = sites.ngram.length;
    [this.#shares, this.#repeats] = [new Float32Array(count), new Float32Array(count)];
    this.#firstHolder = new Int32Array(count + 1);
    const holders: number[] = [];
    sites.ngram.forEach((id, site) => {
      if (id !== NO_NGRAM) {
        this.#shares[site] = shares[id];
        this.#repeats[site] = 1 - 1 / counts[id];
        for (let i = first[id]; i < first[id + 1]; i++) holders.push(voterFeatures[items[i]]);
      }
      this.#firstHolder[site + 1] = holders.length;
    });
    for (const id of sites.lastWord) {
      this.#wordFeatures[id] ??= wordFeatures(votes.index.vocabulary.words[id])
        .map((name) => names.intern(name));
    }
    this.#sites = sites;
    this.#holders = Int32Array.from(bySystem ? holders : []);
    this.#absent = bySystem ? absent.map(featureOf) : [];
    this.#voterCount = voters.length;
    this.#agreement = voters.reduce((sum, { weight, agreement }) => sum + weight * agreement, 0);
    this.names = names.words;
  }

  /** About how many features all the sites have together. */
  get size(): number {
    return MEASURES.length * this.#shares.length + SYSTEM_SUFFIXES.length * this.#holders.length;
  }

  /** The untrained log odds. Half of a vote is for having the n-gram, and half for its place. */
  startingScore(site: number): number {
    const vote = (this.#shares[site] + this.#sites.nearShare[site]) / 2;
    const probability = LEAST_PROBABILITY + (MOST_PROBABILITY - LEAST_PROBABILITY) * vote;
    return Math.log(probability / (1 - probability));
  }

  /** Visits each feature by its place in `names`. A word's may come more than once. */
  forEach(site: number, visit: (feature: number, value: number) => void): void {
    const { order, prefix, lastWord } = this.#sites;
    const measures = this.#measure(site);
    for (let i = 0; i < measures.length; i++) {
      if (measures[i] !== 0) visit(order[site] * measures.length + i, measures[i]);
    }
    const end = Math.min(this.#firstHolder[site + 1], this.#holders.length);
    const [rarity, length] = [2 * (1 - this.#shares[site]) ** 3, order[site] / 1.5 - 1];
    for (let i = this.#firstHolder[site]; i < end; i++) {
      visit(this.#holders[i], 1);
      visit(this.#holders[i] + 1, rarity);
      visit(this.#holders[i] + 2, length);
    }
    // A system that gave nothing is taken to vote as the others do.
    for (const feature of this.#absent) visit(feature, this.#shares[site]);
    for (let part = site; part !== NO_SITE; part = prefix[part]) {
      for (const feature of this.#wordFeatures[lastWord[part]]) visit(feature, 1);
    }
  }

  /** Each site's probability. */
  probabilities(weights: Weights): Float64Array {
    const vector = weightVector(weights, this.names);
    const isTrained = vector.some((weight) => weight !== 0);
    let score = 0;
    const add = (feature: number, value: number): void => void (score += vector[feature] * value);
    return new Float64Array(this.#shares.length).map((_, site) => {
      score = this.startingScore(site);
      if (isTrained) this.forEach(site, add);
      return logistic(score);
    });
  }

  /** In the order of MEASURES. Roots spread out the small shares, where most n-grams are. */
  #measure(site: number): Float64Array {
    const { prefix, suffix, nearShare } = this.#sites;
    const [shares, measures] = [this.#shares, this.#measures];
    const middle = prefix[site] === NO_SITE ? NO_SITE : suffix[prefix[site]];
    measures[0] = 1;
    measures[1] = this.startingScore(site) / 4;
    measures[2] = shares[site];
    measures[3] = Math.sqrt(nearShare[site]);
    measures[4] = (this.#firstHolder[site + 1] - this.#firstHolder[site]) / this.#voterCount;
    measures[5] = Number(shares[site] === 0);
    measures[6] = prefix[site] === NO_SITE ? 0 : Math.sqrt(shares[prefix[site]]);
    measures[7] = suffix[site] === NO_SITE ? 0 : Math.sqrt(shares[suffix[site]]);
    measures[8] = middle === NO_SITE ? 0 : Math.sqrt(shares[middle]);
    measures[9] = this.#repeats[site];
    measures[10] = this.#repeats[site] * nearShare[site];
    measures[11] = this.#agreement;
    measures[12] = this.#agreement * shares[site];
    let [weakest, hasLoneWord] = [1, false];
    for (let part = site; part !== NO_SITE; part = prefix[part]) {
      let word = part;
      while (suffix[word] !== NO_SITE) word = suffix[word];
      weakest = Math.min(weakest, nearShare[word]);
      hasLoneWord ||= this.#firstHolder[word + 1] - this.#firstHolder[word] === 1;
    }
    measures[13] = Math.sqrt(weakest);
    measures[14] = Number(hasLoneWord);
    return measures;
  }
}

/** The word, and the marks that 13a leaves attached to it, such as curly quotes. */
function wordFeatures(word: string): string[] {
  const marks = new Set(word.match(/\p{P}/gu));
  return [`word:${word}`, ...Array.from(marks, (mark) => `mark:${mark}`)];
}
