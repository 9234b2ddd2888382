// The experiment's tagger, with the features and the penalty that it is compared with CRFsuite on.
import { withL2 } from "../lib/objective/l2.ts";
import type { Objective } from "../lib/objective/objective.ts";
import type { TaggerInput } from "../lib/tagger/sentence.ts";
import type { Tagger } from "../lib/tagger/tagger.ts";
import { type TaggerTrainingSet, taggerTrainingSet } from "../lib/tagger/training_set.ts";
import type { Translations } from "./result.ts";
import { escaped, type TaggedSentence, type TaggedTreebank } from "./treebank_task.ts";

/** 0.1 ‖θ‖². */
const L2_STRENGTH = 0.2;
const OFFSETS = [-2, -1, 0, 1, 2];
const SUFFIX_LENGTHS = [1, 2, 3, 4];
const PREFIX_LENGTHS = [1, 2, 3];
const CLUES = Object.entries({ capital: /^[A-Z]/, digit: /\d/, hyphen: /-/ });

/** A word's attributes, made once because a string that is looked up again is found sooner. */
interface WordAttributes {
  /** What it gives the words at each of the offsets. */
  readonly context: readonly string[];
  readonly spelling: readonly string[];
}

const contextOf = (word: string): string[] => OFFSETS.map((by) => `word${by}:${word}`);
const [BEFORE, AFTER] = ["<s>", "</s>"].map(contextOf);

function attributesOf(word: string): WordAttributes {
  const letters = [...word.toLowerCase()];
  const spelling = [
    "bias",
    ...SUFFIX_LENGTHS.map((size) => `suffix${size}:${escaped(letters.slice(-size).join(""))}`),
    ...PREFIX_LENGTHS.map((size) => `prefix${size}:${escaped(letters.slice(0, size).join(""))}`),
    ...CLUES.filter(([, pattern]) => pattern.test(word)).map(([name]) => name),
  ];
  return { context: contextOf(escaped(word.toLowerCase())), spelling };
}

export function trainingSetOf(sentences: readonly TaggedSentence[]): TaggerTrainingSet {
  const known = new Map<string, WordAttributes>();
  const of = (word: string): WordAttributes =>
    known.get(word) ?? known.set(word, attributesOf(word)).get(word)!;
  const features = ({ words }: TaggerInput, i: number): string[] =>
    OFFSETS.map((by, k) =>
      (i + by in words ? of(words[i + by]).context : by < 0 ? BEFORE : AFTER)[k]
    )
      .concat(of(words[i]).spelling);
  return taggerTrainingSet(sentences, { features, scheme: "none" });
}

export function withPenalty(objective: Objective): Objective {
  return withL2(objective, { strength: L2_STRENGTH });
}

export function tagHeldOut(
  { dev, test }: TaggedTreebank,
  tagger: Tagger,
): Translations {
  const line = ({ words }: TaggedSentence): string => tagger.tag(words).join(" ");
  return { dev: dev.map(line), test: test.map(line) };
}
