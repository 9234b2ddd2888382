import { check } from "../base/check.ts";
import { InputError } from "../base/errors.ts";
import type { FrameScores } from "../inference/ctc/best_path.ts";
import { expOfNonPositive } from "../inference/exp.ts";
import { logSemiring } from "../semiring/basic.ts";
import type { Alphabet } from "./alphabet.ts";

type Floats = Float32Array | Float64Array;

/** A term this far below the largest does not change a sum of doubles. */
const NEGLIGIBLE = -45;

function asFloats(logProbs: ArrayLike<number>, symbols: number): Floats {
  const expected = "logProbs to be a flat array of numbers, [frame, symbol]";
  const isFloats = logProbs instanceof Float32Array || logProbs instanceof Float64Array;
  if (!isFloats) {
    check(Array.isArray(logProbs) || ArrayBuffer.isView(logProbs), expected, logProbs);
    for (let i = 0; i < logProbs.length; i++) {
      check(typeof logProbs[i] === "number", expected, logProbs[i]);
    }
  }
  if (logProbs.length % symbols === 0) return isFloats ? logProbs : Float64Array.from(logProbs);
  throw new InputError(
    `expected logProbs to have ${symbols} numbers for each frame, one for each symbol and the ` +
      `blank among them, found ${logProbs.length} in all`,
  );
}

function areProbabilities(values: Floats, symbols: number): boolean {
  for (let row = 0; row < values.length; row += symbols) {
    let sum = 0;
    for (let i = row; i < row + symbols; i++) sum += values[i] >= 0 ? values[i] : NaN;
    if (!(Math.abs(sum - 1) < 1e-3)) return false;
  }
  return true;
}

/** A network's output. Its rows are normalised as they are read, so it need not be copied. */
export class Frames implements FrameScores {
  readonly count: number;
  readonly symbols: number;
  readonly blank: number;
  readonly scores: Floats;
  /** Each frame's score for the blank, with the other symbols that spell nothing added in. */
  readonly blankScore: Float64Array;
  readonly peak: Float64Array;
  /** The symbol that has each frame's peak. */
  readonly peakSymbol: Int32Array;
  /** That symbol's log probability. */
  readonly peakLogProb: Float64Array;
  /** No other symbol has a higher score than this. */
  readonly runnerUp: Float64Array;

  constructor(logProbs: ArrayLike<number>, { spellings, blank, silent }: Alphabet) {
    const given = asFloats(logProbs, spellings.length);
    this.symbols = spellings.length;
    this.blank = blank;
    this.count = given.length / this.symbols;
    this.scores = areProbabilities(given, this.symbols)
      ? Float64Array.from(given, Math.log)
      : given;
    this.blankScore = new Float64Array(this.count);
    this.peak = new Float64Array(this.count);
    this.peakSymbol = new Int32Array(this.count);
    this.peakLogProb = new Float64Array(this.count);
    this.runnerUp = new Float64Array(this.count);
    for (let frame = 0; frame < this.count; frame++) {
      this.#normalise(frame);
      if (silent.length > 0) this.#mergeWithBlank(frame, silent);
    }
  }

  /** A symbol's log probability less that of the frame's likeliest symbol. */
  belowPeak(frame: number, symbol: number): number {
    const score = symbol === this.blank
      ? this.blankScore[frame]
      : this.scores[frame * this.symbols + symbol];
    return score - this.peak[frame];
  }

  #normalise(frame: number): void {
    const { scores, symbols } = this;
    const row = frame * symbols;
    let peak = -Infinity, runnerUp = -Infinity;
    for (let symbol = 0; symbol < symbols; symbol++) {
      const score = scores[row + symbol];
      if (score <= runnerUp) continue;
      if (!(score < Infinity)) {
        const place = `logProbs[${row + symbol}], at [${frame}, ${symbol}],`;
        check(false, `${place} to be a finite number or -Infinity`, score);
      }
      runnerUp = score > peak ? peak : score;
      if (score <= peak) continue;
      peak = score;
      this.peakSymbol[frame] = symbol;
    }
    if (peak === -Infinity) check(false, `frame ${frame} to allow some symbol`, peak);
    let total = 0;
    for (let i = row; i < row + symbols; i++) {
      if (scores[i] - peak > NEGLIGIBLE) total += expOfNonPositive(scores[i] - peak);
    }
    this.peak[frame] = peak;
    this.runnerUp[frame] = runnerUp;
    this.peakLogProb[frame] = -Math.log(total);
    this.blankScore[frame] = scores[row + this.blank];
  }

  #mergeWithBlank(frame: number, silent: readonly number[]): void {
    let merged = this.blankScore[frame];
    for (const symbol of silent) {
      merged = logSemiring.plus(merged, this.scores[frame * this.symbols + symbol]);
    }
    this.blankScore[frame] = merged;
    if (merged < this.peak[frame]) return;
    this.peakLogProb[frame] += merged - this.peak[frame];
    this.runnerUp[frame] = this.peak[frame];
    this.peak[frame] = merged;
    this.peakSymbol[frame] = this.blank;
  }
}
