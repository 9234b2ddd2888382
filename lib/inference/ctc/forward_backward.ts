// Runs kernels/ctc.ts. An utterance whose odds would not fit in memory is taken in stretches: the
// forward pass keeps the weights at the start of each, and the backward pass finds its odds again.
import { InputError } from "../../base/errors.ts";
import { type Address, Kernel } from "../../base/kernel.ts";
import { CODE } from "./ctc_kernel.ts";

/** The sizes of a CTC problem, and what it spells. */
export interface CtcProblem {
  readonly frames: number;
  readonly symbols: number;
  readonly labels: readonly number[];
  readonly blank: number;
}

interface Functions {
  begin(frames: number, labels: number, width: number, places: Address, columns: number): Address;
  forward(start: number, end: number, scores: Address, odds: Address, oddsStride: number): void;
  logTotal(): number;
  backward(start: number, end: number, odds: Address, marginals: Address): void;
}

/** 256 MB. */
const MOST_NUMBERS_AT_ONCE = 1 << 25;
/** log Z keeps up to 32 MB of odds, in case marginals are asked for next. */
const MOST_KEPT_IN_CASE = 1 << 22;
/** 512 MB, beside twice as much in checkpoints. An hour of speech needs less. */
const MOST_ODDS = 1 << 26;

let kernel: Kernel<Functions> | undefined;
/** The passes whose arrays the kernel holds. */
let owner: symbol | undefined;

export class ForwardBackward {
  /** The number of labels plus one, rounded up to an even number. */
  readonly columns: number;
  readonly #problem: CtcProblem;
  readonly #scores: Float64Array;
  /** The kernel sees only the blank and the symbols among the labels. */
  readonly #used: Int32Array;
  readonly #places: Int32Array;
  readonly #width: number;
  /** Frames in a stretch. The kernel takes one frame more than the problem has. */
  readonly #stretch: number;
  readonly #identity = Symbol();
  #checkpoints: Float64Array[] = [];
  #logZ: number | undefined;
  #weightsAt = 0;
  #rowsAt = 0;
  #oddsAt = 0;

  constructor(
    problem: CtcProblem,
    scores: Float64Array,
    mostAtOnce: number = MOST_NUMBERS_AT_ONCE,
  ) {
    const { frames, symbols, labels, blank } = problem;
    const used = [blank];
    const placeOf = new Int32Array(symbols);
    this.columns = labels.length + 2 & ~1;
    this.#places = new Int32Array(this.columns);
    labels.forEach((label, i) => this.#places[i] = placeOf[label] ||= used.push(label) - 1);
    this.#problem = problem;
    this.#scores = scores;
    this.#used = Int32Array.from(used);
    this.#width = used.length + 1 & ~1;
    const fitting = Math.floor(mostAtOnce / (2 * this.columns + this.#width));
    this.#stretch = Math.min(frames + 1, Math.max(fitting, Math.ceil(Math.sqrt(frames))));
  }

  logZ(): number {
    const isSmall = this.#isWhole && 2 * this.columns * this.#stretch <= MOST_KEPT_IN_CASE;
    return this.#logZ ?? this.#forward(isSmall);
  }

  marginals(): Float64Array {
    const { frames, symbols } = this.#problem;
    const [used, width] = [this.#used, this.#width];
    if (2 * this.columns * this.#stretch > MOST_ODDS) {
      throw new InputError(
        `expected labels × √frames to be at most ${MOST_ODDS / 2} for marginals, found ` +
          `${this.#problem.labels.length} × √${frames}; cut the recording into parts`,
      );
    }
    const marginals = new Float64Array(frames * symbols);
    if (owner !== this.#identity) this.#forward(true);
    for (let start = frames - frames % this.#stretch; start >= 0; start -= this.#stretch) {
      const end = Math.min(start + this.#stretch, frames + 1);
      if (end <= frames) {
        kernel!.doubles.set(this.#checkpoints.pop()!, this.#weightsAt / 8);
        this.#takeStretch(start, true);
      }
      kernel!.run.backward(start, end, this.#oddsAt, this.#rowsAt);
      const { doubles } = kernel!;
      for (
        let frame = start, row = this.#rowsAt / 8;
        frame < end && frame < frames;
        frame++, row += width
      ) {
        for (let i = 0; i < used.length; i++) {
          marginals[frame * symbols + used[i]] = doubles[row + i];
        }
      }
    }
    if (!this.#isWhole) owner = undefined;
    return marginals;
  }

  /**
   * The odds of every frame, as the kernel lays them out, or undefined if they do not fit in memory
   * at once. They are valid until any other CTC passes run.
   */
  odds(): Float64Array | undefined {
    if (!this.#isWhole) return undefined;
    if (owner !== this.#identity) this.#forward(true);
    return kernel!.doubles.subarray(this.#oddsAt / 8).subarray(0, 2 * this.columns * this.#stretch);
  }

  get #isWhole(): boolean {
    return this.#stretch > this.#problem.frames;
  }

  /** Returns log Z. With `keeps`, it leaves what the backward pass needs. */
  #forward(keeps: boolean): number {
    const { frames, labels } = this.#problem;
    const { columns } = this;
    const { run } = kernel ??= new Kernel<Functions>(CODE);
    run.clear();
    const places = kernel.copy(new Float64Array(this.#places.buffer));
    this.#weightsAt = run.begin(frames, labels.length, this.#width, places, columns);
    this.#rowsAt = run.take(8 * this.#width * this.#stretch);
    this.#oddsAt = run.take(8 * 2 * columns * (keeps ? this.#stretch : 1));
    this.#checkpoints = [];
    for (let start = 0; start <= frames; start += this.#stretch) {
      if (keeps && start + this.#stretch <= frames) {
        const first = this.#weightsAt / 8;
        this.#checkpoints.push(kernel.doubles.slice(first, first + 4 * columns + 4));
      }
      this.#takeStretch(start, keeps);
    }
    owner = keeps ? this.#identity : undefined;
    return this.#logZ = run.logTotal();
  }

  #takeStretch(start: number, keepsOdds: boolean): void {
    const { frames, symbols } = this.#problem;
    const [used, width, scores] = [this.#used, this.#width, this.#scores];
    const { doubles, run } = kernel!;
    const end = Math.min(start + this.#stretch, frames + 1);
    for (let frame = start, row = this.#rowsAt / 8; frame < end; frame++, row += width) {
      doubles[row + width - 1] = 0;
      if (frame === frames) doubles.fill(0, row, row + width);
      else {for (let i = 0; i < used.length; i++) {
          doubles[row + i] = scores[frame * symbols + used[i]];
        }}
    }
    run.forward(start, end, this.#rowsAt, this.#oddsAt, keepsOdds ? 2 * this.columns : 0);
  }
}
