import { check } from "../base/check.ts";
import { InputError } from "../base/errors.ts";
import { IntList } from "../base/lists.ts";
import { chooseEdges, liveEdges } from "../forest/dead_nodes.ts";
import { EdgeList } from "../forest/draft.ts";
import { packForest } from "../forest/pack.ts";
import { RuleTable } from "../forest/rule_table.ts";
import { cyclicGraph } from "../inference/cyclic/graph.ts";
import { forestGraph, type Graph, type PartedForest } from "../inference/graph.ts";
import { Vocabulary } from "../text/vocabulary.ts";
import type { Parts } from "./parts.ts";
import { checkRange } from "./values.ts";

/** No part, or no tail. */
export const ABSENT = -1;

export function tooManyEdges(maxEdges: number, found: number | string): InputError {
  return new InputError(
    `expected a graph of at most ${maxEdges} edges, found ${found}; raise maxEdges`,
  );
}

/**
 * Takes down a shape's dynamic program. A node stands for a set of partial structures, and each of
 * its edges is one way to make them, from at most one part and two other nodes.
 */
export interface GraphBuilder<Name extends string = string> {
  /** A new node, with a label for pictures and errors. */
  node(label?: string): number;
  /** The node with this key, such as a cell's row and column. It is made when first asked for. */
  at(...key: (string | number)[]): number;
  /** The number of the part at these indices of an array of scores. */
  part(name: Name, ...indices: number[]): number;
  /** Adds an edge into `head`. A part or a tail that is left out, or is −1, is absent. */
  edge(head: number, part?: number, firstTail?: number, secondTail?: number): void;
}

export class GraphDraft<Name extends string = string> implements GraphBuilder<Name> {
  /** An edge's rule is its number of tails. */
  readonly #edges = new EdgeList();
  readonly #edgePart = new IntList();
  readonly #nodeLabel = new IntList();
  readonly #labels = new Vocabulary();
  readonly #nodeAt = new Map<string, number>();
  readonly #parts: Parts<Name>;
  readonly #maxEdges: number;

  constructor(parts: Parts<Name>, maxEdges: number) {
    this.#maxEdges = maxEdges;
    this.#parts = parts;
  }

  node(label: string = ""): number {
    this.#nodeLabel.push(this.#labels.intern(label));
    return this.#nodeLabel.length - 1;
  }

  at(...key: (string | number)[]): number {
    const label = JSON.stringify(key);
    return this.#nodeAt.get(label) ?? this.#nodeAt.set(label, this.node(label)).get(label)!;
  }

  part(name: Name, ...indices: number[]): number {
    return this.#parts.part(name, ...indices);
  }

  edge(head: number, part: number = ABSENT, first: number = ABSENT, second: number = ABSENT): void {
    const [edges, nodeCount] = [this.#edges, this.#nodeLabel.length];
    if (edges.length === this.#maxEdges) throw tooManyEdges(this.#maxEdges, "more");
    checkRange(head, "an edge's head", 0, nodeCount - 1);
    checkRange(part, "an edge's part", ABSENT, this.#parts.count - 1);
    checkRange(first, "an edge's first tail", ABSENT, nodeCount - 1);
    checkRange(second, "an edge's second tail", ABSENT, nodeCount - 1);
    if (arguments.length > 4) check(false, "at most two tails", arguments.length - 2);
    const tailsBefore = edges.tails.length;
    if (first !== ABSENT) edges.tails.push(first);
    if (second !== ABSENT) edges.tails.push(second);
    edges.endEdge(head, edges.tails.length - tailsBefore);
    this.#edgePart.push(part);
  }

  finish(root: number, hasCycles: boolean): Graph {
    const nodeCount = this.#nodeLabel.length;
    checkRange(root, "graph to return its root, a node", 0, nodeCount - 1);
    if (!hasCycles) return forestGraph(this.#pack(root, this.#hasBareNode()));
    return cyclicGraph({
      root,
      nodeCount,
      edges: this.#edges,
      edgePart: this.#edgePart.view(),
      label: (node) => this.#labels.words[this.#nodeLabel.data[node]],
      asForest: () => this.#pack(root, true),
    });
  }

  /**
   * The forest under `root`, without dead nodes. A cycle is an error. Where there can be none, all
   * nodes live unless one has no edge.
   */
  #pack(root: number, mayHaveDead: boolean): PartedForest {
    const live = mayHaveDead ? liveEdges(this.#edges, this.#nodeLabel.length) : undefined;
    const rules = new RuleTable();
    for (const target of [[], [~0], [~0, ~1]]) {
      for (const symbol of target) rules.symbols.push(symbol);
      rules.endRule();
    }
    const origins = new IntList();
    const forest = packForest({
      root,
      edges: live ? chooseEdges(this.#edges, live) : this.#edges,
      origins,
      rules: rules.view(),
      columnFeatures: [],
      nodeLabel: this.#nodeLabel.view(),
      labels: this.#labels.words,
      words: [],
      featureNames: [],
    });
    const parts = this.#edgePart.data;
    return { forest, edgePart: origins.view().map((edge) => parts[live ? live[edge] : edge]) };
  }

  #hasBareNode(): boolean {
    const hasEdge = new Uint8Array(this.#nodeLabel.length);
    const heads = this.#edges.heads.view();
    for (let edge = 0; edge < heads.length; edge++) hasEdge[heads[edge]] = 1;
    return hasEdge.includes(0);
  }
}
