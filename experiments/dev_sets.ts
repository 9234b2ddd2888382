// The luck of the dev set is larger than the papers' effects, so methods are tuned on several.
import { InputError } from "../lib/base/errors.ts";
import { pairsAt } from "../lib/corpus/clean.ts";
import type { Corpus } from "../lib/corpus/corpus.ts";
import { drawHeldOut } from "../lib/corpus/split.ts";
import type { TestSet } from "../lib/text/test_set.ts";
import type { ExperimentOptions } from "./options.ts";

/** What every method is tuned and tested on once. The defaults are the corpus's own sets. */
export type Trial = Readonly<Partial<Record<"dev" | "test", TestSet>>>;

/** How a corpus is divided among the trials. */
export interface Design<Sets extends Required<Trial> = Corpus> {
  /** Whether there is one dev set, several from the training text, or folds of dev and test. */
  readonly kind: "one dev set" | "held out" | "cross-validated";
  /** Without the pairs that are held out, and with the test set cut to size. */
  readonly corpus: Sets;
  readonly trials: readonly Trial[];
}

/** As much of a design as scoring needs. */
export type TestDesign = Design<Required<Trial>>;

/** The share of the training pairs that dev sets may take, unless their size is given. */
const MOST_HELD_OUT = 1 / 4;

export function sentencesAt({ sources, references }: TestSet, kept: readonly number[]): TestSet {
  return { sources: kept.map((i) => sources[i]), references: kept.map((i) => references[i]) };
}

export function sliceOf({ sources, references }: TestSet, start: number, end?: number): TestSet {
  return { sources: sources.slice(start, end), references: references.slice(start, end) };
}

export function joinSets(sets: readonly TestSet[]): TestSet {
  return {
    sources: sets.flatMap(({ sources }) => sources),
    references: sets.flatMap(({ references }) => references),
  };
}

function holdOut(corpus: Corpus, sets: number, givenSize: number | undefined): Design {
  const train = corpus.train!;
  const pairs = train.source.length;
  const size = givenSize ??
    Math.max(1, Math.min(corpus.dev.sources.length, Math.floor(MOST_HELD_OUT * pairs / sets)));
  const drawn = 2 * sets * size <= pairs ? drawHeldOut(train, { sets, size, seed: 1 }) : undefined;
  if (drawn === undefined || drawn.held.at(-1)!.length < size || drawn.rest.length === 0) {
    throw new InputError(
      `expected ${sets} dev sets of ${size} distinct pairs to take at most half of the training ` +
        `text of ${corpus.name}, found ${pairs} pairs in all`,
    );
  }
  const whole = { sources: train.source, references: train.target.map((text) => [text]) };
  const trials = drawn.held.map((held) => ({ dev: sentencesAt(whole, held) }));
  return { kind: "held out", corpus: { ...corpus, train: pairsAt(train, drawn.rest) }, trials };
}

/** Sentence i of dev and test together is in fold i mod `count`. */
function crossValidate(corpus: Corpus, count: number): Design {
  const all = joinSets([corpus.dev, corpus.test]);
  const numbers = [...all.sources.keys()];
  if (count > numbers.length) {
    throw new InputError(
      `expected at most ${numbers.length} dev sets, one for each sentence of ${corpus.name}, ` +
        `found ${count}`,
    );
  }
  const trials = Array.from({ length: count }, (_, fold) => ({
    dev: sentencesAt(all, numbers.filter((i) => i % count !== fold)),
    test: sentencesAt(all, numbers.filter((i) => i % count === fold)),
  }));
  return { kind: "cross-validated", corpus, trials };
}

/** A ready-made model cannot be trained without some pairs, so it has no text to spare. */
export function designOf(
  whole: Corpus,
  model: "itg" | "hiero",
  { devSets, devSize, testSentences = Infinity }: ExperimentOptions,
): Design {
  const isCut = testSentences < whole.test.sources.length;
  const corpus = isCut ? { ...whole, test: sliceOf(whole.test, 0, testSentences) } : whole;
  const ownTest = isCut ? { test: corpus.test } : {};
  if (devSets === undefined) {
    const ownDev = devSize === undefined ? {} : { dev: sliceOf(corpus.dev, 0, devSize) };
    return { kind: "one dev set", corpus, trials: [{ ...ownDev, ...ownTest }] };
  }
  if (model === "itg" || corpus.model === undefined) {
    const design = holdOut(corpus, devSets, devSize);
    return { ...design, trials: design.trials.map((trial) => ({ ...trial, ...ownTest })) };
  }
  if (devSets > 1 && devSize === undefined) return crossValidate(corpus, devSets);
  throw new InputError(
    `expected two dev sets or more and no size for them, since ${corpus.name} has a ready-made ` +
      "model and so is cross-validated",
  );
}
