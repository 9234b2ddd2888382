// Each sentence's hypotheses from all the rounds. Each is scored once, and its words are not kept.
import { HASH_SEED, mix } from "../base/hash.ts";
import { FloatList, IntList } from "../base/lists.ts";
import type { RunOptions } from "../base/run.ts";
import { joined } from "../base/vector.ts";
import { hashText } from "../feature/words.ts";
import { Forest } from "../forest/forest.ts";
import { LazyKBest } from "../forest/lazy_k_best.ts";
import { RuleTable } from "../forest/rule_table.ts";
import { scoreEdges, type SharedRows } from "../forest/scores.ts";
import { type Weights, weightVector } from "../forest/weights.ts";
import type { MetricOptions } from "../metric/choice.ts";
import { type Referenced, withReferences } from "../metric/reference_ngrams.ts";
import type { Job } from "../parallel/job.ts";
import { runJob } from "../parallel/pool.ts";
import { Vocabulary } from "../text/vocabulary.ts";
import { runFor, scorerFor } from "./scoring.ts";
import type { Round, Setting } from "./tuner.ts";

/** Hypothesis h has row h of features. */
export interface ScoredList extends SharedRows {
  /** The metric's statistics, one hypothesis after another. */
  readonly statistics: Float64Array;
  /** A hash of each one's words and features, by which a later round knows it. */
  readonly keys: Float64Array;
  /** Each one's place in the round that found it, from 0. */
  readonly ranks: Int32Array;
}

interface Listing {
  readonly weights: Weights;
  readonly k: number;
  readonly scoring: MetricOptions;
}

// In single precision, since the same features summed in another order differ in their last bits.
const single = new Float32Array(1);
const singleBits = new Int32Array(single.buffer);

const countTo = (length: number): Int32Array => new Int32Array(length).map((_, i) => i);

/** Those of a forest's k best strings that are not `known`, with the forest's own feature ids. */
export const newHypothesesJob: Job<Listing, Referenced & { known?: Float64Array }, ScoredList> = {
  module: import.meta.url,
  name: "newHypothesesJob",
  start: ({ weights, k, scoring }) => ({ arrays, references, known }) => {
    const forest = new Forest(arrays);
    const { words, featureNames } = forest;
    const edgeScore = new Float64Array(forest.edgeCount);
    scoreEdges(arrays, weightVector(weights, featureNames), edgeScore);
    const ranking = new LazyKBest(forest, edgeScore, true);
    const { trees } = ranking;
    const [wordHashes, nameHashes] = [words.map(hashText), featureNames.map(hashText)];
    const statisticsOf = scorerFor(scoring, references);
    const seen = new Set(known);
    const [rows, statistics, keys] = [new RuleTable(), new FloatList(), new FloatList()];
    const ranks = new IntList();
    let rank = -1;
    let featureHash = 0;
    function pushFeature(id: number, value: number): void {
      single[0] = value;
      featureHash ^= mix(mix(nameHashes[id], singleBits[0]), HASH_SEED);
      rows.pushFeature(id, value);
    }
    for (const tree of ranking.best(k)) {
      const start = rows.featureIds.length;
      rank++;
      featureHash = 0;
      trees.sumFeatures(tree, pushFeature);
      const { data: wordIds, length } = trees.words(tree);
      const spelt = new Array<string>(length);
      let wordHash = HASH_SEED;
      for (let i = 0; i < length; i++) {
        spelt[i] = words[wordIds[i]];
        wordHash = mix(wordHash, wordHashes[wordIds[i]]);
      }
      const key = wordHash * 2 ** 21 + (featureHash >>> 11);
      if (seen.has(key)) {
        rows.featureIds.length = rows.featureValues.length = start;
        continue;
      }
      rows.endRule();
      keys.push(key);
      ranks.push(rank);
      const own = statisticsOf(spelt);
      for (let i = 0; i < own.length; i++) statistics.push(own[i]);
    }
    const { firstFeature, featureIds, featureValues } = rows.view();
    return {
      ...{ edgeRule: countTo(rows.size), firstFeature, featureIds, featureValues },
      ...{ statistics: statistics.view(), keys: keys.view(), ranks: ranks.view() },
    };
  },
};

function appended(earlier: ScoredList, later: ScoredList): ScoredList {
  const ends = later.firstFeature.subarray(1).map((end) => earlier.featureIds.length + end);
  return {
    edgeRule: countTo(earlier.keys.length + later.keys.length),
    firstFeature: joined(Int32Array, [earlier.firstFeature, ends]),
    featureIds: joined(Int32Array, [earlier.featureIds, later.featureIds]),
    featureValues: joined(Float64Array, [earlier.featureValues, later.featureValues]),
    statistics: joined(Float64Array, [earlier.statistics, later.statistics]),
    keys: joined(Float64Array, [earlier.keys, later.keys]),
    ranks: joined(Int32Array, [earlier.ranks, later.ranks]),
  };
}

export class ScoredLists {
  /** One for each sentence. Their feature ids index `featureNames`. */
  readonly all: ScoredList[] = [];
  readonly #features = new Vocabulary();
  readonly #listing: Omit<Listing, "weights">;
  readonly #references: Setting["references"];
  readonly #run: RunOptions;

  constructor(listing: Omit<Listing, "weights">, { references, run }: Setting) {
    this.#listing = listing;
    this.#references = references;
    this.#run = runFor(listing.scoring, run);
  }

  get featureNames(): readonly string[] {
    return this.#features.words;
  }

  async add({ forests, weights }: Round): Promise<void> {
    const { all } = this;
    const found = await runJob(newHypothesesJob, {
      ...this.#run,
      task: "Listing hypotheses",
      context: { ...this.#listing, weights },
      inputs: withReferences({ forests, references: this.#references })
        .map((sentence, i) => ({ ...sentence, known: all[i]?.keys })),
    });
    found.forEach((list, i) => {
      const ids = forests[i].featureNames.map((name) => this.#features.intern(name));
      const { featureIds } = list;
      for (let j = 0; j < featureIds.length; j++) featureIds[j] = ids[featureIds[j]];
      all[i] = all[i] ? appended(all[i], list) : list;
    });
  }
}
