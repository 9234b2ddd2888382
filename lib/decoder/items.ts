import { FloatList, IntList } from "../base/lists.ts";
import { SequenceTable } from "../base/sequence_table.ts";
import { BoundaryJoiner, LEFT, NO_WORD, RIGHT } from "../forest/boundary.ts";
import { EMPTY_CONTEXT, type LmScorer } from "../lm/language_model.ts";
import { BLEU_ORDER } from "../metric/bleu.ts";
import type { Cell } from "./chart.ts";
import type { RuleCache } from "./rule_cache.ts";

const UNPREPARED = -1;

/**
 * The nodes of a forest under construction: cells, split by their boundary words. An item's score
 * counts its first words as if nothing came before them, and each edge above corrects that.
 */
export class Items {
  /** Each item's best score. */
  readonly scores: FloatList = new FloatList();
  readonly cellIds: IntList = new IntList();
  /** The language model's state after the rule last given to `scoreWords`. */
  lastState: number = EMPTY_CONTEXT;
  readonly #cache: RuleCache;
  readonly #lm: LmScorer | undefined;
  /** How many of an item's first words depend on what comes before. */
  readonly #reach: number;
  readonly #joiner: BoundaryJoiner;
  readonly #keys = new SequenceTable();
  readonly #endStates = new IntList();
  /** Where each item's opening starts in the three lists below, once an edge has needed it. */
  readonly #openings = new IntList();
  /** The first words, ended by NO_WORD. Beside each, the item's own state before it and score. */
  readonly #openingWords = new IntList();
  readonly #openingStates = new IntList();
  readonly #openingScores = new FloatList();

  constructor(cache: RuleCache, lm: LmScorer | undefined, lmOrder: number) {
    this.#cache = cache;
    this.#lm = lm;
    this.#reach = lmOrder - 1;
    // BLEU needs three words of context, even where the language model would do with fewer.
    this.#joiner = new BoundaryJoiner(lm ? Math.max(lmOrder, BLEU_ORDER) - 1 : 0);
    this.clear();
  }

  clear(): void {
    this.#keys.clear();
    this.scores.length =
      this.cellIds.length =
      this.#endStates.length =
      this.#openings.length =
        0;
    this.#openingWords.length = this.#openingStates.length = this.#openingScores.length = 0;
    // Opening 0 serves every item that starts the sentence, and so has nothing to correct.
    this.#pushOpening(NO_WORD, this.#lm?.sentenceStart ?? EMPTY_CONTEXT, 0);
  }

  /** The language model's feature on an edge: its rule's words, and its tails' corrections. */
  scoreWords(head: Cell, rule: number, tails: Int32Array): number {
    const lm = this.#lm;
    if (lm === undefined) return 0;
    const { table, lmWords } = this.#cache;
    const symbols = table.symbols.data;
    let score = 0;
    lm.state = head.startsSentence ? lm.sentenceStart : EMPTY_CONTEXT;
    const end = table.firstSymbol.data[rule + 1];
    for (let i = table.firstSymbol.data[rule]; i < end; i++) {
      const symbol = symbols[i];
      score += symbol >= 0 ? lm.advance(lmWords.data[symbol]) : this.#correct(lm, tails[~symbol]);
    }
    if (head.isRoot) score += lm.advance(lm.sentenceEnd);
    this.lastState = lm.state;
    return score;
  }

  /** The item that an edge leads to, which is made if it is new. */
  intern(head: Cell, rule: number, tails: Int32Array, arity: number, endState: number): number {
    const { firstSymbol, symbols } = this.#cache.table;
    const joiner = this.#joiner;
    const { key } = joiner;
    for (let k = 0; k < arity; k++) joiner.tailOffsets[k] = tails[k] * key.length + 1;
    const sides = head.isRoot ? 0 : head.startsSentence ? RIGHT : LEFT | RIGHT;
    const pool = this.#keys.items.data;
    joiner.join(symbols.data, firstSymbol.data[rule], firstSymbol.data[rule + 1], pool, sides);
    key[0] = head.id;
    const item = this.#keys.intern(key, key.length);
    if (item === this.scores.length) {
      this.scores.push(-Infinity);
      this.cellIds.push(head.id);
      this.#endStates.push(endState);
      this.#openings.push(head.startsSentence ? 0 : UNPREPARED);
    }
    return item;
  }

  /** Reads past an item, and returns how much its context changes its score. */
  #correct(lm: LmScorer, item: number): number {
    if (lm.state === EMPTY_CONTEXT) {
      lm.state = this.#endStates.data[item];
      return 0;
    }
    if (this.#openings.data[item] === UNPREPARED) this.#prepare(lm, item);
    const words = this.#openingWords.data;
    const states = this.#openingStates.data;
    let change = 0;
    // Once the state is the one that the item reached by itself, the rest scores as it did then.
    for (let at = this.#openings.data[item]; lm.state !== states[at]; at++) {
      if (words[at] === NO_WORD) return change;
      change += lm.advance(words[at]) - this.#openingScores.data[at];
    }
    lm.state = this.#endStates.data[item];
    return change;
  }

  #prepare(lm: LmScorer, item: number): void {
    const context = lm.state;
    const keys = this.#keys.items.data;
    const left = item * this.#joiner.key.length + 1;
    this.#openings.data[item] = this.#openingWords.length;
    lm.state = EMPTY_CONTEXT;
    for (let k = 0; k < this.#reach && keys[left + k] !== NO_WORD; k++) {
      const word = this.#cache.lmWords.data[keys[left + k]];
      this.#pushOpening(word, lm.state, lm.advance(word));
    }
    this.#pushOpening(NO_WORD, lm.state, 0);
    lm.state = context;
  }

  #pushOpening(word: number, stateBefore: number, score: number): void {
    this.#openingWords.push(word);
    this.#openingStates.push(stateBefore);
    this.#openingScores.push(score);
  }
}
