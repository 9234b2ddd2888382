// Forced alignment: when each word of a transcript is spoken, and how sure the network is of it.
import { bestStatePath } from "../inference/ctc/best_path.ts";
import { expOfNonPositive } from "../inference/exp.ts";
import type { Alphabet } from "./alphabet.ts";
import type { Frames } from "./frames.ts";
import { type TranscriptStates, transcriptStates } from "./transcript_states.ts";

/** A word of a transcript, placed on the likeliest path that spells the transcript. */
export interface TimedWord {
  /** The word itself. */
  readonly text: string;
  /** The first frame of its first symbol. */
  readonly start: number;
  /** The frame after the last frame of its last symbol. */
  readonly end: number;
  /** The network's probability that the frames between its neighbours spell just this word. */
  readonly confidence: number;
}

/** A smaller probability adds nothing that a confidence shows. */
const NEGLIGIBLE = 1e-20;

/** Gives the probability that some frames spell one word, by the forward algorithm. */
function wordProbabilities(
  states: TranscriptStates,
  frames: Frames,
): (word: number, start: number, end: number) => number {
  const { symbol, firstSource, sources, firstState, wordStart, mostForward, mostBack } = states;
  const { scores, blank } = frames;
  let before = new Float64Array(symbol.length);
  let after = new Float64Array(symbol.length);
  return (word, startFrame, endFrame) => {
    const first = firstState[wordStart[word]];
    const limit = firstState[wordStart[word + 1] + 1];
    let low = first;
    let end = first + 1;
    before[first] = 1;
    for (let frame = startFrame; frame < endFrame && low < end; frame++) {
      const from = Math.max(low - mostBack, first);
      const to = Math.min(end + mostForward, limit);
      const row = frame * frames.symbols;
      const peak = frames.peak[frame];
      const logPeak = frames.peakLogProb[frame];
      const ofBlank = expOfNonPositive(frames.blankScore[frame] - peak + logPeak);
      for (let state = from; state < to; state++) {
        let sum = before[state];
        for (let i = firstSource[state]; i < firstSource[state + 1]; i++) sum += before[sources[i]];
        if (sum === 0) continue;
        const emitted = symbol[state];
        sum *= emitted === blank
          ? ofBlank
          : expOfNonPositive(scores[row + emitted] - peak + logPeak);
        if (sum >= NEGLIGIBLE) after[state] = sum;
      }
      for (let state = low; state < end; state++) before[state] = 0;
      const spent = before;
      before = after;
      after = spent;
      for (low = from; low < to && before[low] === 0;) low++;
      for (end = to; end > low && before[end - 1] === 0;) end--;
    }
    let total = 0;
    for (let state = firstState[wordStart[word + 1] - 1]; state < end; state++) {
      total += before[state];
    }
    before.fill(0, low, end);
    return Math.min(total, 1);
  };
}

/** The times of words, and the log probability of their path. Undefined if no path spells them. */
export function timeWords(
  words: readonly string[],
  { frames, alphabet, margin }: { frames: Frames; alphabet: Alphabet; margin?: number },
): { words: TimedWord[]; score: number } | undefined {
  const states = transcriptStates(words, alphabet);
  const path = bestStatePath(states, frames, margin);
  if (path === undefined) return undefined;
  const starts: number[] = [];
  const ends: number[] = [];
  let score = 0;
  for (let frame = 0; frame < path.length; frame++) {
    score += frames.belowPeak(frame, states.symbol[path[frame]]) + frames.peakLogProb[frame];
    const word = states.word[path[frame]];
    if (word < 0) continue;
    starts[word] ??= frame;
    ends[word] = frame + 1;
  }
  const probabilityOf = wordProbabilities(states, frames);
  const timed = words.map((text, i) => {
    const confidence = probabilityOf(i, ends[i - 1] ?? 0, starts[i + 1] ?? frames.count);
    return { text, start: starts[i], end: ends[i], confidence };
  });
  return { words: timed, score };
}
