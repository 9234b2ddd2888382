// Prefix beam search. A hypothesis is a text and the last symbol that spelt
// it. It holds two weights: that of its paths which end in a blank, and that of the others. Weights
// are probabilities times e to the words' score, and are scaled at each frame so that the best is 1.
import { expOfNonPositive } from "../inference/exp.ts";
import { logSemiring } from "../semiring/basic.ts";
import { type Alphabet, SPACE } from "./alphabet.ts";
import { Cutoff } from "./cutoff.ts";
import type { Frames } from "./frames.ts";
import { NO_INDEX, Prefixes } from "./prefixes.ts";
import type { TextScorer } from "./word_scores.ts";

export interface Pruning {
  readonly beam: number;
  readonly margin: number;
  readonly minSymbolLogProb: number;
}

/** A text that the search kept to the end. */
export interface FoundText {
  readonly text: string;
  readonly score: number;
  readonly acousticScore: number;
}

/** Prefixes that no hypothesis extends are forgotten once there are this many. */
const FEWEST_TO_FORGET = 1 << 16;

/** Columns with a row for each hypothesis. */
class Hypotheses {
  node: Int32Array;
  symbol: Int32Array;
  /** The next hypothesis with the same text. */
  next: Int32Array;
  /** The weights before the current frame. */
  endsInBlank: Float64Array;
  endsInSymbol: Float64Array;
  /** The weights after it. */
  nextInBlank: Float64Array;
  nextInSymbol: Float64Array;
  /** What finishing its last word multiplies its weight by. */
  closingGain: Float64Array;

  constructor(capacity: number, old?: Hypotheses) {
    const ints = (): Int32Array => new Int32Array(capacity);
    const doubles = (): Float64Array => new Float64Array(capacity);
    [this.node, this.symbol, this.next] = [ints(), ints(), ints()];
    [this.endsInBlank, this.endsInSymbol] = [doubles(), doubles()];
    [this.nextInBlank, this.nextInSymbol] = [doubles(), doubles()];
    this.closingGain = doubles().fill(1);
    for (const name in old) this[name as keyof Hypotheses].set(old[name as keyof Hypotheses]);
  }
}

export class BeamSearch {
  readonly #frames: Frames;
  readonly #alphabet: Alphabet;
  readonly #scorer: TextScorer | undefined;
  readonly #minSymbolLogProb: number;
  /** The most that each symbol, and any symbol, adds to an estimate by a boost. */
  readonly #mostForSymbol: Float64Array;
  readonly #mostForAny: number;
  readonly #prefixes: Prefixes;
  readonly #cutoff: Cutoff;
  /** Each symbol's probability relative to the frame's best, and the frame that it is for. */
  readonly #probability: Float64Array;
  readonly #probabilityFrame: Int32Array;
  #rows = new Hypotheses(64);
  /** The hypotheses in the beam come first, and then those that the current frame has added. */
  #inBeam = 1;
  #count = 1;
  #logScale = 0;
  /** The most that any hypothesis weighs once its last word is finished, or 1. */
  #mostClosed = 1;
  #forgetAt = FEWEST_TO_FORGET;

  constructor(
    frames: Frames,
    alphabet: Alphabet,
    scorer: TextScorer | undefined,
    pruning: Pruning,
  ) {
    this.#frames = frames;
    this.#alphabet = alphabet;
    this.#scorer = scorer;
    this.#minSymbolLogProb = pruning.minSymbolLogProb;
    this.#mostForSymbol = scorer?.mostForSymbol ?? new Float64Array(frames.symbols);
    this.#mostForAny = scorer?.mostForSymbol.reduce((a, b) => Math.max(a, b)) ?? 0;
    this.#prefixes = new Prefixes(scorer);
    this.#cutoff = new Cutoff(pruning.beam, pruning.margin);
    this.#probability = new Float64Array(frames.symbols);
    this.#probabilityFrame = new Int32Array(frames.symbols).fill(NO_INDEX);
    this.#rows.symbol[0] = alphabet.blank;
    this.#rows.endsInBlank[0] = 1;
    this.#link(0);
  }

  /** The k best texts, the best first. */
  run(k: number): FoundText[] {
    for (let frame = 0; frame < this.#frames.count; frame++) {
      this.#continueBeam(frame);
      this.#extendBeam(frame);
      this.#prune();
      this.#logScale += Math.log(this.#cutoff.best) + this.#frames.peakLogProb[frame];
    }
    return this.#bestTexts(k);
  }

  #probabilityOf(frame: number, symbol: number): number {
    if (this.#probabilityFrame[symbol] !== frame) {
      const belowPeak = this.#frames.belowPeak(frame, symbol);
      const isTried = belowPeak === 0 ||
        belowPeak + this.#frames.peakLogProb[frame] >= this.#minSymbolLogProb;
      this.#probability[symbol] = isTried ? expOfNonPositive(belowPeak) : 0;
      this.#probabilityFrame[symbol] = frame;
    }
    return this.#probability[symbol];
  }

  /** What the words' score multiplies a weight by between two prefixes. */
  #gain(from: number, to: number): number {
    const { contexts } = this.#prefixes;
    return this.#scorer ? Math.exp(contexts[to].estimate - contexts[from].estimate) : 1;
  }

  /** The weight of the paths that have spelt `from`, and would reach `to` by a new `symbol`. */
  #inflow(from: number, to: number, symbol: number): number {
    const rows = this.#rows;
    let weight = 0;
    for (let i = this.#prefixes.firstHypothesis(from); i !== NO_INDEX; i = rows.next[i]) {
      weight += rows.endsInBlank[i] + (rows.symbol[i] === symbol ? 0 : rows.endsInSymbol[i]);
    }
    return weight > 0 ? weight * this.#gain(from, to) : 0;
  }

  /** Adds up every path into the hypotheses of the beam, however little it weighs. */
  #continueBeam(frame: number): void {
    const { node, symbol, endsInBlank, endsInSymbol, nextInBlank, nextInSymbol } = this.#rows;
    const { blank, spellings } = this.#alphabet;
    const prefixes = this.#prefixes;
    const cutoff = this.#cutoff;
    const ofBlank = this.#probabilityOf(frame, blank);
    cutoff.clear();
    for (let i = 0; i < this.#inBeam; i++) {
      const probability = symbol[i] === blank ? 0 : this.#probabilityOf(frame, symbol[i]);
      let weight = endsInSymbol[i];
      if (probability > 0) {
        const spelling = spellings[symbol[i]];
        let from = node[i];
        for (let letter = 1; letter < spelling.length; letter++) from = prefixes.parent(from);
        // A leading space may repeat the space before it.
        if (spelling.charCodeAt(0) === SPACE) weight += this.#inflow(from, node[i], symbol[i]);
        if (from !== 0) weight += this.#inflow(prefixes.parent(from), node[i], symbol[i]);
      }
      nextInSymbol[i] = weight * probability;
      nextInBlank[i] = (endsInBlank[i] + endsInSymbol[i]) * ofBlank;
      cutoff.offer(nextInSymbol[i] + nextInBlank[i]);
    }
  }

  /** Tries the likeliest symbol first, which raises the cutoff so far that most others fail it. */
  #extendBeam(frame: number): void {
    const { scores, symbols, peak, peakSymbol, peakLogProb, runnerUp } = this.#frames;
    const cutoff = this.#cutoff;
    this.#extendBy(frame, peakSymbol[frame]);
    const leastTried = this.#minSymbolLogProb - peakLogProb[frame];
    if (runnerUp[frame] < peak[frame] + leastTried) return;
    cutoff.settle();
    const leastKept = Math.log(cutoff.value / this.#mostClosed);
    const least = peak[frame] + Math.max(leastTried, leastKept - this.#mostForAny);
    for (let symbol = 0, row = frame * symbols; symbol < symbols; symbol++) {
      if (scores[row + symbol] < least || symbol === peakSymbol[frame]) continue;
      this.#extendBy(frame, symbol);
      cutoff.settle(1.5);
    }
  }

  #extendBy(frame: number, symbol: number): void {
    const spelling = this.#alphabet.spellings[symbol];
    if (spelling === "") return;
    const probability = this.#probabilityOf(frame, symbol);
    const mostBoost = this.#mostForSymbol[symbol] > 0 ? Math.exp(this.#mostForSymbol[symbol]) : 1;
    if (probability * mostBoost * this.#mostClosed < this.#cutoff.value) return;
    const closesWord = this.#scorer !== undefined && spelling.charCodeAt(0) === SPACE;
    const { node, symbol: last, endsInBlank, endsInSymbol, closingGain } = this.#rows;
    const cutoff = this.#cutoff;
    const least = cutoff.value / (probability * mostBoost);
    for (let i = 0, count = this.#inBeam; i < count; i++) {
      const source = endsInBlank[i] + (last[i] === symbol ? 0 : endsInSymbol[i]);
      if ((closesWord ? source * closingGain[i] : source) < least) continue;
      let weight = source * probability;
      if (this.#scorer) {
        const context = this.#prefixes.contexts[node[i]];
        weight *= Math.exp(this.#scorer.estimateAfter(context, spelling) - context.estimate);
      }
      if (weight < cutoff.value) continue;
      const row = this.#rowFor(this.#prefixes.extend(node[i], spelling), symbol);
      // A hypothesis of the beam has counted this weight already.
      if (row < this.#inBeam) continue;
      const { nextInSymbol } = this.#rows;
      if (nextInSymbol[row] === 0) cutoff.offer(weight);
      nextInSymbol[row] += weight;
    }
  }

  /** Finds a hypothesis, or adds it with no weight. */
  #rowFor(node: number, symbol: number): number {
    let rows = this.#rows;
    let i = this.#prefixes.firstHypothesis(node);
    while (i !== NO_INDEX && rows.symbol[i] !== symbol) i = rows.next[i];
    if (i !== NO_INDEX) return i;
    i = this.#count++;
    if (i === rows.node.length) rows = this.#rows = new Hypotheses(2 * i, rows);
    rows.node[i] = node;
    rows.symbol[i] = symbol;
    rows.nextInBlank[i] = rows.nextInSymbol[i] = 0;
    this.#link(i);
    return i;
  }

  #link(i: number): void {
    const { node, next } = this.#rows;
    next[i] = this.#prefixes.firstHypothesis(node[i]);
    this.#prefixes.setFirstHypothesis(node[i], i);
  }

  #prune(): void {
    const { node, symbol, endsInBlank, endsInSymbol, nextInBlank, nextInSymbol } = this.#rows;
    const prefixes = this.#prefixes;
    const cutoff = this.#cutoff;
    // Weights have grown by merging since they were offered.
    cutoff.clear(cutoff.value);
    for (let i = 0; i < this.#count; i++) cutoff.offer(nextInBlank[i] + nextInSymbol[i]);
    cutoff.settle();
    const scale = 1 / cutoff.best;
    let kept = 0;
    let ties = cutoff.roomForTies();
    for (let i = 0; i < this.#count; i++) {
      prefixes.setFirstHypothesis(node[i], NO_INDEX);
      const weight = nextInBlank[i] + nextInSymbol[i];
      if (weight < cutoff.value || (weight === cutoff.value && ties-- <= 0)) continue;
      node[kept] = node[i];
      symbol[kept] = symbol[i];
      endsInBlank[kept] = nextInBlank[i] * scale;
      endsInSymbol[kept++] = nextInSymbol[i] * scale;
    }
    this.#count = this.#inBeam = kept;
    if (prefixes.size >= this.#forgetAt) {
      prefixes.keepOnly(node.subarray(0, kept));
      this.#forgetAt = 2 * prefixes.size + FEWEST_TO_FORGET;
    }
    for (let i = 0; i < kept; i++) this.#link(i);
    if (this.#scorer) this.#findClosingGains(this.#scorer);
  }

  #findClosingGains(scorer: TextScorer): void {
    const { node, endsInBlank, endsInSymbol, closingGain } = this.#rows;
    this.#mostClosed = 1;
    for (let i = 0; i < this.#inBeam; i++) {
      const context = this.#prefixes.contexts[node[i]];
      closingGain[i] = Math.exp(scorer.after(context, SPACE).estimate - context.estimate);
      const closed = closingGain[i] * (endsInBlank[i] + endsInSymbol[i]);
      this.#mostClosed = Math.max(this.#mostClosed, closed);
    }
  }

  #bestTexts(k: number): FoundText[] {
    const { node, endsInBlank, endsInSymbol } = this.#rows;
    const prefixes = this.#prefixes;
    const acousticScores = new Map<number, number>();
    for (let i = 0; i < this.#inBeam; i++) {
      const estimate = this.#scorer ? prefixes.contexts[node[i]].estimate : 0;
      const score = Math.log(endsInBlank[i] + endsInSymbol[i]) + this.#logScale - estimate;
      const whole = prefixes.extend(node[i], " ");
      acousticScores.set(whole, logSemiring.plus(acousticScores.get(whole) ?? -Infinity, score));
    }
    return Array.from(acousticScores, ([whole, acousticScore]) => {
      const score = acousticScore + (this.#scorer?.total(prefixes.contexts[whole]) ?? 0);
      return { whole, score, acousticScore };
    })
      .sort((a, b) => b.score - a.score)
      .slice(0, k)
      .map(({ whole, ...scores }) => ({ text: prefixes.text(whole).slice(0, -1), ...scores }));
  }
}
