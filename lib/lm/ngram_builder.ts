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
  #latest = -1;

  /** Adds an n-gram that has no probability yet. */
  push(prefix: number, word: number): void {
    this.prefix.push(prefix);
    this.lastWord.push(word);
    this.log10Probability.push(NaN);
    this.log10BackOff.push(0);
  }

  /** The index of an n-gram, which is added if it is new. */
  intern(prefix: number, word: number): number {
    // In a sorted file, neighbouring lines share their prefixes.
    const latest = this.#latest;
    if (latest >= 0 && this.prefix.data[latest] === prefix && this.lastWord.data[latest] === word) {
      return latest;
    }
    this.#latest = this.#indices.intern(prefix, word, this.prefix.length);
    if (this.#latest === this.prefix.length) this.push(prefix, word);
    return this.#latest;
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

/** Gathers n-grams, and adds the prefixes that pruning has removed. */
export class NgramBuilder {
  readonly #vocabulary = new Vocabulary(MARKERS);
  readonly #levels: GrowingLevel[];

  constructor(order: number) {
    this.#levels = Array.from({ length: order }, () => new GrowingLevel());
    MARKERS.forEach((_, word) => this.#levels[0].push(0, word));
  }

  /** The id of a word, which is added if it is new. */
  addWord(word: string): number {
    const id = this.#vocabulary.intern(canonicalSpelling(word));
    if (id === this.#levels[0].prefix.length) this.#levels[0].push(0, id);
    return id;
  }

  wordId(word: string): number {
    const id = this.#vocabulary.find(canonicalSpelling(word));
    if (id < 0) throw new InputError(`expected a word listed as a 1-gram, found ${quote(word)}`);
    return id;
  }

  /** Returns false, and changes nothing, if the n-gram has been added before. */
  add(words: Int32Array, log10Probability: number, log10BackOff: number): boolean {
    let index = words[0];
    for (let i = 1; i < words.length; i++) index = this.#levels[i].intern(index, words[i]);
    const level = this.#levels[words.length - 1];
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
}
