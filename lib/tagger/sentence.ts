import { check, checkStrings } from "../base/check.ts";
import { InputError } from "../base/errors.ts";
import type { Attributes } from "../model/example.ts";

/** A sentence to tag. Each of its arrays has an entry for every word. */
export interface TaggerInput {
  /** The words. */
  readonly words: readonly string[];
  /** More columns of input, such as `[partsOfSpeech]`. Templates call the first `column1`. */
  readonly columns?: readonly (readonly string[])[];
  /** Attributes of your own for each word, which stand in for the option `features`. */
  readonly attributes?: readonly Attributes[];
}

/** A sentence to learn from. */
export interface TaggerExample extends TaggerInput {
  /** The right tag of each word. */
  readonly tags: readonly string[];
}

/** Gives a word's attributes: a list of names, or CRFsuite's `{ word: "cat", upper: true }`. */
export type WordFeatures = (sentence: TaggerInput, position: number) => Attributes;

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
  const hasColumns = Array.isArray(columns) && columns.length >= columnCount;
  check(hasColumns, `columns to be an array of ${columnCount}, beside the words`, sentence.columns);
  for (let i = 0; i < columnCount; i++) checkPerWord(columns[i], `columns[${i}]`, words.length);
  if (attributes !== undefined) {
    const fits = Array.isArray(attributes) && attributes.length === words.length;
    check(fits, `attributes for each of ${words.length} words`, attributes);
  }
  return sentence;
}

/** The attributes that a sentence brings, or else the function that finds them. */
export function ownFeaturesOf({ attributes }: TaggerInput, features?: WordFeatures): WordFeatures {
  if (attributes !== undefined) return (_, position) => attributes[position];
  if (features !== undefined) return features;
  throw new InputError(
    "expected the features of your own that this tagger is trained with, found none; " +
      "give the function as features, or give each sentence its attributes",
  );
}
