import { check, checkInteger } from "../base/check.ts";
import { InputError } from "../base/errors.ts";
import { checkOptions, type Names } from "../base/options.ts";
import { Forest, type ForestArrays } from "../forest/forest.ts";
import { DescribedShape } from "./described_shape.ts";
import type { ShapeDescription, ShapeLimits, ShapeSpec } from "./description.ts";
import type { Dimensions, NamedPart, Scores } from "./parts.ts";
import { Shape } from "./shape.ts";

/** Options of `defineShape`. */
export interface DefineShapeOptions {
  /**
   * The `import.meta.url` of a module that calls `defineShape` when it is loaded. Workers then load
   * it. Otherwise they are sent the graph, and a shape that is not a forest stays on one thread.
   */
  readonly module?: string;
}

/** Every thread has Coppice's own shapes, so their specs are just their kinds and options. */
export const BUILT_IN: DefineShapeOptions = {};

/** The spec of a user's shape. */
interface UsersSpec extends ShapeSpec, DefineShapeOptions {
  readonly definition: string;
  readonly options: unknown;
  /** For a thread that cannot load the definition. */
  readonly copy?: {
    readonly dimensions: Dimensions<string>;
    readonly defaults: Scores<string> | undefined;
    readonly arrays: ForestArrays;
    readonly edgePart: Int32Array;
    readonly hasOwnValues: boolean;
  };
}

const FIELDS: Names<ShapeDescription<string, unknown>> = {
  dimensions: true,
  defaults: true,
  features: true,
  graph: true,
  edges: true,
  built: true,
  hasCycles: true,
  join: true,
  inference: true,
  centre: true,
  usesPart: true,
  decode: true,
  encode: true,
  variant: true,
};

/** The users' definitions that this thread has run. */
const definitions = new Map<string, (options: never) => unknown>();

function checkDescription(kind: string, description: ShapeDescription<string, unknown>): void {
  checkOptions(kind, description, FIELDS);
  const { dimensions, graph, inference, decode, encode } = description ?? {};
  check(
    dimensions instanceof Object,
    `${kind} to have dimensions, as { name: [sizes] }`,
    dimensions,
  );
  for (const [name, axes] of Object.entries(dimensions)) {
    check(Array.isArray(axes), `dimensions.${name} to be an array of sizes`, axes);
    axes.forEach((size, axis) => checkInteger(size, `dimensions.${name}[${axis}]`, 0));
  }
  check(
    typeof (graph ?? inference) === "function",
    `${kind} to have a graph or an inference`,
    graph,
  );
  const isCheckable = !description.hasCycles || encode !== undefined;
  check(isCheckable, `${kind} to have decode and encode, since it has cycles`, encode);
  check(
    !decode === !encode,
    `${kind} to have both decode and encode, or neither`,
    decode ?? encode,
  );
}

/** JSON that tells any two options apart, or else an error. */
function keyOf(options: unknown): string {
  return JSON.stringify(options, (_, value) => {
    if (typeof value === "number" && !Number.isFinite(value)) return { number: String(value) };
    const isPlain = Object(value) !== value || Array.isArray(value) || ArrayBuffer.isView(value) ||
      [Object.prototype, null].includes(Object.getPrototypeOf(value));
    check(isPlain, "a shape's options to be numbers, strings, arrays and plain objects", value);
    return value;
  });
}

function copyOf(shape: DescribedShape<string, unknown>): UsersSpec["copy"] {
  const { dimensions, defaults, hasCycles, decode } = shape.description;
  if (!shape.canBuildGraph || hasCycles) return undefined;
  const { forest: { arrays }, edgePart } = shape.graph().asForest();
  return { dimensions, defaults, arrays, edgePart, hasOwnValues: decode !== undefined };
}

/**
 * Defines a kind of structure, and returns a function that makes its shapes. `describe` takes that
 * function's options, which are plain data such as sizes, and must depend on nothing else. Shapes
 * with equal options share their graph.
 *
 * ```ts
 * import assert from "node:assert/strict";
 * const subsets = defineShape("subsets", (size: number) => ({
 *   dimensions: { member: [size] },
 *   graph(graph) {
 *     for (let i = 0; i < size; i++) {
 *       graph.edge(graph.at(i), graph.part("member", i), graph.at(i + 1));
 *       graph.edge(graph.at(i), undefined, graph.at(i + 1));
 *     }
 *     graph.edge(graph.at(size));
 *     return graph.at(0);
 *   },
 * }));
 * const p = subsets(3).distribution({ member: [1, -1, 2] });
 * assert.deepEqual(p.best(), { value: [["member", 0], ["member", 2]], score: 3 });
 * ```
 */
export function defineShape<Options, Name extends string, Value = readonly NamedPart<Name>[]>(
  kind: string,
  describe: (options: Options) => ShapeDescription<Name, Value>,
  options: DefineShapeOptions = {},
): (options: Options) => Shape<Name, Value> {
  checkOptions("defineShape", options, { module: true });
  check(typeof kind === "string" && kind !== "", "kind to be a name", kind);
  check(typeof describe === "function", "a function that describes a shape", describe);
  const { module } = options;
  check(module === undefined || URL.canParse(module), "module to be import.meta.url", module);
  if (options === BUILT_IN) {
    return (given) => {
      const { maxEdges, ...sizes } = given as ShapeLimits;
      const key = (): string => kind + JSON.stringify(sizes);
      const spec = (): ShapeSpec => ({ kind, ...sizes, ...maxEdges !== undefined && { maxEdges } });
      return new Shape(
        new DescribedShape(describe(given), { kind, maxEdges, key, spec, checksValues: true }),
      );
    };
  }
  // A notebook's cell may define a kind again, and the older shapes must keep their meaning.
  const definition = `${kind} ${module ?? Math.random()}`;
  const run = Math.random();
  function make(given: Options): Shape<Name, Value> {
    const key = run + keyOf(given);
    const own = structuredClone(given);
    const description = describe(own);
    checkDescription(kind, description);
    const shape: DescribedShape<Name, Value> = new DescribedShape(description, {
      kind,
      maxEdges: (own as ShapeLimits | undefined)?.maxEdges,
      key: () => key,
      spec: () => ({
        kind,
        definition,
        options: own,
        ...module ? { module } : { copy: copyOf(shape) },
      }),
    });
    return new Shape(shape);
  }
  definitions.set(definition, make);
  return make;
}

/** Whether another thread can make a shape from its spec, after `loadDefinitions`. */
export function canTravel(spec: ShapeSpec): boolean {
  return !("definition" in spec) || (spec.module ?? spec.copy) !== undefined;
}

/** Loads the modules that define these shapes, which a worker must do before it calls `shapeOf`. */
export async function loadDefinitions(specs: Iterable<ShapeSpec>): Promise<void> {
  for (const { module, definition } of specs as Iterable<UsersSpec>) {
    if (module !== undefined && !definitions.has(definition)) await import(module);
  }
}

export function usersShapeOf(spec: ShapeSpec): Shape {
  const { kind, definition, options, module, copy } = spec as UsersSpec;
  const make = definitions.get(definition);
  if (make !== undefined) return make(options as never) as Shape;
  function undefinedHere(): never {
    const remedy = module ? `import ${module} first` : "give defineShape its module";
    throw new InputError(
      `expected the definition of ${kind}, found none on this thread; ${remedy}`,
    );
  }
  const { dimensions, defaults, arrays, edgePart, hasOwnValues } = copy ?? undefinedHere();
  const built = { forest: new Forest(arrays), edgePart };
  const values = hasOwnValues && { decode: undefinedHere, encode: undefinedHere };
  const origin = { kind, key: () => definition, spec: () => spec };
  return new Shape(new DescribedShape({ dimensions, defaults, built, ...values }, origin));
}
