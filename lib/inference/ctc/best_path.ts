// The best path through the frames of a CTC network, in memory that grows as √frames.
//
// A path's regret is how far its score falls short of taking each frame's best symbol. Regret never
// decreases along a path, so a search that drops the states whose regret is over a budget is exact
// whenever it reaches the end. The budget grows until it does. If the labels fit the frames, only a
// narrow band of states stays within it.
import { FloatList, IntList } from "../../base/lists.ts";

/** The scores of an utterance. */
export interface FrameScores {
  readonly count: number;
  readonly symbols: number;
  readonly blank: number;
  /** [frame, symbol]. The blank's column is not read. */
  readonly scores: Float32Array | Float64Array;
  readonly blankScore: Float64Array;
  /** For each frame, a finite score that no state's symbol exceeds. */
  readonly peak: Float64Array;
}

/** States in the order of the text. Before the first frame, a path is in state 0. */
export interface PathStates {
  /** What each state emits. */
  readonly symbol: Int32Array;
  /** State s may follow itself, and `sources` from `firstSource[s]` up to `firstSource[s + 1]`. */
  readonly firstSource: Int32Array;
  readonly sources: Int32Array;
  /** A path ends in this state or a later one. */
  readonly firstFinal: number;
  /** The most that one step raises the state's number. */
  readonly mostForward: number;
  /** The most that any number of steps lower it. */
  readonly mostBack: number;
}

const FIRST_BUDGET = 2;
/** A table of this many frames × states is kept whole. A larger one keeps only checkpoints. */
const MOST_KEPT_WHOLE = 100_000;

/** The Viterbi recurrence over a band of states. Outside the band every regret is infinite. */
class BandedViterbi {
  /** The least regret that was over a budget, which is infinite if none has been. */
  leastDropped = Infinity;
  low = 0;
  end = 0;
  regrets: Float64Array;
  #spare: Float64Array;
  readonly #saved = new FloatList();
  readonly #savedBounds = new IntList();
  readonly #states: PathStates;
  readonly #frames: FrameScores;

  constructor(states: PathStates, frames: FrameScores) {
    this.#states = states;
    this.#frames = frames;
    this.regrets = new Float64Array(states.symbol.length).fill(Infinity);
    this.#spare = this.regrets.slice();
  }

  /** Goes to before the first frame, and forgets all saved bands. */
  reset(): void {
    this.regrets.fill(Infinity, this.low, this.end);
    this.low =
      this.regrets[0] =
      this.#saved.length =
      this.#savedBounds.length =
        0;
    this.end = 1;
    this.leastDropped = Infinity;
  }

  /** Puts the band on a stack. */
  save(): void {
    const { low, end, regrets } = this;
    const offset = this.#saved.extend(end - low) - low;
    const { data } = this.#saved;
    for (let state = low; state < end; state++) data[offset + state] = regrets[state];
    this.#savedBounds.push(low);
    this.#savedBounds.push(end);
  }

  /** Takes the band that was saved last off the stack. */
  restore(): void {
    const { regrets } = this;
    for (let state = this.low; state < this.end; state++) regrets[state] = Infinity;
    const end = this.end = this.#savedBounds.data[--this.#savedBounds.length];
    const low = this.low = this.#savedBounds.data[--this.#savedBounds.length];
    const offset = (this.#saved.length -= end - low) - low;
    for (let state = low; state < end; state++) regrets[state] = this.#saved.data[offset + state];
  }

  /** Takes one frame, keeping only states from `least` up to `limit`. */
  advance(frame: number, least: number, limit: number): void {
    const { symbol, firstSource, sources, mostForward, mostBack } = this.#states;
    const { scores, symbols, blank, blankScore, peak } = this.#frames;
    const before = this.regrets;
    const after = this.#spare;
    const low = Math.max(this.low - mostBack, least, 0);
    const end = Math.min(this.end + mostForward, limit, symbol.length);
    const row = frame * symbols;
    const best = peak[frame];
    const ofBlank = blankScore[frame];
    for (let state = low, i = firstSource[low]; state < end; state++) {
      let regret = before[state];
      for (const last = firstSource[state + 1]; i < last; i++) {
        if (before[sources[i]] < regret) regret = before[sources[i]];
      }
      after[state] = regret +
        (best - (symbol[state] === blank ? ofBlank : scores[row + symbol[state]]));
    }
    for (let state = this.low; state < this.end; state++) before[state] = Infinity;
    this.regrets = after;
    this.#spare = before;
    this.low = low;
    this.end = Math.max(low, end);
  }

  /** Narrows the band until the states at both of its edges are within the budget. */
  trim(budget: number): void {
    while (this.low < this.end && this.#drop(this.low, budget)) this.low++;
    while (this.low < this.end && this.#drop(this.end - 1, budget)) this.end--;
  }

  /** The state of least regret from `first` on, or −1. */
  bestFrom(first: number): number {
    let best = -1;
    let least = Infinity;
    for (let state = Math.max(first, this.low); state < this.end; state++) {
      if (this.regrets[state] < least) least = this.regrets[best = state];
    }
    return best;
  }

  #drop(state: number, budget: number): boolean {
    const regret = this.regrets[state];
    if (regret <= budget && regret < Infinity) return false;
    if (regret < this.leastDropped) this.leastDropped = regret;
    this.regrets[state] = Infinity;
    return true;
  }
}

/** Ties go to the source that is listed last. */
function bestSource(
  { firstSource, sources }: PathStates,
  state: number,
  before: Float64Array,
): number {
  let best = state;
  for (let i = firstSource[state]; i < firstSource[state + 1]; i++) {
    if (before[sources[i]] <= before[best]) best = sources[i];
  }
  return best;
}

/**
 * The state at each frame of the best path, or undefined if there is no path. With a finite
 * `margin` the search is not exact: it drops what falls that far behind the best at any frame.
 */
export function bestStatePath(
  states: PathStates,
  frames: FrameScores,
  margin: number = Infinity,
): Int32Array | undefined {
  const { firstFinal, mostForward, mostBack } = states;
  const viterbi = new BandedViterbi(states, frames);
  const isSmall = frames.count * states.symbol.length <= MOST_KEPT_WHOLE;
  const stride = isSmall ? 1 : Math.ceil(4 * Math.sqrt(frames.count));

  /** Returns how many frames were passed before the band became empty. */
  function searchWithin(budget: number): number {
    viterbi.reset();
    let frame = 0;
    for (; frame < frames.count && viterbi.low < viterbi.end; frame++) {
      if (frame % stride === 0) viterbi.save();
      viterbi.advance(frame, firstFinal - mostForward * (frames.count - 1 - frame), Infinity);
      viterbi.trim(margin < Infinity ? viterbi.regrets[viterbi.bestFrom(0)] + margin : budget);
    }
    return frame;
  }

  /** Computes each stretch again from its checkpoint, for the states that can lead to `state`. */
  function traceBack(state: number): Int32Array {
    const path = new Int32Array(frames.count);
    let budget = viterbi.regrets[state];
    for (let end = frames.count; end > 0;) {
      const start = end - 1 - (end - 1) % stride;
      viterbi.restore();
      for (let frame = start; frame < end - 1; frame++) {
        viterbi.save();
        viterbi.advance(frame, state - mostForward * (end - 1 - frame), state + mostBack + 1);
        viterbi.trim(budget);
      }
      while (end > start) {
        path[--end] = state;
        state = bestSource(states, state, viterbi.regrets);
        if (end > start) viterbi.restore();
      }
      budget = viterbi.regrets[state];
    }
    return path;
  }

  for (let budget = FIRST_BUDGET;;) {
    const passed = searchWithin(budget);
    const last = viterbi.bestFrom(firstFinal);
    const regret = last < 0 ? Infinity : viterbi.regrets[last];
    const isBest = regret <= viterbi.leastDropped || margin < Infinity;
    if (isBest) return last < 0 ? undefined : traceBack(last);
    // The regret so far suggests the whole, but one bad stretch must not inflate the guess.
    const growth = Math.min(8, Math.max(1.5, 1.1 * frames.count / passed));
    budget = Math.min(regret, Math.max(budget * growth, viterbi.leastDropped));
  }
}
