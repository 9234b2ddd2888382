// A corpus of single words, such as a pronouncing dictionary.
import { InputError } from "../base/errors.ts";
import { pairsAt } from "../corpus/clean.ts";
import type { TrainingCorpus } from "../corpus/corpus.ts";
import { hashText } from "../feature/words.ts";

/** Fewer pairs could be a toy corpus. */
const FEWEST_ENTRIES = 100;
const NEARLY_ALL = 0.9;

export function hasCharacterSource({ preparation }: TrainingCorpus): boolean {
  return preparation?.source === "characters";
}

/** A model of words could only copy new entries, so it would score 0. */
export function refuseLexiconOfWords(corpus: TrainingCorpus): void {
  const { source } = corpus.train!;
  const holdsOfMost = (lines: readonly string[], holds: (line: string) => boolean): boolean =>
    lines.filter(holds).length >= NEARLY_ALL * lines.length;
  if (source.length < FEWEST_ENTRIES || hasCharacterSource(corpus)) return;
  if (!holdsOfMost(source, (line) => !line.trim().includes(" "))) return;
  const known = new Set(source);
  if (!holdsOfMost(corpus.dev.sources, (line) => !known.has(line))) return;
  throw new InputError(
    `expected sentences, found a lexicon of single words in ${corpus.name}; for pronunciation give ` +
      "--characters source, and for transliteration --characters both (loadCorpus's characters)",
  );
}

/**
 * The entries in the order of their hashes, whatever order they came in. Neighbours share a fold, so
 * in a sorted lexicon each fold's model would lack all the words that start as the fold's own do.
 */
export function inHashOrder(corpus: TrainingCorpus): TrainingCorpus {
  const { source, target } = corpus.train!;
  const keys = source.map((line, pair) => `${hashText(line)} ${line}\t${target[pair]}`);
  const order = [...keys.keys()].sort((a, b) =>
    Number(keys[a] > keys[b]) - Number(keys[a] < keys[b])
  );
  return { ...corpus, train: pairsAt(corpus.train!, order) };
}
