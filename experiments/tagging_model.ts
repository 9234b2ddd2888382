// A CRF tagger, with the features and the penalty that it is compared with CRFsuite on.
import type { Weights } from "../lib/forest/weights.ts";
import type { Example } from "../lib/model/example.ts";
import { type ExampleSet, exampleSet } from "../lib/model/example_set.ts";
import { labelFeatures } from "../lib/model/label_features.ts";
import { likelihood } from "../lib/objective/example_objectives.ts";
import { addObjectives } from "../lib/objective/compose.ts";
import { withL2 } from "../lib/objective/l2.ts";
import type { Objective } from "../lib/objective/objective.ts";
import { linearChain } from "../lib/structure/linear_chain.ts";
import type { Translations } from "./result.ts";
import { escaped, type TaggedSentence, type TaggedTreebank } from "./treebank_task.ts";

/** 0.1 ‖θ‖². */
const L2_STRENGTH = 0.2;
const OFFSETS = [-2, -1, 0, 1, 2];
const SUFFIX_LENGTHS = [1, 2, 3, 4];
const PREFIX_LENGTHS = [1, 2, 3];
const CLUES = Object.entries({ capital: /^[A-Z]/, digit: /\d/, hyphen: /-/ });

type Sentences = readonly TaggedSentence[];

/** A word's attributes, made once because a string that is looked up again is found sooner. */
interface Word {
  /** What it gives the words at each of the offsets. */
  readonly context: readonly string[];
  readonly spelling: readonly string[];
}

const contextOf = (word: string): string[] => OFFSETS.map((by) => `word${by}:${word}`);
const [BEFORE, AFTER] = ["<s>", "</s>"].map(contextOf);

function describe(word: string): Word {
  const letters = [...word.toLowerCase()];
  const spelling = [
    "bias",
    ...SUFFIX_LENGTHS.map((size) => `suffix${size}:${escaped(letters.slice(-size).join(""))}`),
    ...PREFIX_LENGTHS.map((size) => `prefix${size}:${escaped(letters.slice(0, size).join(""))}`),
    ...CLUES.filter(([, pattern]) => pattern.test(word)).map(([name]) => name),
  ];
  return { context: contextOf(escaped(word.toLowerCase())), spelling };
}

export class Tagger {
  /** The pairs of attribute and tag in the labelled sentences, and all pairs of tags. */
  featureNames: readonly string[];
  readonly #loss: Objective;
  readonly #treebank: TaggedTreebank;
  readonly #tags: readonly string[];
  readonly #words = new Map<string, Word>();
  #heldOut: ExampleSet<readonly number[]> | undefined;

  constructor(treebank: TaggedTreebank, labelled: Sentences) {
    this.#treebank = treebank;
    const tags = this.#tags = [...new Set(labelled.flatMap(({ tags }) => tags))].sort();
    const examples = labelled.map((sentence) => ({
      ...this.#example(sentence),
      label: sentence.tags.map((tag) => tags.indexOf(tag)),
    }));
    const tagPairs = tags.flatMap((from) => tags.map((to) => `after:${from}/${to}`));
    const featureNames = this.featureNames = [...new Set(labelFeatures(examples).concat(tagPairs))];
    this.#loss = likelihood(exampleSet(examples, { featureNames }));
  }

  /** The likelihood of the labelled sentences, plus any other term, with the penalty. */
  objective(term?: Objective): Objective {
    return withL2(term ? addObjectives([this.#loss, term]) : this.#loss, { strength: L2_STRENGTH });
  }

  /** Adds the features of its own guesses, so that it can learn words that no label has. */
  widen(unlabelled: Sentences, weights: Weights): void {
    const guessed = this.inputs(unlabelled)
      .map(weights, (p, i) => ({ ...this.#example(unlabelled[i]), label: p.best().value }));
    this.featureNames = [...new Set([...this.featureNames, ...labelFeatures(guessed)])];
    this.#heldOut = undefined;
  }

  /** Some sentences without their tags. */
  inputs(sentences: Sentences): ExampleSet<readonly number[]> {
    const { featureNames } = this;
    return exampleSet(sentences.map((sentence) => this.#example(sentence)), { featureNames });
  }

  tagHeldOut(weights: Weights): Translations {
    const { dev, test } = this.#treebank;
    this.#heldOut ??= this.inputs([...dev, ...test]);
    const lines = this.#heldOut
      .map(weights, (p) => p.best().value.map((tag) => this.#tags[tag]).join(" "));
    return { dev: lines.slice(0, dev.length), test: lines.slice(dev.length) };
  }

  #example({ words }: TaggedSentence): Example<readonly number[]> {
    const labels = this.#tags;
    const known = words.map((word) =>
      this.#words.get(word) ?? this.#words.set(word, describe(word)).get(word)!
    );
    const attributes = (i: number): string[] =>
      OFFSETS.map((by, k) => (known[i + by]?.context ?? (by < 0 ? BEFORE : AFTER))[k])
        .concat(known[i].spelling);
    return {
      shape: linearChain({ length: words.length, states: labels.length }),
      features: {
        emission: { attributes, labels },
        transition: { attributes: (from) => [`after:${labels[from]}`], labels },
      },
    };
  }
}
