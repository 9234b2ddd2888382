import { IntList } from "../base/lists.ts";
import { BoundaryJoiner, LEFT, RIGHT } from "../forest/boundary.ts";
import {
  arityOf,
  Forest,
  type ForestArrays,
  nodeSpan,
  tailOf,
  tailSpans,
} from "../forest/forest.ts";
import type { EdgeSlots } from "../model/hashed_model.ts";
import type { Job } from "../parallel/job.ts";
import { type NgramVisitor, walkNgrams } from "./edge_ngrams.ts";
import { FeatureFinder, type NameListener } from "./finder.ts";
import type { FeatureSpace } from "./model.ts";
import type { TemplateRule, Word } from "./template.ts";

/** A trigram reaches two words into a tail. */
const WIDTH = 2;

/** Runs templates on every edge of a decoder's forests. */
export class ForestFeatures implements NgramVisitor {
  readonly #finder: FeatureFinder;
  readonly #firstSlot = new IntList();
  readonly #joiner = new BoundaryJoiner(WIDTH);
  readonly #pool = new IntList();
  #words: readonly Word[] = [];

  constructor(space: FeatureSpace, listener?: NameListener) {
    this.#finder = new FeatureFinder(space, listener);
  }

  /** Valid until the next call. */
  find(forest: Forest): EdgeSlots {
    const { arrays, nodeCount } = forest;
    const { firstEdge, edgeRule, firstSymbol, symbols } = arrays;
    const finder = this.#finder;
    const joiner = this.#joiner;
    const rules = new Array<TemplateRule | undefined>(firstSymbol.length - 1);
    this.#pool.reserve(2 * WIDTH * nodeCount);
    const boundaries = { pool: this.#pool.data, offsets: joiner.tailOffsets, width: WIDTH };
    this.#words = forest.words.map((word) => finder.targetWords.word(word));
    const table = { rules: arrays, words: this.#words, featureNames: forest.featureNames };
    finder.startSentence(forest.sentence!);
    finder.slots.length = this.#firstSlot.length = 0;
    for (let node = 0, edge = 0; node < nodeCount; node++) {
      const headSpan = nodeSpan(arrays, node);
      for (; edge < firstEdge[node + 1]; edge++) {
        this.#firstSlot.push(finder.slots.length);
        const span = finder.spanOf(headSpan, tailSpans(arrays, edge));
        const rule = rules[edgeRule[edge]] ??= finder.ruleOf(table, edgeRule[edge], span);
        finder.fireRule(rule);
        finder.fireSpan(rule, span);
        for (let k = arityOf(arrays, edge) - 1; k >= 0; k--) {
          joiner.tailOffsets[k] = 2 * WIDTH * tailOf(arrays, edge, k);
        }
        walkNgrams(arrays, edgeRule[edge], boundaries, this);
      }
      // A decoder's nodes are split by their boundary words, so any of their edges tells those.
      const last = edgeRule[edge - 1];
      joiner.join(symbols, firstSymbol[last], firstSymbol[last + 1], boundaries.pool, LEFT | RIGHT);
      for (let i = 0; i < 2 * WIDTH; i++) boundaries.pool[2 * WIDTH * node + i] = joiner.key[1 + i];
    }
    this.#firstSlot.push(finder.slots.length);
    return { firstSlot: this.#firstSlot.data, slots: finder.slots.data };
  }

  visitNgrams(first: number, middle: number, last: number, shortest: number): void {
    this.#finder.fireNgrams(this.#words, first, middle, last, shortest);
  }
}

/** The features do not depend on the weights, so workers can find them ahead of the learner. */
export const slotsJob: Job<FeatureSpace, readonly ForestArrays[], EdgeSlots[]> = {
  module: import.meta.url,
  name: "slotsJob",
  start(space) {
    const features = new ForestFeatures(space);
    return (batch) =>
      batch.map((arrays) => {
        const forest = new Forest(arrays);
        const { firstSlot, slots } = features.find(forest);
        return {
          firstSlot: firstSlot.slice(0, forest.edgeCount + 1),
          slots: slots.slice(0, firstSlot[forest.edgeCount]),
        };
      });
  },
};
