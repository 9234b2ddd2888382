// CKY with dotted rules, for grammars of any arity and any labels (Chiang 2007).
import { LEFT, RIGHT } from "../forest/boundary.ts";
import { type Grammar, unaryDepths } from "../grammar/grammar.ts";
import { CELL_FIELDS, type Chart, NONE, type Parser, type RuleRange } from "./chart.ts";
import { Matcher, type MatchLimits } from "./matcher.ts";
import type { RuleCache } from "./rule_cache.ts";

const { LABEL, CELL } = CELL_FIELDS;

export const GLUE = "Glue";

/**
 * The rules that Hiero adds to a grammar's own. If the grammar has the goal among its labels, those
 * that are not asked for or ruled out are added only for a sentence that has no parse without them.
 */
export interface GlueOptions {
  /** The label of a whole translation. The default is "S". */
  readonly goal?: string;
  /** The labels that glue rules join from left to right, such as `["X"]`. The default is all. */
  readonly glue?: readonly string[];
  /** Whether a word may be copied. The default is true. */
  readonly passThrough?: boolean;
}

/** The added rules of one try at parsing. */
interface Additions {
  readonly glues: boolean;
  readonly passesThrough: boolean;
}

function additionsToTry(options: GlueOptions, grammarHasGoal: boolean): Additions[] {
  const { glue, passThrough } = options;
  const most = { glues: glue?.length !== 0, passesThrough: passThrough ?? true };
  if (!grammarHasGoal) return [most];
  const glues = most.glues && glue !== undefined;
  return [{ glues, passesThrough: passThrough ?? false }, { ...most, glues }, most];
}

export const DEFAULT_GOAL = "S";

export class HieroParser implements Parser {
  readonly labels: readonly string[];
  readonly #cache: RuleCache;
  readonly #matcher: Matcher;
  readonly #depths: Int32Array;
  readonly #isGlued: readonly boolean[];
  readonly #tries: readonly Additions[];
  #additions: Additions;
  readonly #goal: number;
  /** The grammar's rules may then put words on either side of a prefix's translation. */
  readonly #grammarHasGoal: boolean;
  /** S → X, and S → S X */
  readonly #first: RuleRange;
  readonly #next: RuleRange;
  /** The open span's bundles before they have a head, by label, and the labels that have any. */
  readonly #pending: { readonly rules: RuleRange; readonly match: number }[][];
  readonly #pendingLabels: number[] = [];
  #matchesSeen = 0;

  constructor(grammar: Grammar, cache: RuleCache, options: GlueOptions & MatchLimits) {
    const { goal = DEFAULT_GOAL } = options;
    this.labels = [...grammar.labels, goal];
    this.#goal = this.labels.indexOf(goal);
    this.#grammarHasGoal = this.#goal < grammar.labels.length;
    const glued = new Set(options.glue ?? grammar.labels);
    this.#isGlued = grammar.labels.map((label) => glued.has(label));
    this.#tries = additionsToTry(options, this.#grammarHasGoal);
    this.#additions = this.#tries[0];
    this.#depths = unaryDepths(grammar)!;
    this.#cache = cache;
    this.#matcher = new Matcher(grammar, options);
    this.#first = cache.add([0]);
    this.#next = cache.add([0, 1], GLUE);
    this.#pending = this.labels.map(() => []);
  }

  parse(chart: Chart): number {
    for (this.#additions of this.#tries) {
      const root = this.#fill(chart);
      if (root !== NONE) return root;
      chart.clear(chart.source);
    }
    return NONE;
  }

  #fill(chart: Chart): number {
    const matcher = this.#matcher;
    const { length } = chart.source;
    matcher.clear(chart);
    // A source that was refused may have left some.
    for (const label of this.#pendingLabels.splice(0)) this.#pending[label].length = 0;
    for (let end = 1; end <= length; end++) {
      const earliest = matcher.reach(end);
      for (let start = end - 1; start >= earliest; start--) this.#parseSpan(chart, start, end);
      // The grammar's own glue may be as wide as ours.
      if (earliest > 0 && !this.#additions.glues) this.#parseWidePrefix(chart, end);
      matcher.close();
      if (earliest > 0 && this.#additions.glues) this.#addPrefix(chart, earliest, end);
    }
    const whole = chart.prefixCells.data[length];
    if (whole === NONE || !this.#grammarHasGoal) return whole;
    const root = chart.addCell(this.#goal, 0, length, 0);
    chart.join(root, this.#first, NONE, whole);
    chart.endStage();
    return root;
  }

  #parseSpan(chart: Chart, start: number, end: number): void {
    const matcher = this.#matcher;
    this.#matchesSeen = matcher.matchCount;
    if (!matcher.open(start, end)) return;
    matcher.matchCells(start, end);
    this.#proposeMatches();
    for (const step of chart.source.stepsInto[end]) {
      if (step.from !== start || !this.#additions.passesThrough) continue;
      this.#propose(this.#cache.copyOf(step.word), matcher.matchAlone(step));
    }
    this.#matchesSeen = matcher.matchCount;
    this.#makeCells(chart, start, end, start === 0 ? this.#goal : NONE);
    if (start > 0 || !this.#addPrefix(chart, 0, end) || !this.#grammarHasGoal) return;
    matcher.startWith(chart.prefixCells.data[end]);
    this.#proposeMatches();
    this.#makeCells(chart, start, end, NONE);
  }

  #parseWidePrefix(chart: Chart, end: number): void {
    const matcher = this.#matcher;
    const firstMatch = matcher.matchCount;
    matcher.open(0, end);
    matcher.matchCells(0, end);
    for (let match = firstMatch; match < matcher.matchCount; match++) {
      for (const rules of this.#cache.rulesAt(matcher.prefixOf(match))) {
        if (rules.label === this.#goal) this.#propose(rules, match);
      }
    }
    if (this.#addPrefix(chart, end, end)) matcher.startWith(chart.prefixCells.data[end]);
  }

  #propose(rules: RuleRange, match: number): void {
    if (this.#pending[rules.label].push({ rules, match }) === 1) {
      this.#pendingLabels.push(rules.label);
    }
  }

  #proposeMatches(): void {
    const matcher = this.#matcher;
    for (; this.#matchesSeen < matcher.matchCount; this.#matchesSeen++) {
      const ranges = this.#cache.rulesAt(matcher.prefixOf(this.#matchesSeen));
      for (let i = 0; i < ranges.length; i++) this.#propose(ranges[i], this.#matchesSeen);
    }
  }

  /** Gives the pending bundles their heads, each after those that a unary rule makes it of. */
  #makeCells(chart: Chart, start: number, end: number, except: number): void {
    while (true) {
      let next = NONE;
      for (const label of this.#pendingLabels) {
        if (label !== except && (next === NONE || this.#depths[label] < this.#depths[next])) {
          next = label;
        }
      }
      if (next === NONE) return;
      const head = chart.addCell(next, start, end, LEFT | RIGHT);
      this.#addPending(head, next);
      chart.endStage();
      this.#matcher.startWith(head);
      this.#proposeMatches();
    }
  }

  #addPending(head: number, label: number): void {
    const pending = this.#pending[label];
    if (pending.length === 0) return;
    for (const { rules, match } of pending) this.#matcher.addBundle(head, rules, match);
    this.#pending[label] = [];
    const last = this.#pendingLabels.pop()!;
    if (last !== label) this.#pendingLabels[this.#pendingLabels.indexOf(label)] = last;
  }

  /** Makes the goal's cell over all before `end`, if the glue or the grammar derives it. */
  #addPrefix(chart: Chart, earliest: number, end: number): boolean {
    const matcher = this.#matcher;
    const head = chart.cellCount;
    this.#addPending(head, this.#goal);
    for (let start = earliest; start < end && this.#additions.glues; start++) {
      const before = chart.prefixCells.data[start];
      if (start > 0 && before === NONE) continue;
      const span = matcher.spanAt(start, end);
      const lastCell = start === 0 ? head : matcher.firstCell(span + 1);
      for (let block = matcher.firstCell(span); block < lastCell; block++) {
        if (!this.#isGlued[chart.cells.data[block * CELL + LABEL]]) continue;
        chart.join(head, start === 0 ? this.#first : this.#next, before, block);
      }
    }
    if (!chart.endStage()) return false;
    const sides = this.#grammarHasGoal ? LEFT | RIGHT : end < chart.source.length ? RIGHT : 0;
    chart.prefixCells.data[end] = chart.addCell(this.#goal, 0, end, sides);
    return true;
  }
}
