// The lattice as an ordinary forest. An edge's score is the BLEU that its word is expected to earn,
// to first order (Tromble et al. 2008), less a price for the word.
import { IntList } from "../base/lists.ts";
import { EdgeList } from "../forest/draft.ts";
import type { Forest } from "../forest/forest.ts";
import { packForest } from "../forest/pack.ts";
import { type Rules, RuleTable } from "../forest/rule_table.ts";
import type { Weights } from "../forest/weights.ts";
import { NO_SITE, type SplitLattice } from "./lattice.ts";
import { NO_NGRAM } from "./votes.ts";
import { END, START } from "./word_graph.ts";

/** A match is worth more the longer it is, since BLEU divides by each order's precision. */
const MATCH_WEIGHTS = [1.5, 2.5, 4, 6];

export const UNTRAINED_WEIGHTS: Weights = {
  ...Object.fromEntries(MATCH_WEIGHTS.map((weight, n) => [`Matches${n + 1}`, weight])),
  Unseen: -0.5,
  Price: -1,
  Words: 0,
  Characters: 0,
  MatchedCharacters: 0,
};

const FEATURE_NAMES = Object.keys(UNTRAINED_WEIGHTS);
/** Characters are counted in units of about a word, so that all the weights are of one size. */
const USUAL_CHARACTERS = 5;

/** What a forest is made from. */
export interface ScoredLattice {
  readonly lattice: SplitLattice;
  readonly probabilities: Float64Array;
  readonly vocabulary: readonly string[];
  /** The voters' mean number of words. */
  readonly usualLength: number;
}

/** Near the references' length, a word pays if it earns about this fraction of the mean. */
const BREAK_EVEN = 0.5;
/** The untrained output stays within this fraction of the usual length, where it can. */
const LENGTH_TOLERANCE = 0.05;
const BISECTIONS = 8;

function untrainedGains({ lattice: { site, sites }, probabilities }: ScoredLattice): Float64Array {
  return Float64Array.from(site, (longest) => {
    let gain = 0;
    for (let part = longest; part !== NO_SITE; part = sites.suffix[part]) {
      gain += MATCH_WEIGHTS[sites.order[part]] * probabilities[part];
      if (sites.ngram[part] === NO_NGRAM) gain += UNTRAINED_WEIGHTS.Unseen;
    }
    return gain;
  });
}

/** The price of a word in this line. A fixed one would cut short the lines that are hard. */
function wordPrice(scored: ScoredLattice): number {
  const { lattice: { from, to, stateCount }, usualLength } = scored;
  const gains = untrainedGains(scored);
  const [best, lengths] = [new Float64Array(stateCount), new Int32Array(stateCount)];
  function lengthAt(price: number): number {
    best.fill(-Infinity, END);
    for (let edge = 0; edge < gains.length; edge++) {
      const score = best[from[edge]] + gains[edge] - price;
      if (score <= best[to[edge]]) continue;
      best[to[edge]] = score;
      lengths[to[edge]] = lengths[from[edge]] + 1;
    }
    return lengths[END] - 1;
  }
  const longest = lengthAt(0);
  const meanGain = Math.max(0, best[END]) / Math.max(1, longest);
  const slack = 1 + LENGTH_TOLERANCE * usualLength;
  let [low, price, high] = [0, BREAK_EVEN * meanGain, 2 * meanGain];
  for (let step = 0; step < BISECTIONS; step++) {
    const excess = lengthAt(price) - usualLength;
    if (Math.abs(excess) <= slack) return price;
    [low, high] = excess > 0 ? [price, high] : [low, price];
    price = (low + high) / 2;
  }
  const [over, under] = [lengthAt(low) - usualLength, usualLength - lengthAt(high)];
  return over <= under ? low : high;
}

/** Rule 0 starts a path, rule 1 ends it, and each later one adds a word of the vocabulary. */
function rulesFor(vocabulary: readonly string[]): Rules {
  const rules = new RuleTable();
  rules.endRule();
  for (let word = -1; word < vocabulary.length; word++) {
    rules.symbols.push(~0);
    if (word >= 0) rules.symbols.push(word);
    rules.endRule();
  }
  return rules.view();
}

/** The forest, and for each of its edges the node of the word graph that it enters. */
export function forestOf(scored: ScoredLattice): { forest: Forest; nodes: Int32Array } {
  const { lattice: { from, to, node, site, sites, stateCount }, probabilities, vocabulary } =
    scored;
  const price = wordPrice(scored);
  const edges = new EdgeList();
  const nodeLabel = new Int32Array(stateCount).fill(vocabulary.length + 1);
  function addEdge(head: number, rule: number, values: readonly number[] = []): void {
    for (let i = 0; i < FEATURE_NAMES.length; i++) edges.columnValues.push(values[i] ?? 0);
    edges.endEdge(head, rule);
  }
  nodeLabel[START] = vocabulary.length;
  addEdge(START, 0);
  site.forEach((longest, edge) => {
    edges.tails.push(from[edge]);
    if (longest === NO_SITE) return addEdge(END, 1);
    const matches = [0, 0, 0, 0];
    let unseen = 0;
    for (let part = longest; part !== NO_SITE; part = sites.suffix[part]) {
      matches[sites.order[part]] = probabilities[part];
      if (sites.ngram[part] === NO_NGRAM) unseen++;
    }
    const word = nodeLabel[to[edge]] = sites.lastWord[longest];
    const size = vocabulary[word].length / USUAL_CHARACTERS;
    addEdge(to[edge], 2 + word, [...matches, unseen, price, 1, size, matches[0] * size]);
  });
  const origins = new IntList();
  const forest = packForest({
    root: END,
    edges,
    rules: rulesFor(vocabulary),
    columnFeatures: [...FEATURE_NAMES.keys()],
    nodeLabel,
    labels: [...vocabulary, "<s>", "</s>"],
    words: vocabulary,
    featureNames: FEATURE_NAMES,
    origins,
  });
  return { forest, nodes: origins.view().map((edge) => edge === 0 ? START : node[edge - 1]) };
}
