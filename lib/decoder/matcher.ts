// Matches the grammar's source sides against spans, as the dotted rules of CKY+ do.
import { InputError } from "../base/errors.ts";
import { IntList } from "../base/lists.ts";
import { lookUpPair } from "../base/pair_table.ts";
import type { Weights } from "../forest/weights.ts";
import { type Grammar, TRIE_ROOT } from "../grammar/grammar.ts";
import { Vocabulary } from "../text/vocabulary.ts";
import { CELL_FIELDS, Chart, NONE, type RuleRange } from "./chart.ts";
import { scoreOf } from "./lattice_source.ts";
import type { SourceStep } from "./source.ts";

const { LABEL, CELL } = CELL_FIELDS;

// A match is the start of some source sides, over a span. These are the fields of its record.
const PREFIX = 0;
const LAST_TAIL = 1;
/** The match that was extended by the last tail. */
const BEFORE_TAIL = 2;
const PATH = 3;
/** The label that it was last extended by, and the prefix that this led to. */
const LAST_LABEL = 4;
const AFTER_LABEL = 5;
const MATCH = 6;
/** Has matched nothing yet. */
const EMPTY_MATCH = 0;

// Matches and cells are made span by span, so a span's record has only where its own start.
const FIRST_MATCH = 0;
const FIRST_CELL = 1;
const SPAN = 2;

export interface MatchLimits {
  readonly maxSpan: number;
  readonly maxEdges: number;
  readonly weights: Weights;
}

const sourceVocabularies = new WeakMap<Grammar, Vocabulary>();

/** Spans are opened in the order of their ends, and the narrowest first. */
export class Matcher {
  readonly #trie: Int32Array;
  readonly #words: Vocabulary;
  readonly #limits: MatchLimits;
  readonly #matches = new IntList();
  readonly #spans = new IntList();
  /** The number of the narrowest span that ends at each position. */
  readonly #firstSpan = new IntList();
  /** Where the widest starts, not counting one from the very start that is wider than the limit. */
  readonly #earliest = new IntList();
  readonly #wordIds = new IntList();
  #chart = new Chart([]);

  constructor(grammar: Grammar, limits: MatchLimits) {
    this.#trie = grammar.trie;
    this.#words = sourceVocabularies.get(grammar) ?? new Vocabulary(grammar.sourceWords);
    sourceVocabularies.set(grammar, this.#words);
    this.#limits = limits;
  }

  get matchCount(): number {
    return this.#matches.length / MATCH | 0;
  }

  clear(chart: Chart): void {
    this.#chart = chart;
    this.#matches.length =
      this.#spans.length =
      this.#firstSpan.length =
      this.#earliest.length =
        0;
    this.#add(TRIE_ROOT, NONE, NONE, 0);
    // Span 0 is empty, and stands for any that is never opened.
    this.#pushSpan();
    this.#firstSpan.push(1);
    this.#earliest.push(0);
  }

  /** Moves on to the spans that end at a position, and returns where the widest starts. */
  reach(end: number): number {
    const { source } = this.#chart;
    this.#firstSpan.push(this.#spans.length / SPAN | 0);
    this.#wordIds.length = 0;
    for (const { word } of source.stepsInto[end]) this.#wordIds.push(this.#words.find(word));
    let start = source.sentence ? Math.max(0, end - this.#limits.maxSpan) : 0;
    while (start < end && !this.#fits(start, end)) start++;
    this.#earliest.push(start);
    return start;
  }

  /** Matches the span's last words. Returns false for one that no rule may cover. After the widest,
   * the span from the very start may be opened, whatever its width. */
  open(start: number, end: number): boolean {
    this.#pushSpan();
    if (start >= this.#earliest.data[end] && !this.#fits(start, end)) return false;
    const steps = this.#chart.source.stepsInto[end];
    for (let i = 0; i < steps.length; i++) {
      const step = steps[i];
      const word = this.#wordIds.data[i];
      if (word < 0 || step.from < start) continue;
      if (step.from === start) {
        this.#takeStep(EMPTY_MATCH, step, word);
        continue;
      }
      const span = this.spanAt(start, step.from);
      const last = this.#firstMatch(span + 1);
      for (let match = this.#firstMatch(span); match < last; match++) {
        this.#takeStep(match, step, word);
      }
    }
    return true;
  }

  /** Matches source sides that end in a cell within the open span. */
  matchCells(start: number, end: number): void {
    for (let split = start + 1; split < end; split++) {
      const left = this.spanAt(start, split);
      const right = this.spanAt(split, end);
      const lastMatch = this.#firstMatch(left + 1);
      const lastCell = this.firstCell(right + 1);
      for (let cell = this.firstCell(right); cell < lastCell; cell++) {
        for (let match = this.#firstMatch(left); match < lastMatch; match++) {
          this.#takeCell(match, cell);
        }
      }
    }
  }

  /** Matches source sides that start with a cell over the whole of the open span. */
  startWith(cell: number): void {
    this.#takeCell(EMPTY_MATCH, cell);
  }

  /** Ends the spans of one position. */
  close(): void {
    this.#pushSpan();
  }

  spanAt(start: number, end: number): number {
    const earliest = this.#earliest.data[end];
    if (start > 0 && start < earliest) return 0;
    return this.#firstSpan.data[end] + end - 1 - Math.max(start, earliest - 1);
  }

  /** A span's cells run from `firstCell(span)` up to `firstCell(span + 1)`. */
  firstCell(span: number): number {
    return this.#spans.data[span * SPAN + FIRST_CELL];
  }

  prefixOf(match: number): number {
    return this.#matches.data[match * MATCH + PREFIX];
  }

  /** The prefix that is one word, or the empty one, which has no rules. */
  prefixOfWord(word: string): number {
    const id = this.#words.find(word);
    return id < 0 ? TRIE_ROOT : Math.max(TRIE_ROOT, lookUpPair(this.#trie, TRIE_ROOT, id));
  }

  /** A match of one word that the grammar need not have. It is extended no further. */
  matchAlone(step: SourceStep): number {
    this.#add(NONE, NONE, NONE, this.#extendPath(0, step));
    return this.matchCount - 1;
  }

  addBundle(head: number, rules: RuleRange, match: number): void {
    const matches = this.#matches.data;
    const { tails } = this.#chart;
    let arity = 0;
    for (let at = match; matches[at * MATCH + LAST_TAIL] !== NONE; arity++) {
      at = matches[at * MATCH + BEFORE_TAIL];
    }
    const first = tails.extend(arity);
    for (let at = match; arity > 0; at = matches[at * MATCH + BEFORE_TAIL]) {
      tails.data[first + --arity] = matches[at * MATCH + LAST_TAIL];
    }
    this.#chart.endBundle(head, rules, matches[match * MATCH + PATH]);
  }

  #fits(start: number, end: number): boolean {
    const width = this.#chart.source.width(start, end);
    return width <= this.#limits.maxSpan && width !== Infinity;
  }

  #firstMatch(span: number): number {
    return this.#spans.data[span * SPAN + FIRST_MATCH];
  }

  #pushSpan(): void {
    this.#spans.push(this.matchCount);
    this.#spans.push(this.#chart.cellCount);
  }

  #takeStep(match: number, step: SourceStep, word: number): void {
    const matches = this.#matches.data;
    const record = match * MATCH;
    const prefix = lookUpPair(this.#trie, matches[record + PREFIX], word);
    if (prefix < 0) return;
    const path = this.#extendPath(matches[record + PATH], step);
    this.#add(prefix, matches[record + LAST_TAIL], matches[record + BEFORE_TAIL], path);
  }

  #takeCell(match: number, cell: number): void {
    const matches = this.#matches.data;
    const record = match * MATCH;
    const label = this.#chart.cells.data[cell * CELL + LABEL];
    if (matches[record + LAST_LABEL] !== label) {
      matches[record + LAST_LABEL] = label;
      matches[record + AFTER_LABEL] = lookUpPair(this.#trie, matches[record + PREFIX], ~label);
    }
    const prefix = matches[record + AFTER_LABEL];
    if (prefix >= 0) this.#add(prefix, cell, match, matches[record + PATH]);
  }

  #extendPath(before: number, { features }: SourceStep): number {
    if (features === undefined) return before;
    const { paths } = this.#chart;
    const { maxEdges, weights } = this.#limits;
    if (paths.length > maxEdges) {
      throw new InputError(
        `the rules match over ${maxEdges} paths of the lattice; prune it, ` +
          "or raise --max-edges (maxEdges)",
      );
    }
    const score = paths[before].score + scoreOf(features, weights);
    return paths.push({ before, features, score }) - 1;
  }

  #add(prefix: number, lastTail: number, beforeTail: number, path: number): void {
    const record = this.#matches.extend(MATCH);
    const matches = this.#matches.data;
    matches[record + PREFIX] = prefix;
    matches[record + LAST_TAIL] = lastTail;
    matches[record + BEFORE_TAIL] = beforeTail;
    matches[record + PATH] = path;
    matches[record + LAST_LABEL] = NONE;
  }
}
