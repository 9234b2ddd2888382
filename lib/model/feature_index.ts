// Asks users' functions for each part's features, once, and numbers them.
import { check } from "../base/check.ts";
import { InputError, quote } from "../base/errors.ts";
import { FloatList, IntList } from "../base/lists.ts";
import { share } from "../base/shared.ts";
import { areEqual } from "../base/vector.ts";
import { Vocabulary } from "../text/vocabulary.ts";
import { sizeOf } from "../structure/parts.ts";
import { type FeatureFunctions, type FeatureList, indicesOf } from "./example.ts";
import { PairIndex } from "./pair_index.ts";
import type { PartFeatures } from "./part_features.ts";

type Visit = (feature: string | number, value: number) => void;

/** CRFsuite's form: a string, or each of a list of them, is joined to the name, and true counts 1. */
function visitEntry(name: string, value: unknown, visit: Visit): void {
  if (typeof value === "string") visit(`${name}=${value}`, 1);
  else if (Array.isArray(value) && value.every((item) => typeof item === "string")) {
    for (const item of value) visit(`${name}=${item}`, 1);
  } else if (typeof value !== "boolean" && !Number.isFinite(value)) {
    check(false, `a finite value for ${quote(name)}`, value);
  } else if (value) visit(name, Number(value));
}

/** Calls `featuresOf` at a place, and visits what it gives. `array` is for errors. */
export function visitFeatures(
  array: string,
  featuresOf: (...place: number[]) => FeatureList,
  place: readonly number[],
  visit: Visit,
): void {
  const list = featuresOf(...place);
  try {
    if (Array.isArray(list)) {
      for (const feature of list) {
        if (typeof feature === "string" || typeof feature === "number") visit(feature, 1);
        else check(false, "a feature's name", feature);
      }
      return;
    }
    const isRecord = typeof list === "object" && list !== null && !(Symbol.iterator in list) &&
      !(list instanceof Promise);
    check(isRecord, "an array of names, or an object of values", list);
    for (const [name, value] of Object.entries(list)) visitEntry(name, value, visit);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    throw new InputError(`features.${array} at [${place.join(", ")}]: ${error.message}`);
  }
}

/** Numbers features, and turns each example's functions into sparse matrices. */
export class FeatureIndex {
  readonly features: Vocabulary;
  readonly pairs: PairIndex;
  readonly #isClosed: boolean;
  readonly #firstEntry = new IntList();
  readonly #entries = new IntList();
  readonly #values = new FloatList();
  /** For each array of scores, the latest matrix. A chain's transitions all share one. */
  readonly #latest = new Map<string, PartFeatures>();

  /** Given some names, it drops every other feature. */
  constructor(names: readonly string[] | undefined) {
    this.features = new Vocabulary(names);
    this.#isClosed = names !== undefined;
    this.pairs = new PairIndex(this.#featureId, this.#isClosed);
    const repeated = names?.find((name, id) => this.features.words[id] !== name);
    check(repeated === undefined, "no name twice in featureNames", repeated);
  }

  matrix(array: string, axes: readonly number[], given: FeatureFunctions[string]): PartFeatures {
    const isPlain = typeof given === "function";
    const rowAxes = isPlain ? axes : axes.slice(0, -1);
    const idOf = isPlain ? this.#featureId : this.pairs.attributeIds(given);
    const [firstEntry, entries, values] = [this.#firstEntry, this.#entries, this.#values];
    firstEntry.length = entries.length = values.length = 0;
    const visit: Visit = (feature, value) => {
      const id = idOf(feature);
      if (id < 0) return;
      if (value !== 1 || values.length > 0) {
        while (values.length < entries.length) values.push(1);
        values.push(value);
      }
      entries.push(id);
    };
    firstEntry.push(0);
    for (let row = 0, rows = sizeOf(rowAxes); row < rows; row++) {
      visitFeatures(array, isPlain ? given : given.attributes, indicesOf(row, rowAxes), visit);
      firstEntry.push(entries.length);
    }
    return this.#stored(array, isPlain ? 0 : given.labels.length);
  }

  #stored(array: string, labelCount: number): PartFeatures {
    const firstEntry = this.#firstEntry.view();
    const [entries, values] = [this.#entries.view(), this.#values.view()];
    const latest = this.#latest.get(array);
    const isRepeat = latest?.labelCount === labelCount && areEqual(latest.entries, entries) &&
      areEqual(latest.firstEntry, firstEntry) && areEqual(latest.values, values);
    if (isRepeat) return latest;
    const matrix = { ...share({ firstEntry, entries, values }), labelCount };
    this.#latest.set(array, matrix);
    return matrix;
  }

  readonly #featureId = (feature: string | number): number => {
    const { features } = this;
    if (typeof feature === "string") {
      return this.#isClosed ? features.find(feature) : features.intern(feature);
    }
    const isIndex = Number.isInteger(feature) && feature >= 0 && feature < features.size;
    if (isIndex && this.#isClosed) return feature;
    check(false, "a name, or an index into featureNames", feature);
  };
}
