import { check } from "../base/check.ts";
import { InputError } from "../base/errors.ts";
import { type Address, Kernel } from "../base/kernel.ts";
import type { FrameScores } from "../inference/ctc/best_path.ts";
import { logSemiring } from "../semiring/basic.ts";
import type { Alphabet } from "./alphabet.ts";
import { CODE } from "./frames_kernel.ts";

type Floats = Float32Array | Float64Array;

interface Functions {
  summarise(scores: Address, frames: number, symbols: number, row: Address, to: Address): number;
}

/** The kernel takes about this many scores at a time, which fit in the fastest cache. */
const SCORES_AT_ONCE = 1 << 11;

let kernel: Kernel<Functions> | undefined;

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

/** Throws at the first NaN or +∞, or frame in which every score is −∞. */
function checkFrames(scores: Floats, symbols: number): void {
  for (let frame = 0; frame * symbols < scores.length; frame++) {
    const row = scores.subarray(frame * symbols, (frame + 1) * symbols);
    const stray = row.findIndex((score) => !(score < Infinity));
    const place = `logProbs[${frame * symbols + stray}], at [${frame}, ${stray}],`;
    check(stray < 0, `${place} to be a finite number or -Infinity`, row[stray]);
    check(row.some(Number.isFinite), `frame ${frame} to allow some symbol`, -Infinity);
  }
}

/** Rounding and clipping move a row's sum well away from 1, and a row of padding is all zeros. */
function areProbabilities(values: Floats, symbols: number): boolean {
  let hasMass = false;
  for (let row = 0; row < values.length; row += symbols) {
    let sum = 0;
    for (let i = row; i < row + symbols; i++) sum += values[i] >= 0 ? values[i] : NaN;
    if (sum !== 0 && !(Math.abs(sum - 1) < 0.5)) return false;
    hasMass ||= sum > 0;
  }
  return hasMass;
}

/** A row of padding becomes a certain blank. */
function logarithms(probabilities: Floats, symbols: number, blank: number): Float64Array {
  const logs = Float64Array.from(probabilities, Math.log);
  for (let row = 0; row < logs.length; row += symbols) {
    if (!logs.subarray(row, row + symbols).some(Number.isFinite)) logs[row + blank] = 0;
  }
  return logs;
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
      ? logarithms(given, this.symbols, blank)
      : given;
    this.blankScore = new Float64Array(this.count);
    this.peak = new Float64Array(this.count);
    this.peakSymbol = new Int32Array(this.count);
    this.peakLogProb = new Float64Array(this.count);
    this.runnerUp = new Float64Array(this.count);
    const atOnce = Math.ceil(SCORES_AT_ONCE / this.symbols);
    for (let start = 0; start < this.count; start += atOnce) {
      this.#normalise(start, Math.min(start + atOnce, this.count));
    }
    if (silent.length === 0) return;
    for (let frame = 0; frame < this.count; frame++) this.#mergeWithBlank(frame, silent);
  }

  /** A symbol's log probability less that of the frame's likeliest symbol. */
  belowPeak(frame: number, symbol: number): number {
    const score = symbol === this.blank
      ? this.blankScore[frame]
      : this.scores[frame * this.symbols + symbol];
    return score - this.peak[frame];
  }

  #normalise(start: number, end: number): void {
    const { scores, symbols } = this;
    const { run } = kernel ??= new Kernel<Functions>(CODE);
    run.clear();
    const [rows, row, summaries] = [(end - start) * symbols, symbols + 2, 4 * (end - start)]
      .map((length) => run.take(8 * length));
    const { doubles } = kernel;
    doubles.set(scores.subarray(start * symbols, end * symbols), rows / 8);
    if (!run.summarise(rows, end - start, symbols, row, summaries)) checkFrames(scores, symbols);
    for (let frame = start, at = summaries / 8; frame < end; frame++, at += 4) {
      this.peak[frame] = doubles[at];
      this.peakSymbol[frame] = doubles[at + 1];
      this.runnerUp[frame] = doubles[at + 2];
      this.peakLogProb[frame] = -Math.log(doubles[at + 3]);
      this.blankScore[frame] = scores[frame * symbols + this.blank];
    }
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
