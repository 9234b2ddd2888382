// Asks users' functions for each part's features, once, and numbers them.
import { check } from "../base/check.ts";
import { InputError, quote } from "../base/errors.ts";
import { FloatList, IntList } from "../base/lists.ts";
import { share } from "../base/shared.ts";
import { Vocabulary } from "../text/vocabulary.ts";
import { type FeatureFunctions, type FeatureList, indicesOf, sizeOf } from "./example.ts";
import type { Pairs, PartFeatures } from "./part_features.ts";

type Visit = (feature: string | number, value: number) => void;

/** What every pair of an attribute and a label is called, unless two pairs would share that name. */
export function plainName(attribute: string, label: string): string {
  return `${attribute}/${label}`;
}

/**
 * Names the pairs of an attribute and one of these labels. If "N" and "S/N" are both labels, then
 * "a/S/N" could be either pair. The longer label keeps the name, and the other is `"a/S"/N`.
 */
export function pairNamer(labels: readonly string[]): (attribute: string, label: string) => string {
  const slashed = labels.filter((label) => label.includes("/"));
  return (attribute, label) => {
    const name = plainName(attribute, label);
    const isTaken = slashed.length > 0 && attribute.includes("/") &&
      slashed.some((other) => other.length > label.length && name.endsWith(`/${other}`));
    return isTaken ? plainName(JSON.stringify(attribute), label) : name;
  };
}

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

/** Numbers features, and the attributes that are crossed with labels. */
export class FeatureIndex {
  readonly features: Vocabulary;
  /** For each pair that could not have its plain name, that name, under which older weights have it. */
  readonly formerNames: Map<number, string> = new Map();
  readonly #isClosed: boolean;
  /** For each list of labels, the number of each attribute. */
  readonly #attributes = new Map<string, Map<string, number>>();
  readonly #firstPair = IntList.of(0);
  readonly #pairLabel = new IntList();
  readonly #pairFeature = new IntList();
  readonly #entries = new IntList();
  readonly #values = new FloatList();

  /** Given some names, it drops every other feature. */
  constructor(names: readonly string[] | undefined) {
    this.features = new Vocabulary(names);
    this.#isClosed = names !== undefined;
    const repeated = names?.find((name, id) => this.features.words[id] !== name);
    check(repeated === undefined, "no name twice in featureNames", repeated);
  }

  get pairs(): Pairs {
    return share({
      firstPair: this.#firstPair.view(),
      pairLabel: this.#pairLabel.view(),
      pairFeature: this.#pairFeature.view(),
    });
  }

  matrix(array: string, axes: readonly number[], given: FeatureFunctions[string]): PartFeatures {
    const isPlain = typeof given === "function";
    const rowAxes = isPlain ? axes : axes.slice(0, -1);
    const idOf = isPlain ? this.#featureId : this.#attributeIds(given.labels);
    const [entries, values] = [this.#entries, this.#values];
    entries.length = values.length = 0;
    const visit: Visit = (feature, value) => {
      const id = idOf(feature);
      if (id < 0) return;
      if (value !== 1 || values.length > 0) {
        while (values.length < entries.length) values.push(1);
        values.push(value);
      }
      entries.push(id);
    };
    const firstEntry = new Int32Array(sizeOf(rowAxes) + 1);
    for (let row = 0; row < firstEntry.length - 1; row++) {
      visitFeatures(array, isPlain ? given : given.attributes, indicesOf(row, rowAxes), visit);
      firstEntry[row + 1] = entries.length;
    }
    const arrays = share({ firstEntry, entries: entries.view(), values: values.view() });
    return { ...arrays, labelCount: isPlain ? 0 : given.labels.length };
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

  #attributeIds(labels: readonly string[]): (attribute: string | number) => number {
    const key = JSON.stringify(labels);
    const ids = this.#attributes.get(key) ?? new Map<string, number>();
    this.#attributes.set(key, ids);
    const nameOf = pairNamer(labels);
    return (attribute) => {
      check(typeof attribute === "string", "an attribute's name", attribute);
      let id = ids.get(attribute);
      if (id === undefined) ids.set(attribute, id = this.#addAttribute(attribute, labels, nameOf));
      return id;
    };
  }

  /** Gives −1 for an attribute that makes no feature. */
  #addAttribute(attribute: string, labels: readonly string[], nameOf: typeof plainName): number {
    const first = this.#pairLabel.length;
    labels.forEach((name, label) => {
      const pair = nameOf(attribute, name);
      let feature = this.#featureId(pair);
      if (pair.length > attribute.length + 1 + name.length) {
        if (feature < 0) feature = this.#featureId(plainName(attribute, name));
        else this.formerNames.set(feature, plainName(attribute, name));
      }
      if (feature < 0) return;
      this.#pairLabel.push(label);
      this.#pairFeature.push(feature);
    });
    if (this.#pairLabel.length === first) return -1;
    this.#firstPair.push(this.#pairLabel.length);
    return this.#firstPair.length - 2;
  }
}
