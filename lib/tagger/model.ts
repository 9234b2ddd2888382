// A trained tagger as plain data, and its stored form. docs/tagging.md describes the format.
import { type ContentType, damaged } from "../io/container_bytes.ts";
import { isSpanTag, OUTSIDE, TAG_SCHEMES, type TagScheme } from "./schemes.ts";
import { TagStates } from "./states.ts";

export const TAGGER_CONTENT: ContentType = { kind: "tagger", version: 2, oldestVersion: 1 };
/** A pair's state is stored in 16 bits, and a chain's time grows as the square of this. */
export const MOST_STATES = 4096;

/** The columns of CoNLL-U that a tagger can learn. */
export const CONLLU_FIELDS = ["upos", "xpos", "feats", "deprel"] as const;

/** A column of CoNLL-U that a tagger can learn. */
export type ConlluField = "upos" | "xpos" | "feats" | "deprel";

export interface TaggerModel {
  readonly scheme: TagScheme;
  readonly states: readonly string[];
  readonly templates: readonly string[];
  readonly hasOwnFeatures: boolean;
  /** The column of CoNLL-U that its tags belong in. */
  readonly field: ConlluField;
  /** Words of the training text that the tokeniser would split. */
  readonly wholeWords: readonly string[];
  /** Whether each word of the training text was one character. Version 1 lacks it. */
  readonly isByCharacter?: boolean;
  /** In order. Each shares `sharedLengths` characters with the one before, and then has its ending. */
  readonly attributeEndings: readonly string[];
  readonly sharedLengths: Uint8Array;
  /** How many weights each attribute has. They lie end to end, each with its state. */
  readonly weightCounts: Uint16Array;
  readonly weightStates: Uint8Array | Uint16Array;
  readonly weights: Float32Array;
  /** [from, to], without the scheme's constraints. */
  readonly transitions: Float32Array;
}

type StoredNames = Pick<TaggerModel, "attributeEndings" | "sharedLengths">;

/** Sorted names start alike, so this takes a fraction of their length. */
export function frontCoded(sorted: readonly string[]): StoredNames {
  const sharedLengths = new Uint8Array(sorted.length);
  const attributeEndings = sorted.map((name, i) => {
    const before = sorted[i - 1] ?? "";
    const most = Math.min(255, name.length, before.length);
    let shared = 0;
    while (shared < most && name.charCodeAt(shared) === before.charCodeAt(shared)) shared++;
    return name.slice(sharedLengths[i] = shared);
  });
  return { attributeEndings, sharedLengths };
}

const isTexts = (list: unknown): boolean =>
  Array.isArray(list) && list.every((item) => typeof item === "string");
const isFinite32 = (array: unknown): boolean =>
  array instanceof Float32Array && array.every(Number.isFinite);

/** Tagging trusts the model, and a checksum vouches only for the disk. */
export function checkTaggerModel(model: TaggerModel): void {
  function ensure(holds: boolean, name: string): void {
    if (!holds) throw damaged(`its ${name} cannot be right`);
  }
  ensure(TAG_SCHEMES.includes(model?.scheme), "scheme");
  const { scheme, states, attributeEndings, sharedLengths, weightCounts, weightStates } = model;
  ensure(isTexts(states) && states.length <= MOST_STATES, "states");
  ensure(scheme === "none" || states.every(isSpanTag), "states");
  ensure(scheme !== "IO" || states.includes(OUTSIDE), "states");
  const { roles } = new TagStates(states, scheme);
  ensure(roles.some(({ isFirst, isLast }) => isFirst && isLast), "states");
  ensure(isTexts(model.templates) && typeof model.hasOwnFeatures === "boolean", "features");
  ensure(CONLLU_FIELDS.includes(model.field), "field");
  ensure(isTexts(model.wholeWords), "words");
  ensure([true, false, undefined].includes(model.isByCharacter), "words");
  ensure(isTexts(attributeEndings) && sharedLengths instanceof Uint8Array, "attributes");
  ensure(weightCounts instanceof Uint16Array, "attributes");
  const { length } = attributeEndings;
  ensure(sharedLengths.length === length && weightCounts.length === length, "attributes");
  const lengthOf = (id: number): number =>
    id < 0 ? 0 : sharedLengths[id] + attributeEndings[id].length;
  ensure(sharedLengths.every((shared, id) => shared <= lengthOf(id - 1)), "attributes");
  const total = weightCounts.reduce((sum, count) => sum + count, 0);
  ensure(isFinite32(model.weights) && model.weights.length === total, "weights");
  ensure(weightStates instanceof Uint8Array || weightStates instanceof Uint16Array, "weights");
  ensure(weightStates.length === total, "weights");
  ensure(weightStates.every((state: number) => state < states.length), "weights");
  const { transitions } = model;
  ensure(isFinite32(transitions) && transitions.length === states.length ** 2, "transitions");
}
