// An exact search learns that it is too large only after millions of edges. Searching short
// stretches of the sentence usually proves it much sooner.
import { InputError } from "../base/errors.ts";
import { arityOf, type Forest, tailOf } from "../forest/forest.ts";
import { splitWords } from "../text/words.ts";
import { DEFAULT_GOAL } from "./hiero.ts";
import { type DecodeOne, type DecoderSetup, SentenceDecoder } from "./sentence_decoder.ts";

/** The trials end at this share of the limit. */
const LARGEST_SHARE = 1 / 4;
/** Each word multiplies the work, so stretches this much shorter cost little beside the whole. */
const WORDS_LEFT_OUT = 2;
const CELL = /^(.*)\[(\d+),(\d+)\]$/s;

/** For each cell, such as "X[2,5]", at least how many nodes the language model splits it into. */
type Splits = Map<string, number>;

/** Learns from the exact forest of the words from `offset` on. */
function addSplits(splits: Splits, forest: Forest, offset: number): void {
  const counts = new Int32Array(forest.labels.length);
  for (const label of forest.arrays.nodeLabel) counts[label]++;
  forest.labels.forEach((label, id) => {
    const [, name, start, end] = CELL.exec(label)!;
    const cell = `${name}[${Number(start) + offset},${Number(end) + offset}]`;
    splits.set(cell, Math.max(counts[id], splits.get(cell) ?? 1));
  });
}

/** Each edge of the parse forest is repeated for every choice of nodes for its tails. */
function fewestEdges({ arrays, labels, edgeCount }: Forest, splits: Splits): number {
  const counts = labels.map((label) => splits.get(label) ?? 1);
  let edges = 0;
  for (let edge = 0; edge < edgeCount; edge++) {
    let choices = 1;
    for (let k = 0; k < arityOf(arrays, edge); k++) {
      choices *= counts[arrays.nodeLabel[tailOf(arrays, edge, k)]];
    }
    edges += choices;
  }
  return edges;
}

/** Returns a check that refuses a sentence whose unpruned forest is sure to be over the limit. */
export function exactGuard(setup: DecoderSetup, exact: SentenceDecoder): (text: string) => void {
  const { maxEdges, maxSentenceLength, grammar } = setup;
  // The grammar's own S would be counted together with the glue's.
  if (grammar.labels.includes(setup.goal ?? DEFAULT_GOAL)) return () => {};
  const parser = new SentenceDecoder({ ...setup, languageModel: undefined });
  return (sentence) => {
    const words = splitWords(sentence);
    if (words.length > maxSentenceLength) return;
    const parse = parser.decode(sentence).forest;
    const splits: Splits = new Map();
    let spent = 0;
    let nextCheck = 0;
    for (let width = 1; width <= words.length - WORDS_LEFT_OUT; width++) {
      for (let start = 0; start + width <= words.length; start++) {
        const { forest } = exact.decode(words.slice(start, start + width).join(" "));
        addSplits(splits, forest, start);
        spent += forest.edgeCount;
        if (spent < nextCheck) continue;
        nextCheck = spent + parse.edgeCount;
        if (fewestEdges(parse, splits) > maxEdges) {
          throw new InputError(
            `the exact forest would have over ${maxEdges} edges; ` +
              "set a --pop-limit (popLimit), or raise --max-edges (maxEdges)",
          );
        }
        if (spent > LARGEST_SHARE * maxEdges) return;
      }
    }
  };
}

/** Decodes sentence after sentence on one thread, with the guard before each exact search. */
export function guardedDecoder(setup: DecoderSetup): DecodeOne {
  const isExact = setup.popLimit === Infinity && setup.languageModel !== undefined;
  if (!isExact || setup.maxEdges === Infinity) {
    const decoder = new SentenceDecoder(setup);
    return (input, constraints) => decoder.decode(input, constraints);
  }
  // The guard counts the nodes and edges of whole forests.
  const whole = { ...setup, keepsBestOnly: false };
  const decoder = new SentenceDecoder(whole);
  const guard = exactGuard(whole, decoder);
  return (input, constraints) => {
    if (typeof input === "string") guard(input);
    return decoder.decode(input, constraints);
  };
}
