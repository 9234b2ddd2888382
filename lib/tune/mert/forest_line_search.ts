import { InputError } from "../../base/errors.ts";
import { FloatList, type IntList } from "../../base/lists.ts";
import { SequenceTable } from "../../base/sequence_table.ts";
import { atLeast, joined } from "../../base/vector.ts";
import { Forest, type ForestArrays } from "../../forest/forest.ts";
import { scoreEdges, scoreRows } from "../../forest/scores.ts";
import { type Weights, weightVector } from "../../forest/weights.ts";
import type { MetricOptions } from "../../metric/choice.ts";
import type { Metric } from "../../metric/metric.ts";
import type { Job } from "../../parallel/job.ts";
import type { ScoredList } from "../scored_lists.ts";
import { scorerFor } from "../scoring.ts";
import { Envelope } from "./envelope.ts";
import { ForestEnvelope } from "./forest_envelope.ts";
import { LineSearch, type Step } from "./line_search.ts";

/** A sentence, whose hypotheses are its forest's derivations and those of its list. */
interface Searched {
  readonly arrays: ForestArrays;
  readonly references: readonly string[];
  readonly list?: ScoredList;
}

interface Corpus {
  readonly sentences: readonly Searched[];
  /** Those of the lists. */
  readonly featureNames: readonly string[];
  readonly scoring: MetricOptions;
}

/** The line weights + t × direction within `reach` of 0, for sentences `start` up to `end`. */
export interface LineQuery {
  readonly weights: Weights;
  readonly direction: Weights;
  readonly reach: number;
  readonly start: number;
  readonly end: number;
}

/** The hypotheses that are best somewhere on a line, one sentence's after another. */
export interface Contenders {
  readonly counts: number[];
  readonly intercepts: number[];
  readonly slopes: number[];
  readonly statistics: Float64Array;
}

/** A forest whose strings are each scored once, since most lines meet the same few. */
class ScoredForest {
  readonly forest: Forest;
  readonly #scorer: ReturnType<typeof scorerFor>;
  readonly #strings = new SequenceTable();
  readonly #statistics: ArrayLike<number>[] = [];

  constructor({ arrays, references }: Searched, scoring: MetricOptions) {
    this.forest = new Forest(arrays);
    this.#scorer = scorerFor(scoring, references);
  }

  statistics(words: IntList): ArrayLike<number> {
    return this.#statistics[this.#strings.intern(words.data, words.length)] ??= this.#scorer(
      Array.from(words.view(), (id) => this.forest.words[id]),
    );
  }
}

export const contendersJob: Job<Corpus, LineQuery, Contenders> = {
  module: import.meta.url,
  name: "contendersJob",
  start({ sentences, featureNames: listed, scoring }) {
    const prepared = new Array<ScoredForest | undefined>(sentences.length);
    const envelope = new ForestEnvelope();
    let edgeIntercepts: Float64Array = new Float64Array(0);
    let edgeSlopes: Float64Array = new Float64Array(0);
    return ({ weights, direction, reach, start, end }) => {
      const counts: number[] = [];
      const intercepts: number[] = [];
      const slopes: number[] = [];
      const statistics = new FloatList();
      function add(intercept: number, slope: number, own: ArrayLike<number>): void {
        intercepts.push(intercept);
        slopes.push(slope);
        for (let i = 0; i < own.length; i++) statistics.push(own[i]);
      }
      function addList(list: ScoredList): void {
        const { length } = list.keys;
        const width = list.statistics.length / length;
        scoreRows(list, weightVector(weights, listed), edgeIntercepts);
        scoreRows(list, weightVector(direction, listed), edgeSlopes);
        const hull = new Envelope(edgeIntercepts, edgeSlopes);
        hull.find(0, length);
        for (const row of hull.lines.view()) {
          add(
            edgeIntercepts[row],
            edgeSlopes[row],
            list.statistics.subarray(row * width, (row + 1) * width),
          );
        }
      }
      for (let sentence = start; sentence < end; sentence++) {
        const before = slopes.length;
        const { list } = sentences[sentence];
        const scored = prepared[sentence] ??= new ScoredForest(sentences[sentence], scoring);
        const { arrays, edgeCount, featureNames } = scored.forest;
        edgeIntercepts = atLeast(edgeIntercepts, edgeCount + (list?.keys.length ?? 0));
        edgeSlopes = atLeast(edgeSlopes, edgeIntercepts.length);
        scoreEdges(arrays, weightVector(weights, featureNames), edgeIntercepts);
        scoreEdges(arrays, weightVector(direction, featureNames), edgeSlopes);
        const lines = { intercepts: edgeIntercepts, slopes: edgeSlopes, reach };
        for (const { intercept, slope, middle } of envelope.find(arrays, lines)) {
          add(intercept, slope, scored.statistics(envelope.words(arrays, middle)));
        }
        if (list !== undefined) addList(list);
        counts.push(slopes.length - before);
      }
      return { counts, intercepts, slopes, statistics: statistics.view() };
    };
  },
};

/** Och's line search, over the contenders of all the sentences. */
export function bestStep(parts: readonly Contenders[], reach: number, metric: Metric): Step {
  const counts = parts.flatMap((part) => part.counts);
  const firstHypothesis = new Int32Array(counts.length + 1);
  counts.forEach((count, i) => firstHypothesis[i + 1] = firstHypothesis[i] + count);
  const [statistics, intercepts, slopes] = (["statistics", "intercepts", "slopes"] as const)
    .map((name) => joined(Float64Array, parts.map((part) => part[name])));
  return new LineSearch({ firstHypothesis, statistics, metric }, intercepts, slopes).best(reach);
}

/** An infinite feature has no line. Only rules can hold one. */
export function checkFinite({ arrays, featureNames }: Forest, tuned: readonly string[]): void {
  arrays.featureValues.forEach((value, i) => {
    if (Number.isFinite(value) || !tuned.includes(featureNames[arrays.featureIds[i]])) return;
    throw new InputError("expected finite features for MERT to tune, found an infinite one");
  });
}
