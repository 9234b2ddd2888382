// A chain's passes as products of vectors and matrices, which need no forest at any size or range of
// scores. They run in the WebAssembly of kernels/chain.
import { InputError } from "../../base/errors.ts";
import { type Address, Kernel } from "../../base/kernel.ts";
import type { Random } from "../../base/random.ts";
import type { JoinedScores, Measured, OwnInference } from "../inference.ts";
import { bestPaths } from "./best_paths.ts";
import { CODE } from "./chain_kernel.ts";

export interface ChainSizes {
  readonly length: number;
  readonly states: number;
  readonly isPerPosition: boolean;
}

/** kernels/chain/chain.ts describes these. */
interface ChainFunctions {
  findBound(values: Address, count: number): number;
  load(scores: Address, length: number, states: number, matrices: number, bound: number): number;
  findCompletions(): Address;
  findLogZ(): number;
  findSources(position: number, to: number, into: Address): void;
  findMarginals(): Address;
  findMean(costs: Address): number;
  findMeanGradient(costs: Address): Address;
  findMeanScore(): number;
  findEntropyGradient(): Address;
}

/** What the kernel holds. Arrays are known by their index among its doubles. */
interface Loaded {
  readonly chain: DenseChain;
  readonly scores: number;
  /** What centring took from every path's score. */
  readonly shift: number;
  readonly sources: number;
  /** Of the centred scores, once the forward pass has run. */
  logZ?: number;
  costs?: number;
  /** The costs whose means were found last, or "scores". */
  means?: Float64Array | "scores";
}

/** Scores that are in the kernel as they were given, and a bound on their magnitudes. */
interface Staged {
  readonly start: number;
  readonly bound: number;
}

/** The kernel stores a forbidden part as −10¹⁸, so a path that has one scores under this. */
const LEAST_SCORE = -5e17;
/** WebAssembly addresses 4 GiB, and the kernel has four arrays by part, and some by position and state. */
const MOST_NUMBERS = 2 ** 29 - 2 ** 20;
/** A kernel's memory never shrinks, so one that grew past this serves no other chain. */
const MOST_KEPT_NUMBERS = 2 ** 24;

/** All the chains on a thread share one kernel, since fresh memory costs more than a pass over it. */
let kernel: Kernel<ChainFunctions>;
let loaded: Loaded | undefined;
/** The latest scores from `joinInKernel`, while the kernel still has its copy of them. */
let staged: Staged & JoinedScores | undefined;

const indexOf = (address: Address): number => (address >>> 0) / 8;

/** Frees the kernel, and copies arrays into it end to end. */
function stage(arrays: readonly ArrayLike<number>[], count: number): Staged {
  if (kernel === undefined || kernel.doubles.length > MOST_KEPT_NUMBERS) kernel = new Kernel(CODE);
  loaded = staged = undefined;
  kernel.run.clear();
  const start = indexOf(kernel.run.take(8 * count));
  arrays.reduce((at, array) => (kernel.doubles.set(array, at), at + array.length), start);
  return { start, bound: kernel.run.findBound(8 * start, count) };
}

/** Scores must be copied, scanned and put in the kernel, and doing all three there takes least time. */
export function joinInKernel(arrays: readonly ArrayLike<number>[]): JoinedScores | undefined {
  const count = arrays.reduce((sum, { length }) => sum + length, 0);
  if (count > MOST_KEPT_NUMBERS / 2 || arrays.some(({ length }) => length === 0)) return undefined;
  const { start, bound } = stage(arrays, count);
  staged = { scores: kernel.doubles.slice(start, start + count), bound, start };
  return staged;
}

/** Throws if the passes over a chain would not fit in the kernel's memory. */
function checkChainFits({ length, states, isPerPosition }: ChainSizes): void {
  const transitions = (isPerPosition ? length - 1 : 1) * states * states;
  const numbers = 4 * transitions + states * states + 11 * length * (states + 1);
  if (numbers <= MOST_NUMBERS) return;
  throw new InputError(
    `expected a chain whose passes fit in 4 GiB, found ${length} positions and ${states} states, ` +
      `which need ${(numbers / 2 ** 27).toFixed(1)} GiB`,
  );
}

/** The parts of a path, as `linearChain` numbers them. */
export function pathParts(
  path: readonly number[],
  { length, states, isPerPosition }: ChainSizes,
): number[] {
  const parts = [path[0]];
  for (let i = 1; i < length; i++) {
    const row = (isPerPosition ? i - 1 : 0) * states + path[i - 1];
    parts.push((length + row) * states + path[i], i * states + path[i]);
  }
  return parts;
}

/** Scores are the emissions and then the transitions. Each is finite or −∞, and must not change. */
export class DenseChain implements OwnInference {
  readonly sizes: ChainSizes;
  readonly #scores: Float64Array;

  constructor(scores: Float64Array, sizes: ChainSizes) {
    this.#scores = scores;
    this.sizes = sizes;
  }

  logZ(): number | undefined {
    const { logZ, shift } = this.#forward();
    if (logZ! > LEAST_SCORE) return logZ! + shift;
    // Every path has a mask. If some masks are finite, only the graph can tell them apart.
    const isFiniteMask = (score: number): boolean => Math.abs(score) > 1e15 && score > -Infinity;
    return this.#scores.some(isFiniteMask) ? undefined : -Infinity;
  }

  marginals(): Float64Array | undefined {
    return this.#hasPath() ? this.#result(kernel.run.findMarginals()) : undefined;
  }

  mean(costs: Float64Array): Measured | undefined {
    if (!this.#hasPath()) return undefined;
    const gradient = (): Float64Array => {
      if (this.#forward().means !== costs) this.#findMean(costs);
      return this.#result(kernel.run.findMeanGradient(8 * loaded!.costs!));
    };
    return { value: this.#findMean(costs), gradient };
  }

  entropy(): Measured | undefined {
    if (!this.#hasPath()) return undefined;
    const gradient = (): Float64Array => {
      if (this.#forward().means !== "scores") this.#findMeanScore();
      return this.#result(kernel.run.findEntropyGradient());
    };
    return { value: Math.max(0, loaded!.logZ! - this.#findMeanScore()), gradient };
  }

  kBest(k: number): number[][] | undefined {
    return this.bestPaths(k)?.map((path) => pathParts(path, this.sizes));
  }

  /** The states of the k best paths, or undefined if every path has a mask. */
  bestPaths(k: number): number[][] | undefined {
    const { length, states, isPerPosition } = this.sizes;
    const transitions = this.#load().scores + length * states;
    const completions = indexOf(kernel.run.findCompletions());
    const [{ doubles }, width] = [kernel, states + states % 2];
    let best = -Infinity;
    for (let state = 0; state < states; state++) {
      best = Math.max(best, doubles[completions + state]);
    }
    if (best <= LEAST_SCORE) return undefined;
    function scoreChoices(position: number, from: number, into: Float64Array): void {
      const rest = completions + position * width;
      const row = transitions + ((isPerPosition ? position - 1 : 0) * states + from) * states;
      for (let to = 0; to < states; to++) {
        into[to] = position > 0 ? doubles[rest + to] + doubles[row + to] : doubles[rest + to];
      }
    }
    return bestPaths({ length, states, scoreChoices, floor: LEAST_SCORE }, k);
  }

  /** Draws the last state, and then each state given the one after it. */
  sampler(random: Random): (() => number[]) | undefined {
    const { length, states } = this.sizes;
    const last = this.marginals()?.slice((length - 1) * states, length * states);
    function draw(probabilities: Float64Array): number {
      let chosen = 0;
      for (let state = 0, rest = random(); state < states && rest >= 0; state++) {
        if (probabilities[state] > 0) rest -= probabilities[chosen = state];
      }
      return chosen;
    }
    return last && (() => {
      const path = new Array<number>(length).fill(draw(last));
      for (let i = length - 1; i > 0; i--) path[i - 1] = draw(this.sources(i, path[i]));
      return pathParts(path, this.sizes);
    });
  }

  /** P(each state just before a position | the state there). It is valid until the next call. */
  sources(position: number, state: number): Float64Array {
    const { sources } = this.#forward();
    kernel.run.findSources(position, state, 8 * sources);
    return kernel.doubles.subarray(sources, sources + this.sizes.states);
  }

  #load(): Loaded {
    if (loaded?.chain === this) return loaded;
    const { length, states, isPerPosition } = this.sizes;
    checkChainFits(this.sizes);
    const { start: scores, bound } = staged?.scores === this.#scores
      ? staged
      : stage([this.#scores], this.#scores.length);
    staged = undefined;
    const sources = indexOf(kernel.run.take(8 * states));
    const matrices = isPerPosition ? length - 1 : 1;
    const shift = kernel.run.load(8 * scores, length, states, matrices, bound);
    return loaded = { chain: this, scores, shift, sources };
  }

  #forward(): Loaded {
    const held = this.#load();
    held.logZ ??= kernel.run.findLogZ();
    return held;
  }

  #hasPath(): boolean {
    return this.#forward().logZ! > LEAST_SCORE;
  }

  #findMean(costs: Float64Array): number {
    const held = this.#forward();
    held.costs ??= indexOf(kernel.run.take(costs.byteLength));
    held.means = costs;
    kernel.doubles.set(costs, held.costs);
    return kernel.run.findMean(8 * held.costs);
  }

  #findMeanScore(): number {
    this.#forward().means = "scores";
    return kernel.run.findMeanScore();
  }

  #result(address: Address): Float64Array {
    return kernel.doubles.slice(indexOf(address), indexOf(address) + this.#scores.length);
  }
}
