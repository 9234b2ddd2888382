// The k best derivations share most of their subtrees, so a subtree's text and features are
// computed once, from those of its children.
import { FloatList, IntList } from "../base/lists.ts";
import type { Forest } from "./forest.ts";

/** Numbered derivations of any nodes, which share their subtrees. */
export interface TreeTable {
  readonly forest: Forest;
  readonly edge: IntList;
  /** Tree t's subtrees, one for each tail, run from `firstChild[t]` up to `firstChild[t + 1]`. */
  readonly firstChild: IntList;
  readonly children: IntList;
}

/** Numbers the requested trees and their subtrees, children before parents. */
export class Places {
  /** The tree at each place. */
  readonly trees: IntList = new IntList();
  /** Each tree's place plus one, or else 0. */
  readonly #placeOf = new IntList();
  readonly #stack = new IntList();
  readonly #table: TreeTable;

  constructor(table: TreeTable) {
    this.#table = table;
  }

  clear(): void {
    for (const tree of this.trees.view()) this.#placeOf.data[tree] = 0;
    this.trees.length = 0;
  }

  /** The place of a tree that has one. */
  of(tree: number): number {
    return this.#placeOf.data[tree] - 1;
  }

  /** Returns the tree's place. */
  add(tree: number): number {
    const { firstChild: { data: firstChild }, children: { data: children }, edge } = this.#table;
    this.#placeOf.reserve(edge.length);
    const placeOf = this.#placeOf.data;
    const stack = this.#stack;
    while (placeOf[tree] === 0) {
      const end = firstChild[tree + 1];
      let i = firstChild[tree];
      while (i < end && placeOf[children[i]] !== 0) i++;
      if (i < end) {
        stack.push(tree);
        tree = children[i];
        continue;
      }
      this.trees.push(tree);
      placeOf[tree] = this.trees.length;
      if (stack.length > 0) tree = stack.data[--stack.length];
    }
    return placeOf[tree] - 1;
  }
}

/** Each tree's translation. A long string is kept as a pair of its parts, and so copies nothing. */
export class Texts {
  /** By place, with a space before every word. */
  readonly #texts: string[] = [];
  readonly #spacedWords: (string | undefined)[];
  readonly #table: TreeTable;
  readonly #places: Places;

  constructor(table: TreeTable, places: Places) {
    this.#table = table;
    this.#places = places;
    this.#spacedWords = new Array(table.forest.words.length);
  }

  clear(): void {
    this.#texts.length = 0;
  }

  at(place: number): string {
    const { forest, edge, firstChild, children } = this.#table;
    const { edgeRule, firstSymbol, symbols } = forest.arrays;
    const places = this.#places;
    const texts = this.#texts;
    while (texts.length <= place) {
      const tree = places.trees.data[texts.length];
      const rule = edgeRule[edge.data[tree]];
      let text = "";
      for (let i = firstSymbol[rule], end = firstSymbol[rule + 1]; i < end; i++) {
        const symbol = symbols[i];
        text += symbol < 0
          ? texts[places.of(children.data[firstChild.data[tree] + ~symbol])]
          : this.#spacedWords[symbol] ??= ` ${forest.words[symbol]}`;
      }
      texts.push(text);
    }
    return texts[place].slice(1);
  }
}

/** Each tree's features, as a row with a value for every feature of the forest. */
export class FeatureRows {
  readonly values: FloatList = new FloatList();
  readonly #width: number;
  readonly #table: TreeTable;
  readonly #places: Places;

  constructor(table: TreeTable, places: Places) {
    this.#table = table;
    this.#places = places;
    this.#width = table.forest.featureNames.length;
  }

  clear(): void {
    this.values.length = 0;
  }

  /** Where the row starts in `values`. */
  at(place: number): number {
    const width = this.#width;
    while (this.values.length < (place + 1) * width) {
      this.#addRow(this.#places.trees.data[this.values.length / width]);
    }
    return place * width;
  }

  #addRow(tree: number): void {
    const { forest, firstChild, children } = this.#table;
    const { edgeRule, firstFeature, featureIds, featureValues, columnFeatures, columns } =
      forest.arrays;
    const width = this.#width;
    const row = this.values.extend(width);
    const values = this.values.data;
    for (let id = 0; id < width; id++) values[row + id] = 0;
    for (let i = firstChild.data[tree]; i < firstChild.data[tree + 1]; i++) {
      const below = this.#places.of(children.data[i]) * width;
      for (let id = 0; id < width; id++) values[row + id] += values[below + id];
    }
    const edge = this.#table.edge.data[tree];
    for (let column = 0; column < columnFeatures.length; column++) {
      values[row + columnFeatures[column]] += columns[column * edgeRule.length + edge];
    }
    const rule = edgeRule[edge];
    for (let i = firstFeature[rule], end = firstFeature[rule + 1]; i < end; i++) {
      values[row + featureIds[i]] += featureValues[i];
    }
  }
}
