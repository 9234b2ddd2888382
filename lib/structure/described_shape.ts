// What a shape and its distributions share: a description with its defaults filled in.
import { check, checkInteger } from "../base/check.ts";
import { InputError, quote } from "../base/errors.ts";
import { NoDerivationError } from "../forest/viterbi.ts";
import { forestGraph, type Graph } from "../inference/graph.ts";
import { GraphInference } from "../inference/graph_inference.ts";
import {
  type JoinedScores,
  MissingInferenceError,
  type OwnInference,
} from "../inference/inference.ts";
import type { InferenceSource } from "../inference/part_inference.ts";
import type { ShapeDescription, ShapeSpec } from "./description.ts";
import { GraphDraft, tooManyEdges } from "./graph_builder.ts";
import { type NamedPart, Parts, type Scores } from "./parts.ts";
import { checkRange } from "./values.ts";

/** What a shape was made from. */
export interface ShapeOrigin {
  readonly kind: string;
  readonly maxEdges?: number;
  /** Whether its `encode` can be trusted to refuse what is no structure. */
  readonly checksValues?: boolean;
  /** Shapes with equal keys have the same structures. */
  key(): string;
  spec(): ShapeSpec;
}

const DEFAULT_MAX_EDGES = 50_000_000;
/** How many derivations are compared with a value before it gets the benefit of the doubt. */
const MOST_TRIED = 100;
/** About 200 MB: enough for the dependency trees of every length in a treebank. */
const MOST_KEPT_EDGES = 12_000_000;
const OVERHEAD_IN_EDGES = 200;
/** The least recently used is first. */
const kept = new Map<string, Graph>();
let keptEdges = 0;

/** Builds a graph once for all the shapes with this key. */
function sharedGraph(key: string, build: () => Graph): Graph {
  let graph = kept.get(key);
  if (graph === undefined) {
    graph = build();
    keptEdges += graph.edgePart.length + OVERHEAD_IN_EDGES;
    for (const [oldKey, { edgePart }] of kept) {
      if (keptEdges <= MOST_KEPT_EDGES) break;
      kept.delete(oldKey);
      keptEdges -= edgePart.length + OVERHEAD_IN_EDGES;
    }
  }
  kept.delete(key);
  kept.set(key, graph);
  return graph;
}

export class DescribedShape<Name extends string, Value> implements InferenceSource {
  readonly description: ShapeDescription<Name, Value>;
  readonly parts: Parts<Name>;
  readonly #origin: ShapeOrigin;
  readonly #maxEdges: number;
  #spec: ShapeSpec | undefined;
  #key: string | undefined;
  /** A graph that no other shape shares. */
  #graph: Graph | undefined;
  #isUsed: Uint8Array | undefined;

  constructor(description: ShapeDescription<Name, Value>, origin: ShapeOrigin) {
    this.description = description;
    this.#origin = origin;
    const maxEdges = this.#maxEdges = origin.maxEdges ?? DEFAULT_MAX_EDGES;
    if (maxEdges !== Infinity) checkInteger(maxEdges, "maxEdges", 1);
    this.parts = new Parts(description.dimensions, Math.max(maxEdges, DEFAULT_MAX_EDGES));
  }

  get spec(): ShapeSpec {
    return this.#spec ??= this.#origin.spec();
  }

  get hasGraph(): boolean {
    return (this.description.graph ?? this.description.built) !== undefined;
  }

  get canBuildGraph(): boolean {
    return this.hasGraph && (this.description.edges ?? 0) <= this.#maxEdges;
  }

  get hasOwnInference(): boolean {
    return this.description.inference !== undefined;
  }

  /** The shape that has these scores' dimensions. */
  fitting(scores: Scores<Name>): DescribedShape<Name, Value> {
    const variant = this.description.variant?.(scores);
    return variant ? new DescribedShape(variant, this.#origin) : this;
  }

  /** Checks the arrays' names and sizes, and copies them into one. */
  join(scores: Scores<Name>, otherwise?: readonly number[]): JoinedScores {
    const { defaults, edges } = this.description;
    const arrays = this.parts.check(scores, "scores", (name) => defaults?.[name] ?? otherwise);
    if (!this.hasOwnInference && !this.canBuildGraph) throw tooManyEdges(this.#maxEdges, edges!);
    return this.description.join?.(arrays) ?? { scores: this.parts.join(arrays) };
  }

  checkScores(scores: Float64Array): void {
    const isIdle = (part: number): boolean => !this.usesPart(part);
    this.parts.checkRange(scores, "scores", { least: -Infinity, isIdle });
  }

  isSameAs(other: DescribedShape<Name, Value>): boolean {
    const [mine, theirs] = [this, other].map(({ description }) => description.built?.forest.arrays);
    if (this.#origin === other.#origin) return true;
    return mine || theirs ? mine === theirs : this.#origin.key() === other.#origin.key();
  }

  ownInference(scores: Float64Array): OwnInference | undefined {
    return this.description.inference?.(scores);
  }

  centre(scores: Float64Array): number {
    return this.description.centre?.(scores) ?? 0;
  }

  /** As in "scores.emission[7], at [2, 1],". */
  nameScore(part: number): string {
    return `scores.${this.parts.describe(part)}`;
  }

  graph(needed?: string): Graph {
    const { built, hasCycles = false, dimensions } = this.description;
    if (!this.hasGraph) throw new MissingInferenceError(this.#origin.kind, needed);
    if (!this.canBuildGraph) throw tooManyEdges(this.#maxEdges, this.description.edges!);
    if (built) return this.#graph ??= forestGraph(built);
    const build = (): Graph => {
      const draft = new GraphDraft(this.parts, this.#maxEdges);
      return draft.finish(this.description.graph!(draft), hasCycles);
    };
    if (hasCycles) return this.#graph ??= build();
    return sharedGraph(this.#key ??= this.#origin.key() + JSON.stringify(dimensions), build);
  }

  usesPart(part: number): boolean {
    if (this.description.usesPart || !this.canBuildGraph) {
      return this.description.usesPart?.(part) ?? true;
    }
    if (this.#isUsed === undefined) {
      const isUsed = new Uint8Array(this.parts.count);
      for (const used of this.graph().edgePart) if (used >= 0) isUsed[used] = 1;
      this.#isUsed = isUsed;
    }
    return this.#isUsed[part] === 1;
  }

  decode(parts: number[]): Value {
    if (this.description.decode) return this.description.decode(parts, this.parts);
    return parts.map((part) => this.parts.named(part)) as Value;
  }

  encode(value: Value): number[] {
    const { encode, hasCycles } = this.description;
    const parts = encode ? encode(value, this.parts) : this.#numbered(value);
    if (this.#origin.checksValues) return parts;
    check(Array.isArray(parts), "encode to return an array of parts", parts);
    for (const part of parts) checkRange(part, "a part from encode", 0, this.parts.count - 1);
    if (hasCycles || !this.canBuildGraph || this.#mayDerive(parts)) return parts;
    throw new InputError(
      `expected value to have the parts of a structure of ${this.#origin.kind}, ` +
        `found ${quote(JSON.stringify(parts.map((part) => this.parts.named(part))))}`,
    );
  }

  #numbered(value: Value): number[] {
    const named = value as readonly NamedPart<Name>[];
    const isList = Array.isArray(named) && named.every(Array.isArray);
    check(isList, "value to be an array of parts, each as [name, ...indices]", value);
    return named.map(([name, ...indices]) => this.parts.part(name, ...indices));
  }

  /** Looks for these parts, in any order, among the longest derivations that use no others. */
  #mayDerive(parts: readonly number[]): boolean {
    const scores = new Float64Array(this.parts.count).fill(-Infinity);
    for (const part of parts) scores[part] = 1;
    const sorted = (list: readonly number[]): string => Int32Array.from(list).sort().join();
    const isSought = (found: readonly number[]): boolean => sorted(found) === sorted(parts);
    try {
      const allowed = new GraphInference(this.graph(), scores, false);
      if (isSought(allowed.kBest(1)[0])) return true;
      const found = allowed.kBest(MOST_TRIED);
      return found.some(isSought) || found[MOST_TRIED - 1]?.length >= parts.length;
    } catch (error) {
      if (error instanceof NoDerivationError) return false;
      throw error;
    }
  }
}
