// Every path that spells a transcript, in any of its divisions into pieces and with any number of
// spaces round its words. A position is a number of characters spelt. Each position has a state for
// the blank, and one for each symbol whose spelling can end there.
import { IntList } from "../base/lists.ts";
import type { PathStates } from "../inference/ctc/best_path.ts";
import { type Alphabet, SPACE } from "./alphabet.ts";

export interface TranscriptStates extends PathStates {
  /** The word whose letters each state spells, or −1 for blanks and spaces. */
  readonly word: Int32Array;
  /** The first state at each position, and last, the number of states. */
  readonly firstState: Int32Array;
  /** The position at which each word starts, and last, the length of the text. */
  readonly wordStart: Int32Array;
}

/** For each position, the symbols whose spellings end there. Each word of `text` ends in a space. */
function matchSymbols(text: string, alphabet: Alphabet): number[][] {
  const ending: number[][] = [];
  for (let position = 0; position <= text.length; position++) ending.push([alphabet.blank]);
  const add = (symbol: number, end: number): number => ending[end].push(symbol);
  for (let start = 0; start <= text.length; start++) alphabet.match(text, start, add);
  return ending;
}

export function transcriptStates(words: readonly string[], alphabet: Alphabet): TranscriptStates {
  const ending = matchSymbols(words.map((word) => `${word} `).join(""), alphabet);
  const firstState = new Int32Array(ending.length + 1);
  ending.forEach((symbols, position) =>
    firstState[position + 1] = firstState[position] + symbols.length
  );
  const wordStart = new Int32Array(words.length + 1);
  words.forEach((text, i) => wordStart[i + 1] = wordStart[i] + text.length + 1);
  const symbol = new Int32Array(firstState[ending.length]);
  ending.forEach((symbols, position) =>
    symbols.forEach((one, i) => symbol[firstState[position] + i] = one)
  );

  const word = new Int32Array(symbol.length).fill(-1);
  const firstSource = new Int32Array(symbol.length + 1);
  const sources = new IntList();
  let mostForward = 0;
  let mostBack = 0;
  let currentWord = 0;
  for (let state = 0, position = 0; state < symbol.length; state++) {
    if (state === firstState[position + 1]) position++;
    if (position > wordStart[currentWord + 1]) currentWord++;
    const spelling = alphabet.spellings[symbol[state]];
    // A leading space is spelt, or else it repeats the space before it.
    const earliest = position - spelling.length;
    const latest = spelling.charCodeAt(0) === SPACE ? earliest + 1 : earliest;
    if (latest < position) word[state] = currentWord;
    for (
      let source = firstState[Math.max(earliest, 0)];
      source < firstState[latest + 1];
      source++
    ) {
      // A symbol that directly follows itself is a repeat, and spells nothing more.
      if (symbol[source] === symbol[state]) continue;
      sources.push(source);
      mostForward = Math.max(mostForward, state - source);
      mostBack = Math.max(mostBack, source - state);
    }
    firstSource[state + 1] = sources.length;
  }
  const firstFinal = firstState[Math.max(ending.length - 2, 0)];
  return {
    symbol,
    firstSource,
    sources: sources.view(),
    firstFinal,
    mostForward,
    mostBack,
    word,
    firstState,
    wordStart,
  };
}
