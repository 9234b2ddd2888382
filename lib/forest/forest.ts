import { check } from "../base/check.ts";
import { InputError } from "../base/errors.ts";
import { accountFor, bytesOfArrays } from "../base/shared.ts";
import { firstAtLeast } from "../base/vector.ts";
import { linkedPlaces, type Rules } from "./rule_table.ts";

/** Feature values or weights, by name. A name that is left out stands for 0. */
export type Features = Readonly<Record<string, number>>;

/** A target side: a string is a word, and a number k is the translation of tail k. */
export type Target = readonly (string | number)[];

/** The synchronous rule that an edge applies. */
export interface Rule {
  /** Its source side, in which a number k stands for the words under tail k. */
  readonly source: Target;
  /** Its target side. */
  readonly target: Target;
  /** Pairs of places in the two sides. If the grammar gave none, every pair of words is linked. */
  readonly links: readonly (readonly [source: number, target: number])[];
}

/** A stretch of the source sentence, from word `start` up to `end`. */
export interface Span {
  /** Its first word, counted from 0. */
  readonly start: number;
  /** The word after its last. */
  readonly end: number;
}

/**
 * A forest's memory. Nodes are in topological order with the root last, each is reachable from the
 * root, and each has an edge. An edge's features are its rule's plus its entries in the columns.
 */
export interface ForestArrays extends Rules {
  /** The edges into node v run from `firstEdge[v]` up to `firstEdge[v + 1]`. */
  readonly firstEdge: Int32Array;
  /**
   * Edge e's first two tails, at 2e and 2e + 1. A missing one is `nodeCount`, a spare slot in every
   * array of node values, which spares the numeric passes a branch on arity.
   */
  readonly tailPairs: Int32Array;
  /** Tails after the second, indexed like `firstEdge`. Both are empty if no edge has any. */
  readonly firstExtraTail: Int32Array;
  readonly extraTails: Int32Array;
  readonly edgeRule: Int32Array;
  /** The features that vary among the edges of one rule, such as a language model's score. */
  readonly columnFeatures: Int32Array;
  /** Column c's value on edge e is at `c * edgeCount + e`, and is finite. */
  readonly columns: Float64Array;
  readonly nodeLabel: Int32Array;
  /** Lists of strings as UTF-8 JSON, so that they too are shared, and decoded only when needed. */
  readonly wordsJson: Uint8Array;
  readonly featureNamesJson: Uint8Array;
  readonly labelsJson: Uint8Array;
  /** A decoder's forest has the source words, and the start and end of each label's span. */
  readonly sentenceJson?: Uint8Array;
  readonly labelSpans?: Int32Array;
}

function decodeStrings(json: Uint8Array): readonly string[] {
  return JSON.parse(new TextDecoder().decode(json.slice()));
}

/**
 * A packed forest (an acyclic hypergraph), which never changes. Nodes and edges are numbered from
 * 0, tails before heads. Make one with a `ForestBuilder`, a decoder or `readForest`.
 */
export class Forest {
  /** @internal The layout may change between releases. */
  readonly arrays: ForestArrays;
  /** How many nodes there are. */
  readonly nodeCount: number;
  /** How many edges there are. */
  readonly edgeCount: number;
  #words: readonly string[] | undefined;
  #featureNames: readonly string[] | undefined;
  #labels: readonly string[] | undefined;
  #sentence: readonly string[] | undefined;

  /** @internal */
  constructor(arrays: ForestArrays) {
    this.arrays = arrays;
    this.nodeCount = arrays.firstEdge.length - 1;
    this.edgeCount = arrays.edgeRule.length;
    accountFor(arrays.firstEdge.buffer as SharedArrayBuffer, this.byteLength);
  }

  /** The last node, which every derivation ends in. */
  get root(): number {
    return this.nodeCount - 1;
  }

  /** The distinct words on the edges. */
  get words(): readonly string[] {
    return this.#words ??= decodeStrings(this.arrays.wordsJson);
  }

  /** The source words, if a decoder made the forest. Only then do edges have a rule and a span. */
  get sentence(): readonly string[] | undefined {
    const { sentenceJson } = this.arrays;
    return this.#sentence ??= sentenceJson && decodeStrings(sentenceJson);
  }

  /** The features that some edge has. */
  get featureNames(): readonly string[] {
    return this.#featureNames ??= decodeStrings(this.arrays.featureNamesJson);
  }

  /** The memory that the forest takes. */
  get byteLength(): number {
    return bytesOfArrays(this.arrays);
  }

  /** @internal The distinct labels, which `arrays.nodeLabel` indexes. */
  get labels(): readonly string[] {
    return this.#labels ??= decodeStrings(this.arrays.labelsJson);
  }

  /** What the forest's maker called a node. Several nodes may have one label. */
  label(node: number): string {
    checkIndex(node, "a node", this.nodeCount);
    return this.labels[this.arrays.nodeLabel[node]];
  }

  /** The edges whose head is `node`. */
  edgesInto(node: number): number[] {
    checkIndex(node, "a node", this.nodeCount);
    const { firstEdge } = this.arrays;
    const edges: number[] = [];
    for (let edge = firstEdge[node]; edge < firstEdge[node + 1]; edge++) edges.push(edge);
    return edges;
  }

  /** The node that an edge derives. */
  head(edge: number): number {
    checkIndex(edge, "an edge", this.edgeCount);
    return firstAtLeast(this.arrays.firstEdge, edge + 1) - 1;
  }

  /** The nodes that an edge derives its head from, in order. One node may appear twice. */
  tails(edge: number): number[] {
    checkIndex(edge, "an edge", this.edgeCount);
    const tails: number[] = [];
    const arity = arityOf(this.arrays, edge);
    for (let k = 0; k < arity; k++) tails.push(tailOf(this.arrays, edge, k));
    return tails;
  }

  /** An edge's words, and where among them its tails' translations go. */
  target(edge: number): Target {
    checkIndex(edge, "an edge", this.edgeCount);
    const { edgeRule, firstSymbol, symbols } = this.arrays;
    const rule = edgeRule[edge];
    return Array.from(
      symbols.subarray(firstSymbol[rule], firstSymbol[rule + 1]),
      (symbol) => symbol < 0 ? ~symbol : this.words[symbol],
    );
  }

  /** The source words that an edge translates, its tails' included. */
  span(edge: number): Span {
    return nodeSpan(this.arrays, this.head(edge));
  }

  /** The rule that an edge applies. */
  rule(edge: number): Rule {
    const places = sourceSide(this.span(edge), tailSpans(this.arrays, edge));
    return {
      source: places.map((place) => place < 0 ? ~place : this.sentence![place]),
      target: this.target(edge),
      links: linkedPlaces(this.arrays, this.arrays.edgeRule[edge], places),
    };
  }

  /** An edge's features, without those that are 0. */
  features(edge: number): Features {
    checkIndex(edge, "an edge", this.edgeCount);
    const entries: [string, number][] = [];
    forEachFeature(this.arrays, edge, (id, value) => entries.push([this.featureNames[id], value]));
    return Object.fromEntries(entries);
  }
}

function checkIndex(index: number, kind: string, count: number): void {
  if (Number.isInteger(index) && index >= 0 && index < count) return;
  check(false, `${kind} from 0 to ${count - 1}`, index);
}

export function checkForest(forest: Forest): void {
  check(forest instanceof Forest, "a Forest", forest);
}

export function nodeSpan({ labelSpans, nodeLabel }: ForestArrays, node: number): Span {
  if (labelSpans === undefined) {
    throw new InputError("expected a forest from Coppice's decoder, found one with no source side");
  }
  return { start: labelSpans[2 * nodeLabel[node]], end: labelSpans[2 * nodeLabel[node] + 1] };
}

export function tailSpans(arrays: ForestArrays, edge: number): Span[] {
  const spans: Span[] = [];
  for (let k = 0; k < arityOf(arrays, edge); k++) {
    spans.push(nodeSpan(arrays, tailOf(arrays, edge, k)));
  }
  return spans;
}

/** What a rule covers: the positions of its own source words, and `~k` for tail k. */
export function sourceSide({ start, end }: Span, tails: readonly Span[]): number[] {
  const places: number[] = [];
  for (let position = start, k = 0; position < end;) {
    const isTail = k < tails.length && tails[k].start === position;
    places.push(isTail ? ~k : position);
    position = isTail ? tails[k++].end : position + 1;
  }
  return places;
}

export function arityOf(arrays: ForestArrays, edge: number): number {
  const { firstEdge, tailPairs, firstExtraTail } = arrays;
  const missing = firstEdge.length - 1;
  if (tailPairs[2 * edge + 1] === missing) return tailPairs[2 * edge] === missing ? 0 : 1;
  return firstExtraTail.length === 0 ? 2 : 2 + firstExtraTail[edge + 1] - firstExtraTail[edge];
}

export function tailOf(arrays: ForestArrays, edge: number, position: number): number {
  return position < 2
    ? arrays.tailPairs[2 * edge + position]
    : arrays.extraTails[arrays.firstExtraTail[edge] + position - 2];
}

/** Visits each feature that is not 0 on an edge, once, by its index in `featureNames`. */
export function forEachFeature(
  arrays: ForestArrays,
  edge: number,
  visit: (id: number, value: number) => void,
): void {
  const { edgeRule, firstFeature, featureIds, featureValues, columnFeatures, columns } = arrays;
  for (let column = 0; column < columnFeatures.length; column++) {
    const value = columns[column * edgeRule.length + edge];
    if (value !== 0) visit(columnFeatures[column], value);
  }
  const rule = edgeRule[edge];
  for (let i = firstFeature[rule]; i < firstFeature[rule + 1]; i++) {
    visit(featureIds[i], featureValues[i]);
  }
}

/** The sum of `nodeValue` over an edge's third and later tails, in a forest that has any. */
export function sumOverExtraTails(
  { firstExtraTail, extraTails }: ForestArrays,
  edge: number,
  nodeValue: Float64Array,
): number {
  let sum = 0;
  for (let t = firstExtraTail[edge]; t < firstExtraTail[edge + 1]; t++) {
    sum += nodeValue[extraTails[t]];
  }
  return sum;
}
