import { check } from "../base/check.ts";
import { quote } from "../base/errors.ts";
import { checkFeatures } from "./builder.ts";
import { DraftBuilder } from "./factor.ts";
import {
  arityOf,
  checkForest,
  type Features,
  forEachFeature,
  type Forest,
  tailOf,
} from "./forest.ts";
import { packForest } from "./pack.ts";

/** Copies forests side by side into one, whose root is the last node. */
class Copies extends DraftBuilder {
  readonly #nodeLabels: string[] = [];

  /** Returns the copy of the root. */
  add(forest: Forest, extraFeatures?: (edge: number) => Features): number {
    const { arrays } = forest;
    const { firstEdge, edgeRule, firstSymbol, symbols } = arrays;
    this.adopt(forest);
    const offset = this.#nodeLabels.length;
    for (let node = 0, edge = 0; node < forest.nodeCount; node++) {
      this.#nodeLabels.push(forest.label(node));
      for (; edge < firstEdge[node + 1]; edge++) {
        this.copySymbols(symbols, firstSymbol[edgeRule[edge]], firstSymbol[edgeRule[edge] + 1]);
        if (extraFeatures === undefined) forEachFeature(arrays, edge, this.copyFeature);
        else this.#pushSum(forest, edge, extraFeatures(edge));
        for (let k = 0; k < arityOf(arrays, edge); k++) {
          this.edges.tails.push(offset + tailOf(arrays, edge, k));
        }
        this.endEdge(offset + node);
      }
    }
    return offset + forest.root;
  }

  /** Adds a node that is any one of `nodes`. */
  addChoice(label: string, nodes: readonly number[]): void {
    for (const node of nodes) {
      this.rules.symbols.push(~0);
      this.edges.tails.push(node);
      this.endEdge(this.#nodeLabels.length);
    }
    this.#nodeLabels.push(label);
  }

  finish(): Forest {
    return packForest(this.draft(this.#nodeLabels.length - 1, this.#nodeLabels));
  }

  #pushSum(forest: Forest, edge: number, extra: Features): void {
    checkFeatures(extra, `edge ${edge}'s features`);
    const sums = new Map<string, number>();
    forEachFeature(forest.arrays, edge, (id, value) => sums.set(forest.featureNames[id], value));
    for (const [name, value] of Object.entries(extra)) {
      const sum = typeof value === "number" ? value + (sums.get(name) ?? 0) : NaN;
      if (Number.isNaN(sum)) {
        check(false, `a number to add to ${quote(name)} on edge ${edge}`, value);
      }
      sums.set(name, sum);
    }
    for (const [name, sum] of sums) this.rules.pushFeature(this.featureNames.intern(name), sum);
  }
}

/**
 * A forest with the derivations of all those given, under a new root whose edge i leads to forest
 * i. A derivation that two of them have counts twice.
 *
 * ```ts
 * import assert from "node:assert/strict";
 * import { ForestBuilder } from "./builder.ts";
 * const forest = new ForestBuilder().edge("S", { target: "rhyme" }).build();
 * assert.equal(unionForests([forest, forest]).edgeCount, 4);
 * ```
 */
export function unionForests(forests: readonly Forest[]): Forest {
  check(Array.isArray(forests) && forests.length > 0, "an array of one or more forests", forests);
  forests.forEach(checkForest);
  const copies = new Copies();
  copies.addChoice("union", forests.map((forest) => copies.add(forest)));
  return copies.finish();
}

/**
 * The same nodes and edges, under the same numbers, with more features. A value for a feature that
 * an edge already has is added to it.
 *
 * ```ts
 * import assert from "node:assert/strict";
 * import { ForestBuilder } from "../../mod.ts";
 * const forest = new ForestBuilder().edge("S", { target: "a rhyme", features: { TM: -1 } }).build();
 * const richer = addFeatures(forest, (edge) => ({ Symbols: forest.target(edge).length }));
 * assert.deepEqual(richer.features(0), { TM: -1, Symbols: 2 });
 * ```
 */
export function addFeatures(forest: Forest, featuresOf: (edge: number) => Features): Forest {
  checkForest(forest);
  check(typeof featuresOf === "function", "a function from an edge to features", featuresOf);
  const copies = new Copies();
  copies.add(forest, featuresOf);
  return copies.finish();
}
