// What a user says of one input: its shape, the features of its parts, and what is known of it.
import { check } from "../base/check.ts";
import { InputError, quote } from "../base/errors.ts";
import { checkOptions, type Names, nearestHint } from "../base/options.ts";
import { Shape } from "../structure/shape.ts";
import { sizeOf } from "../structure/parts.ts";

/** Names with values. As in CRFsuite, `{ word: "cat", upper: true }` gives `word=cat` and `upper`. */
export type FeatureValues = Readonly<Record<string, number | boolean | string | readonly string[]>>;

/** Names that each count 1, or names with values. A number is an index into `featureNames`. */
export type FeatureList = readonly (string | number)[] | FeatureValues;

/** What is known of a place: names that each count 1, or names with values. */
export type Attributes = readonly string[] | FeatureValues;

/** Features that pair each attribute of a place with each label, under the name "attribute/label". */
export interface CrossedFeatures {
  /** Takes a part's indices without the last, such as a position. */
  readonly attributes: (...place: number[]) => Attributes;
  /** A name for each value of the last index, such as the tags. */
  readonly labels: readonly string[];
  /**
   * Keeps only the pairs that some example's label uses, as CRFsuite does, which makes a far smaller
   * model. It has no effect where `featureNames` lists the features.
   */
  readonly seenOnly?: boolean;
}

/** For some arrays of scores, a function from a part's indices to its features. */
export type FeatureFunctions = Readonly<
  Record<string, ((...place: number[]) => FeatureList) | CrossedFeatures>
>;

/** For some arrays of scores, a flat array of the same size, or a function of a part's indices. */
export type PartValues<Value> = Readonly<
  Record<string, ArrayLike<Value> | ((...place: number[]) => Value)>
>;

/** A shape whose scores are linear in the weights. */
export interface ScoredShape {
  /** Such as `linearChain({ length, states })`. */
  readonly shape: Shape;
  /** Such as `{ emission: (position, state) => names }`. The default is the shape's own, if any. */
  readonly features?: FeatureFunctions;
  /** Fixed scores to add, such as another model's. −∞ rules a part out. */
  readonly scores?: PartValues<number>;
}

/** One input. It has at most one of `label`, `allowed` and `observed`. */
export interface Example<Value = unknown> extends ScoredShape {
  /** Such as `linearChain({ length, states })`. */
  readonly shape: Shape<string, Value>;
  /** The right structure. */
  readonly label?: Value;
  /** A partial label: the parts that a right structure may use. */
  readonly allowed?: PartValues<boolean | number>;
  /** A latent label: the right structures as a shape of their own, such as `ctc` makes. */
  readonly observed?: ScoredShape;
  /** Each part's loss. By default a part of the first array costs 1 unless the label allows it. */
  readonly costs?: PartValues<number | boolean>;
}

const SCORED_SHAPE: Names<ScoredShape> = { shape: true, features: true, scores: true };
const EVIDENCE = { label: true, allowed: true, observed: true } as const;
const EXAMPLE: Names<Example> = { ...SCORED_SHAPE, ...EVIDENCE, costs: true };

export type Arrays = Readonly<Record<string, Float64Array>>;

/** The indices of an entry of a row-major array. */
export function indicesOf(index: number, axes: readonly number[]): number[] {
  const place = new Array<number>(axes.length);
  for (let axis = axes.length - 1; axis >= 0; axis--) {
    place[axis] = index % axes[axis];
    index = (index - place[axis]) / axes[axis];
  }
  return place;
}

/** Starts an input error with where it was found. */
export function within<Result>(place: string, work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    // The error is changed in place, so that it keeps its class.
    error.stack = error.stack?.replace(error.message, (reason) => `${place}: ${reason}`);
    error.message = `${place}: ${error.message}`;
    throw error;
  }
}

function checkArrayNames(byArray: object, shape: Shape, argument: string): void {
  const names = Object.keys(shape.dimensions);
  const isRecord = typeof byArray === "object" && byArray !== null && !(Symbol.iterator in byArray);
  check(isRecord, `${argument} as { ${names.join(", ")} }`, byArray);
  const unknown = Object.keys(byArray).find((name) => !names.includes(name));
  if (unknown === undefined) return;
  throw new InputError(`${argument} has no array ${quote(unknown)}${nearestHint(unknown, names)}`);
}

/** Once it is checked, an example has features or its shape does. */
export function featureFunctionsOf({ shape, features }: ScoredShape): FeatureFunctions {
  return (features ?? shape.features)!;
}

function checkScoredShape(scored: ScoredShape): void {
  const { shape } = scored;
  check(shape instanceof Shape, "shape to be one such as linearChain makes", shape);
  const features = featureFunctionsOf(scored);
  checkArrayNames(features, shape, "features");
  for (const [name, given] of Object.entries(features)) {
    if (typeof given === "function") {
      const { length } = shape.dimensions[name];
      check(given.length <= length, `features.${name} to take ${length} indices`, given.length);
      continue;
    }
    checkOptions(`features.${name}`, given, { attributes: true, labels: true, seenOnly: true });
    const expected = `features.${name} to be a function, or { attributes, labels }`;
    check(typeof given?.attributes === "function", expected, given);
    const { seenOnly = false } = given;
    check(typeof seenOnly === "boolean", `features.${name}.seenOnly to be true or false`, seenOnly);
    const count = shape.dimensions[name].at(-1);
    const fits = Array.isArray(given.labels) && given.labels.length === count;
    check(fits, `features.${name}.labels to be an array of ${count}`, given.labels);
  }
}

function checkExample(example: Example): void {
  check(typeof example === "object" && example !== null, "{ shape, features, label }", example);
  checkOptions("an example", example, EXAMPLE);
  checkScoredShape(example);
  const given = Object.keys(EVIDENCE).filter((name) => example[name as "label"] !== undefined);
  check(given.length <= 1, "at most one of label, allowed and observed", given.join(" and "));
  if (example.observed === undefined) return;
  checkOptions("observed", example.observed, SCORED_SHAPE);
  within("observed", () => checkScoredShape(example.observed ?? {} as ScoredShape));
}

/** Calls `visit` on each example once it is checked. An error says which example it was. */
export function forEachExample<Value>(
  examples: Iterable<Example<Value>>,
  visit: (example: Example<Value>) => void,
): void {
  const isList = typeof examples === "object" && examples !== null && Symbol.iterator in examples;
  check(isList, "an array of examples", examples);
  let index = 0;
  for (const example of examples) {
    within(`examples[${index++}]`, () => {
      checkExample(example);
      visit(example);
    });
  }
}

/** Asks for every part's number, and checks it. Only scores may be −∞. */
export function tabulate(
  shape: Shape,
  argument: "scores" | "costs" | "allowed" | "gradient",
  values: PartValues<number | boolean>,
): Arrays {
  checkArrayNames(values, shape, argument);
  const least = argument === "scores" ? -Infinity : -Number.MAX_VALUE;
  const range = {
    scores: "a finite number or -Infinity",
    costs: "a finite number",
    gradient: "a finite number",
    allowed: "true or false",
  }[argument];
  return Object.fromEntries(
    Object.entries(values).map(([name, given]) => {
      const axes = shape.dimensions[name];
      const size = sizeOf(axes);
      const expected = `${argument}.${name} to be a function, or a flat array of ${size}`;
      const isFunction = typeof given === "function";
      check(isFunction || given?.length === size, expected, given?.length ?? given);
      const table = new Float64Array(size);
      for (let part = 0; part < size; part++) {
        const value = isFunction ? given(...indicesOf(part, axes)) : given[part];
        table[part] = Number(typeof value === "number" || typeof value === "boolean" ? value : NaN);
        if (table[part] >= least && table[part] < Infinity) continue;
        const place = indicesOf(part, axes).join(", ");
        check(false, `${argument}.${name} at [${place}] to be ${range}`, value);
      }
      return [name, table];
    }),
  );
}

/** Above 0 on the parts that a right structure may use. An array that is absent allows them all. */
export function supportOf({ shape, label, allowed = {} }: Example): Arrays {
  if (label === undefined) return tabulate(shape, "allowed", allowed);
  return within("label", () => shape.parts(label));
}
