import { check, checkStrings } from "../base/check.ts";
import { InputError } from "../base/errors.ts";
import type { Attributes } from "../model/example.ts";

/** A list of names, or CRFsuite's names with values, where an object's name leads those within it. */
export type WordAttributes = readonly string[] | {
  readonly [name: string]: number | boolean | string | WordAttributes;
};

/** A sentence to tag. Each of its arrays has an entry for every word. */
export interface TaggerInput {
  /** The words. */
  readonly words: readonly string[];
  /** More columns of input, such as `[partsOfSpeech]`. Templates call the first `column1`. */
  readonly columns?: readonly (readonly string[])[];
  /** Attributes of your own for each word, which stand in for the option `features`. */
  readonly attributes?: readonly WordAttributes[];
}

/** A sentence to learn from. */
export interface TaggerExample extends TaggerInput {
  /** The right tag of each word. */
  readonly tags: readonly string[];
}

/** Gives a word's attributes: a list of names, or CRFsuite's `{ word: "cat", upper: true }`. */
export type WordFeatures = (sentence: TaggerInput, position: number) => WordAttributes;

export function checkPerWord(list: readonly string[], name: string, length: number): void {
  checkStrings(list, name);
  check(
    list.length === length,
    `${name} to have an entry for each of ${length} words`,
    list.length,
  );
}

/** Checks a sentence, which needs at least `columnCount` columns beside its words. */
export function checkedInput(
  given: TaggerInput | readonly string[],
  columnCount: number,
): TaggerInput {
  const sentence = (Array.isArray(given) ? { words: given } : given) as TaggerInput;
  check(sentence?.words !== undefined, "a sentence as an array of words, or { words }", given);
  const { words, columns = [], attributes } = sentence;
  checkStrings(words, "words");
  check(Array.isArray(columns), "columns to be an array", columns);
  if (columns.length < columnCount) {
    throw new InputError(
      `expected a column of input for column${columnCount} of the templates, ` +
        `found ${columns.length} beside the words`,
    );
  }
  for (let i = 0; i < columnCount; i++) checkPerWord(columns[i], `columns[${i}]`, words.length);
  if (attributes !== undefined) {
    const fits = Array.isArray(attributes) && attributes.length === words.length;
    check(fits, `attributes for each of ${words.length} words`, attributes);
  }
  return sentence;
}

const isRecord = (value: unknown): value is Record<string, unknown> =>
  typeof value === "object" && value !== null &&
  [Object.prototype, null].includes(Object.getPrototypeOf(value));

/** As in python-crfsuite, `{ next: { upper: true } }` is `{ "next:upper": true }`. */
function flatEntries(record: Record<string, unknown>, lead: string): [string, unknown][] {
  return Object.entries(record).flatMap(([name, value]) =>
    isRecord(value) ? flatEntries(value, `${lead}${name}:`) : [[lead + name, value]]
  );
}

/** The engine would read a number in a list as an index, which a stored tagger does not have. */
function plainAttributes(given: WordAttributes): Attributes {
  if (Array.isArray(given)) checkStrings(given, "a word's attributes");
  const isNested = isRecord(given) && Object.values(given).some(isRecord);
  return (isNested ? Object.fromEntries(flatEntries(given, "")) : given) as Attributes;
}

/** The attributes that a sentence brings, or else the function that finds them. */
export function ownFeaturesOf(
  sentence: TaggerInput,
  features?: WordFeatures,
): (position: number) => Attributes {
  const { attributes } = sentence;
  if (attributes !== undefined) return (position) => plainAttributes(attributes[position]);
  if (features !== undefined) return (position) => plainAttributes(features(sentence, position));
  throw new InputError(
    "expected the features of your own that this tagger is trained with, found none; " +
      "give the function as features, or give each sentence its attributes",
  );
}
