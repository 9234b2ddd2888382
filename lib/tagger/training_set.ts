// Turns tagged sentences into examples for the training engine, and its weights into a tagger.
import { check, checkChoice } from "../base/check.ts";
import { InputError, quote } from "../base/errors.ts";
import { checkOptions, type Names } from "../base/options.ts";
import { warn, WARNING_OPTIONS, type WarningOptions } from "../base/run.ts";
import { checkModel, type Weights } from "../forest/weights.ts";
import { type Attributes, type Example, within } from "../model/example.ts";
import { type ExampleSet, exampleSet } from "../model/example_set.ts";
import { visitFeatures } from "../model/feature_index.ts";
import { linearChain } from "../structure/linear_chain.ts";
import { CONLLU_FIELDS, type ConlluField, frontCoded, MOST_STATES } from "./model.ts";
import type { TaggerModel } from "./model.ts";
import { areCharacters, findWholeWords } from "./raw_text.ts";
import {
  countBreaches,
  detectScheme,
  hasLetters,
  isSpanTag,
  resemblesSpanTag,
  TAG_SCHEMES,
  type TagScheme,
} from "./schemes.ts";
import {
  checkedInput,
  checkPerWord,
  ownFeaturesOf,
  type TaggerExample,
  type WordFeatures,
} from "./sentence.ts";
import { stateNamesOf, TagStates } from "./states.ts";
import { checkFeaturesOption, Tagger } from "./tagger.ts";
import { TemplateSet } from "./template_set.ts";
import { defaultTemplates } from "./templates.ts";

/** What a tagger sees, and how its tags are read. */
export interface TaggerOptions extends WarningOptions {
  /** Feature templates. The default is `defaultTemplates`, or none if you give features of your own. */
  readonly templates?: readonly string[];
  /** Features of your own. Give the same function again when you load the tagger. */
  readonly features?: WordFeatures;
  /** How the tags mark spans. The default is the scheme that fits them best. */
  readonly scheme?: TagScheme;
  /** The column of CoNLL-U that the tags belong in. The default is "upos". */
  readonly field?: ConlluField;
}

export const TAGGER_OPTIONS: Names<TaggerOptions> = {
  ...WARNING_OPTIONS,
  templates: true,
  features: true,
  scheme: true,
  field: true,
};

/** Tagged sentences, ready for any objective and any optimiser. */
export interface TaggerTrainingSet {
  /** An example for each sentence that has words. A weight is named "attribute/state". */
  readonly examples: ExampleSet<readonly number[]>;
  /** The tagger with some weights, which it keeps in single precision. */
  tagger(weights: Weights): Tagger;
}

/** Weights are an object's properties, and V8 slows to a halt at 2²³ of those. */
const MOST_WEIGHTS = 8_000_000;

/** A weight's name is split at its last slash, so a state's own slashes are escaped. */
const labelOf = (state: string): string => state.replace(/[%/]/g, encodeURIComponent);
const leaving = (state: string): string => `after:${state}`;

/** An attribute that both give, such as "bias", has the sum of their values, as it has in tagging. */
function joined(names: string[], own: Attributes, position: number): Attributes {
  if (names.length === 0) return own;
  if (Array.isArray(own)) return own.length > 0 ? names.concat(own) : names;
  const values: Record<string, number> = Object.create(null);
  const add = (name: string | number, value: number): void =>
    void (values[name] = (values[name] ?? 0) + value);
  for (const name of names) add(name, 1);
  visitFeatures("emission", () => own, [position], add);
  return values;
}

function checkSentences(sentences: readonly TaggerExample[], columnCount: number): void {
  sentences.forEach((sentence, i) =>
    within(`sentences[${i}]`, () => {
      check(sentence?.words !== undefined, "{ words, tags }", sentence);
      checkPerWord(sentence.tags, "tags", checkedInput(sentence, columnCount).words.length);
    })
  );
}

function schemeOf(sentences: readonly TaggerExample[], options: TaggerOptions): TagScheme {
  const lists = sentences.map(({ tags }) => tags);
  const scheme = options.scheme ?? detectScheme(lists);
  checkChoice(scheme, "scheme", TAG_SCHEMES);
  const distinct = [...new Set(lists.flat())];
  const stray = distinct.find((tag) => !isSpanTag(tag));
  if (!hasLetters(scheme)) {
    const typed = distinct.filter((tag) =>
      resemblesSpanTag(tag) || (tag.length > 1 && isSpanTag(tag))
    );
    if (options.scheme === undefined && scheme === "none" && typed.length >= distinct.length / 2) {
      const rule = `a span's tags are written as "B-PER" and "O"`;
      warn(options, `the tags are not read as spans: ${rule}, but one of them is ${quote(stray!)}`);
    }
    return scheme;
  }
  check(stray === undefined, `tags such as "B-PER" and "O" under ${scheme}`, stray);
  const breaches = countBreaches(lists, scheme);
  if (breaches > 0) {
    warn(
      options,
      `${scheme} does not allow ${breaches} of the tags; they are read as conlleval does`,
    );
  }
  return scheme;
}

type StoredWeights = Omit<
  TaggerModel,
  "scheme" | "states" | "templates" | "hasOwnFeatures" | "field" | "wholeWords" | "isByCharacter"
>;

function storedWeights(weights: Weights, states: readonly string[]): StoredWeights {
  const labels = states.map(labelOf);
  const stateOf = new Map(labels.map((label, state) => [label, state]));
  const byAttribute = new Map<string, number[]>();
  for (const name in weights) {
    const weight = weights[name];
    if (weight === 0) continue;
    const slash = name.lastIndexOf("/");
    const state = stateOf.get(name.slice(slash + 1));
    if (state === undefined) continue;
    const attribute = name.slice(0, slash);
    const pairs = byAttribute.get(attribute);
    if (pairs === undefined) byAttribute.set(attribute, [state, weight]);
    else pairs.push(state, weight);
  }
  const sorted = [...byAttribute.keys()].sort();
  const pairs = sorted.flatMap((attribute) => byAttribute.get(attribute)!);
  const StateArray = states.length <= 256 ? Uint8Array : Uint16Array;
  return {
    ...frontCoded(sorted),
    weightCounts: Uint16Array.from(sorted, (attribute) => byAttribute.get(attribute)!.length / 2),
    weightStates: new StateArray(pairs.filter((_, i) => i % 2 === 0)),
    weights: new Float32Array(pairs.filter((_, i) => i % 2 === 1)),
    transitions: new Float32Array(
      states.flatMap((from) => labels.map((to) => weights[`${leaving(from)}/${to}`] ?? 0)),
    ),
  };
}

/**
 * Finds the features of tagged sentences, for training a tagger by an objective of your choice. There
 * is a weight for each pair of attribute and state that occurs, and for every pair of states.
 *
 * ```ts
 * import assert from "node:assert/strict";
 * import { optimize, softmaxMargin, withL2 } from "../../core.ts";
 * const set = taggerTrainingSet([{ words: ["cats", "purr"], tags: ["NOUN", "VERB"] }]);
 * const { weights } = await optimize(withL2(softmaxMargin(set.examples), { strength: 1 }));
 * assert.deepEqual(set.tagger(weights).tag(["cats", "purr"]), ["NOUN", "VERB"]);
 * ```
 */
export function taggerTrainingSet(
  sentences: readonly TaggerExample[],
  options: TaggerOptions = {},
): TaggerTrainingSet {
  checkOptions("taggerTrainingSet", options, TAGGER_OPTIONS);
  check(Array.isArray(sentences), "an array of sentences, each as { words, tags }", sentences);
  const { features, field = "upos" } = options;
  checkFeaturesOption(features);
  checkChoice(field, "field", CONLLU_FIELDS);
  const hasOwnFeatures = features !== undefined || sentences.some((given) => given?.attributes);
  const columnCount = sentences.reduce(
    (most, given) => Math.max(most, given?.columns?.length ?? 0),
    0,
  );
  const templates = options.templates ?? (hasOwnFeatures ? [] : defaultTemplates(columnCount));
  const templateSet = new TemplateSet(templates);
  checkSentences(sentences, templateSet.columnCount);
  check(sentences.some(({ words }) => words.length > 0), "some tagged words", sentences);
  const scheme = schemeOf(sentences, options);
  const stateLists = sentences.map(({ tags }) => stateNamesOf(tags, scheme));
  const states = TagStates.usedBy(stateLists, scheme);
  const { names } = states;
  if (names.length > MOST_STATES) {
    throw new InputError(
      `expected at most ${MOST_STATES} different tags, found ${names.length}; is the tag the last column?`,
    );
  }

  function* examples(): Generator<Example<readonly number[]>> {
    const labels = names.map(labelOf);
    const stateOf = new Map(names.map((name, state) => [name, state]));
    const sources = names.map((name) => [leaving(name)]);
    const scores = scheme === "none" ? undefined : { transition: states.constraints() };
    for (const [i, sentence] of sentences.entries()) {
      if (sentence.words.length === 0) continue;
      const own = hasOwnFeatures ? ownFeaturesOf(sentence, features) : () => [];
      const views = templateSet.viewsOf(sentence);
      const attributes = (position: number): Attributes =>
        joined(templateSet.attributesAt(views, position), own(position), position);
      yield {
        shape: linearChain({ length: sentence.words.length, states: names.length }),
        features: {
          emission: { attributes, labels, seenOnly: true },
          transition: { attributes: (from) => sources[from], labels },
        },
        scores,
        label: stateLists[i].map((name) => stateOf.get(name)!),
      };
    }
  }

  const set = exampleSet(examples());
  const { length } = set.featureNames;
  check(
    length <= MOST_WEIGHTS,
    `at most ${MOST_WEIGHTS} weights, from fewer features or words`,
    length,
  );
  const splitting = {
    wholeWords: findWholeWords(sentences),
    isByCharacter: areCharacters(sentences),
  };
  const design = { scheme, states: names, templates: [...templates], hasOwnFeatures, field };
  return {
    examples: set,
    tagger(weights): Tagger {
      checkModel(weights);
      const model = { ...design, ...splitting, ...storedWeights(weights, names) };
      return new Tagger(model, features);
    },
  };
}
