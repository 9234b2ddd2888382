// The default recipe's templates as ordinary features with names, so that any tuner can train them.
import { FEATURE_TEMPLATES } from "../lib/feature/built_in.ts";
import { ForestFeatures } from "../lib/feature/forest_features.ts";
import { clusterWords } from "../lib/feature/word_classes.ts";
import type { Bitext } from "../lib/corpus/corpus.ts";
import { EdgeList } from "../lib/forest/draft.ts";
import { arityOf, type Forest, tailOf } from "../lib/forest/forest.ts";
import { packForest } from "../lib/forest/pack.ts";
import { RuleTable } from "../lib/forest/rule_table.ts";
import { encodeText } from "../lib/text/encoded_text.ts";

const BITS = 24;
const CLUSTERING = { classes: 80, passes: 6 };
/** Word classes are found on this many training pairs at most. */
const CLUSTERED_PAIRS = 40_000;
const ABSENT = -1;

/** The templates' features on some forests, ranked by how many of the forests have them. */
export class TemplateFeatures {
  /** How many there are. */
  readonly count: number;
  readonly #finder: ForestFeatures;
  readonly #denseNames: readonly string[];
  /** The dense features', and then the others' by rank. */
  readonly #names: readonly string[];
  readonly #rankOfSlot = new Int32Array(2 ** BITS).fill(ABSENT);

  constructor(forests: readonly Forest[], train: Bitext, denseNames: readonly string[]) {
    const [sourceClasses, targetClasses] = [train.source, train.target]
      .map((lines) => clusterWords(encodeText(lines.slice(0, CLUSTERED_PAIRS)), CLUSTERING));
    const space = { templates: FEATURE_TEMPLATES, sourceClasses, targetClasses, bits: BITS };
    this.#finder = new ForestFeatures(space);
    const ranked = this.#rank(forests);
    ranked.forEach((slot, rank) => this.#rankOfSlot[slot] = rank);
    this.count = ranked.length;
    this.#denseNames = denseNames;
    this.#names = [...denseNames, ...ranked.map((slot) => `Slot${slot}`)];
  }

  /** The same derivations, with the `most` commonest of these features beside the dense ones. */
  addTo(forest: Forest, most: number): Forest {
    if (most === 0) return forest;
    const { arrays, edgeCount } = forest;
    const { firstEdge, edgeRule, firstSymbol, symbols, firstFeature, columnFeatures } = arrays;
    const denseIds = forest.featureNames.map((name) => this.#denseNames.indexOf(name));
    const { firstSlot, slots } = this.#finder.find(forest);
    const [rules, edges] = [new RuleTable(), new EdgeList()];
    for (let edge = 0, head = 0; edge < edgeCount; edge++) {
      if (edge === firstEdge[head + 1]) head++;
      const rule = edgeRule[edge];
      for (let i = firstSymbol[rule]; i < firstSymbol[rule + 1]; i++) {
        rules.symbols.push(symbols[i]);
      }
      for (let i = firstFeature[rule]; i < firstFeature[rule + 1]; i++) {
        const id = denseIds[arrays.featureIds[i]];
        if (id !== ABSENT) rules.pushFeature(id, arrays.featureValues[i]);
      }
      this.#pushCounts(rules, slots.subarray(firstSlot[edge], firstSlot[edge + 1]).sort(), most);
      for (let k = 0; k < arityOf(arrays, edge); k++) edges.tails.push(tailOf(arrays, edge, k));
      columnFeatures.forEach((_, i) =>
        edges.columnValues.push(arrays.columns[i * edgeCount + edge])
      );
      edges.endEdge(head, rules.endRule());
    }
    return packForest({
      ...{ root: forest.root, edges, rules: rules.view(), featureNames: this.#names },
      ...{ nodeLabel: arrays.nodeLabel, labels: forest.labels, words: forest.words },
      columnFeatures: Array.from(columnFeatures, (id) => denseIds[id]),
    });
  }

  #pushCounts(rules: RuleTable, sortedSlots: Int32Array, most: number): void {
    for (let start = 0, end = 0; start < sortedSlots.length; start = end) {
      while (sortedSlots[end] === sortedSlots[start]) end++;
      const rank = this.#rankOfSlot[sortedSlots[start]];
      if (rank !== ABSENT && rank < most) {
        rules.pushFeature(this.#denseNames.length + rank, end - start);
      }
    }
  }

  #rank(forests: readonly Forest[]): number[] {
    const [sentences, lastSeenIn] = [new Int32Array(2 ** BITS), new Int32Array(2 ** BITS)];
    const seen: number[] = [];
    forests.forEach((forest, i) => {
      const { firstSlot, slots } = this.#finder.find(forest);
      for (const slot of slots.subarray(0, firstSlot[forest.edgeCount])) {
        if (lastSeenIn[slot] === i + 1) continue;
        lastSeenIn[slot] = i + 1;
        if (sentences[slot]++ === 0) seen.push(slot);
      }
    });
    return seen.sort((a, b) => sentences[b] - sentences[a]);
  }
}
