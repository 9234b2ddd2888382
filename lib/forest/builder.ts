import { check } from "../base/check.ts";
import { InputError, quote } from "../base/errors.ts";
import { IntList } from "../base/lists.ts";
import { checkOptions, warnOfOptions } from "../base/options.ts";
import { Vocabulary } from "../text/vocabulary.ts";
import { splitWords } from "../text/words.ts";
import { chooseEdges, liveEdges } from "./dead_nodes.ts";
import { DraftBuilder } from "./factor.ts";
import type { Features, Forest, Target } from "./forest.ts";
import { packForest } from "./pack.ts";

/** A node's name while a forest is built. The number 3 and the string "3" are one node. */
export type NodeName = string | number;

/** One way to derive a node. */
export interface EdgeSpec {
  /** The nodes that it is derived from. The default is none. */
  readonly tails?: readonly NodeName[];
  /**
   * Text, and the position of each tail where its translation goes, as in `[1, "of the", 0]`. Text
   * alone follows the tails, which go in order.
   */
  readonly target?: string | Target;
  /** A value of −Infinity under a positive weight gives the edge weight zero. */
  readonly features?: Features;
}

/** Options of `ForestBuilder.compile`. */
export interface CompileOptions {
  /** The default is the head of the last edge. */
  readonly root?: NodeName;
  /** Drops each node that has no derivation, and the edges that use it. By default it is an error. */
  readonly dropDeadNodes?: boolean;
}

/** A forest, with maps between its edges and those that were added, which count from 0. */
export interface CompiledForest {
  /** The forest. */
  readonly forest: Forest;
  /** For each edge that was added, its number in the forest, or −1 if it was dropped. */
  readonly newEdge: Int32Array;
  /** For each of the forest's edges, its number as it was added. */
  readonly oldEdge: Int32Array;
}

function checkName(name: NodeName): void {
  check(typeof name === "string" || typeof name === "number", "a node's name or number", name);
}

function checkTarget(target: Target, arity: number): void {
  check(Array.isArray(target), "a target side as a string or an array", target);
  const positions = target.filter((item) => typeof item !== "string").sort((a, b) => a - b);
  if (positions.length === arity && positions.every((position, k) => position === k)) return;
  const expected = arity === 0 ? "no tail" : `each tail from 0 to ${arity - 1} once`;
  throw new InputError(
    `expected a target side that places ${expected}, found [${positions.join(", ")}]`,
  );
}

export function checkFeatures(features: Features, name: string): void {
  const isPlain = typeof features === "object" && features !== null &&
    [Object.prototype, null].includes(Object.getPrototypeOf(features));
  check(isPlain, `${name} as an object such as { LanguageModel: 1 }`, features);
}

/**
 * Builds a forest from its edges, in any order.
 *
 * ```ts
 * import assert from "node:assert/strict";
 * const forest = new ForestBuilder()
 *   .edge("N", { target: "rhyme", features: { TM: -1 } })
 *   .edge("N", { target: "time", features: { TM: -3 } })
 *   .edge("S", { tails: ["N"], target: ["once upon a", 0] })
 *   .build();
 * assert.equal(forest.edgeCount, 3);
 * assert.equal(forest.label(forest.root), "S");
 * ```
 */
export class ForestBuilder {
  readonly #nodes = new Vocabulary();
  readonly #labelOf = new Map<number, string>();
  readonly #draft = new DraftBuilder();

  /** Adds an edge into `head`. Nodes come to exist by being named. */
  edge(head: NodeName, spec: EdgeSpec = {}): this {
    warnOfOptions("edge", spec, { tails: true, target: true, features: true });
    check(typeof spec === "object" && !Array.isArray(spec), "{ tails, target, features }", spec);
    const { tails = [], target = "", features = {} } = spec;
    check(Array.isArray(tails), "tails as an array of nodes", tails);
    checkName(head);
    tails.forEach(checkName);
    const items = typeof target === "string" ? [...tails.keys(), target] : target;
    checkTarget(items, tails.length);
    checkFeatures(features, "features");
    const entries = Object.entries(features);
    for (const [name, value] of entries) {
      if (typeof value === "number" && !Number.isNaN(value)) continue;
      check(false, `a number for the feature ${quote(name)}`, value);
    }

    const { rules, words, featureNames, edges } = this.#draft;
    for (const item of items) {
      if (typeof item === "number") rules.symbols.push(~item);
      else for (const word of splitWords(item)) rules.symbols.push(words.intern(word));
    }
    for (const [name, value] of entries) rules.pushFeature(featureNames.intern(name), value);
    for (const tail of tails) edges.tails.push(this.#node(tail));
    this.#draft.endEdge(this.#node(head));
    return this;
  }

  /** Gives a node a label other than its name. */
  label(node: NodeName, label: string): this {
    check(typeof label === "string", "a label as a string", label);
    this.#labelOf.set(this.#node(node), label);
    return this;
  }

  /**
   * Packs what `root` needs, by default under the head of the last edge. Nodes and edges are
   * numbered afresh, though one node's edges keep their order.
   */
  build(root?: NodeName): Forest {
    return this.compile({ root }).forest;
  }

  /** Builds the forest, and tells which edge became which, so that scores can be put in its order. */
  compile(options: CompileOptions = {}): CompiledForest {
    checkOptions("compile", options, { root: true, dropDeadNodes: true });
    check(typeof options === "object" && options !== null, "{ root, dropDeadNodes }", options);
    const { root, dropDeadNodes = false } = options;
    const { edges } = this.#draft;
    if (edges.length === 0) throw new InputError("expected a forest with an edge, found none");
    const rootNode = root === undefined ? edges.heads.data[edges.length - 1] : this.#node(root);
    const names = this.#nodes.words;
    const labels = names.map((name, node) => this.#labelOf.get(node) ?? name);
    const draft = this.#draft.draft(rootNode, labels);
    const nameNode = (node: number): string =>
      /^\d+$/.test(names[node]) ? names[node] : quote(names[node]);
    const live = dropDeadNodes ? liveEdges(edges, names.length) : undefined;
    if (live?.every((edge) => edges.heads.data[edge] !== rootNode)) {
      throw new InputError(`the root, node ${nameNode(rootNode)}, has no derivation`);
    }
    const origins = new IntList();
    const kept = live ? chooseEdges(draft.edges, live) : draft.edges;
    const forest = packForest({ ...draft, edges: kept, origins, nameNode });
    const oldEdge = origins.view().map((edge) => live ? live[edge] : edge);
    const newEdge = new Int32Array(edges.length).fill(-1);
    for (let edge = 0; edge < oldEdge.length; edge++) newEdge[oldEdge[edge]] = edge;
    return { forest, newEdge, oldEdge };
  }

  #node(name: NodeName): number {
    checkName(name);
    return this.#nodes.intern(String(name));
  }
}
