import { InputError, quote } from "../base/errors.ts";
import { FloatList, IntList } from "../base/lists.ts";
import { PairTable } from "../base/pair_table.ts";
import { warn, type WarningOptions } from "../base/run.ts";
import { Vocabulary } from "../text/vocabulary.ts";
import { canonicalSpelling, MARKERS, type NgramLevel, type Ngrams } from "./ngrams.ts";

/** What a marker that the model leaves out scores, as in KenLM. */
const MISSING_MARKER = -100;

class GrowingLevel {
  readonly prefix = new IntList();
  readonly lastWord = new IntList();
  readonly log10Probability = new FloatList();
  readonly log10BackOff = new FloatList();
  readonly #indices = new PairTable();

  /** The index of an n-gram. A new one has no probability yet. */
  intern(prefix: number, word: number): number {
    const index = this.#indices.intern(prefix, word, this.prefix.length);
    if (index < this.prefix.length) return index;
    this.prefix.push(prefix);
    this.lastWord.push(word);
    this.log10Probability.push(NaN);
    this.log10BackOff.push(0);
    return index;
  }

  finish(isHighest: boolean): NgramLevel {
    return {
      prefix: this.prefix.view(),
      lastWord: this.lastWord.view(),
      log10Probability: new Float32Array(this.log10Probability.view()),
      log10BackOff: isHighest ? new Float32Array(0) : new Float32Array(this.log10BackOff.view()),
    };
  }
}

/** Gathers n-grams, unigrams first, and adds the prefixes that pruning has removed. */
export class NgramBuilder {
  readonly #vocabulary = new Vocabulary(MARKERS);
  readonly #levels: GrowingLevel[];

  constructor(order: number) {
    this.#levels = Array.from({ length: order }, () => new GrowingLevel());
    MARKERS.forEach((_, word) => this.#levels[0].intern(0, word));
  }

  /** Returns false, and changes nothing, if the n-gram has been added before. */
  add(words: readonly string[], log10Probability: number, log10BackOff: number): boolean {
    const last = words.length - 1;
    if (last === 0) this.#vocabulary.intern(canonicalSpelling(words[0]));
    let index = last === 0 ? 0 : this.#wordId(words[0]);
    for (let i = Math.min(1, last); i <= last; i++) {
      index = this.#levels[i].intern(index, this.#wordId(words[i]));
    }
    const level = this.#levels[last];
    if (!Number.isNaN(level.log10Probability.data[index])) return false;
    level.log10Probability.data[index] = log10Probability;
    level.log10BackOff.data[index] = log10BackOff;
    return true;
  }

  finish(options: WarningOptions): Ngrams {
    const levels = this.#levels.map((level, i, all) => level.finish(i === all.length - 1));
    MARKERS.forEach((marker, word) => {
      if (!Number.isNaN(levels[0].log10Probability[word])) return;
      levels[0].log10Probability[word] = MISSING_MARKER;
      warn(options, `the model has no ${marker}, which gets log10 probability ${MISSING_MARKER}`);
    });
    return { words: this.#vocabulary.words, levels };
  }

  #wordId(word: string): number {
    const id = this.#vocabulary.find(canonicalSpelling(word));
    if (id < 0) throw new InputError(`expected a word listed as a 1-gram, found ${quote(word)}`);
    return id;
  }
}
