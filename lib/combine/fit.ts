// One run of training: the systems' votes, the match model, CoBLEU, and last the length.
import type { RunOptions } from "../base/run.ts";
import { breathe } from "../base/stop.ts";
import type { Forest } from "../forest/forest.ts";
import { bestDerivation } from "../forest/k_best.ts";
import type { Weights } from "../forest/weights.ts";
import { sumStatistics } from "../metric/bleu.ts";
import { metricOf } from "../metric/choice.ts";
import type { Metric } from "../metric/metric.ts";
import { coBleu } from "../objective/consensus.ts";
import { withL2 } from "../objective/l2.ts";
import type { Job } from "../parallel/job.ts";
import { highest } from "../select/scores.ts";
import { optimize } from "../train/optimize.ts";
import { analyse } from "./analysis.ts";
import { combine } from "./combination.ts";
import { forestOf, UNTRAINED_WEIGHTS } from "./forest.ts";
import { labelSites, trainMatchModel } from "./match_training.ts";
import { trainVotes } from "./vote_training.ts";
import type { CombinationWeights, CombinedSystem } from "./weights.ts";
import { combinationWords } from "./words.ts";

export interface TrainingLine {
  readonly outputs: readonly string[];
  readonly logProbs?: readonly number[];
  readonly references: readonly string[];
}

export interface FitRequest {
  readonly lines: readonly TrainingLine[];
  /** Those of the systems. Samples have none. */
  readonly names?: readonly string[];
  readonly metric: "bleu" | "chrf";
  /** Lines to combine with the weights that result. */
  readonly heldOut: readonly Omit<TrainingLine, "references">[];
}

export interface Fitted {
  readonly weights: CombinationWeights;
  /** The combination of each line that was held out. */
  readonly texts: readonly string[];
}

/** λ, which draws the forests' weights to the untrained ones, is this over the number of lines. */
const PENALTY = 0.3;
const COBLEU_STEPS = 20;
/** Not those of characters, with which BLEU would learn to prefer short words. */
const COBLEU_FEATURES = Object.keys(UNTRAINED_WEIGHTS).filter((name) =>
  !name.endsWith("Characters")
);

/** The features that are searched on the metric itself, and the changes that are tried. */
const SEARCHES = {
  bleu: { features: ["Words"], step: 0.1 },
  chrf: { features: ["Characters", "MatchedCharacters", "Words"], step: 0.4 },
};
const SEARCH_STEPS = [-4, -3, -2, -1, 0, 1, 2, 3, 4];

interface TrainingForests {
  readonly forests: readonly Forest[];
  readonly references: readonly (readonly string[])[];
}

/** Returns the function from weights to the score of the best paths. Few change at a time. */
function scorerFor(
  { forests, references }: TrainingForests,
  metric: Metric,
): (w: Weights) => number {
  const known = forests.map(() => new Map<string, ArrayLike<number>>());
  return (weights) => {
    const rows = forests.map((forest, i) => {
      const { text } = bestDerivation(forest, weights);
      if (!known[i].has(text)) known[i].set(text, metric.against(references[i])(text));
      return known[i].get(text)!;
    });
    return metric.score(sumStatistics(rows, metric.width));
  };
}

/**
 * CoBLEU fits the expected length, but the best path has its own, and chrF prefers a greater one.
 * Each point is scored together with its neighbours, so that a lucky one does not win.
 */
function fitLength(data: TrainingForests, start: Weights, metric: FitRequest["metric"]): Weights {
  const scoreOf = scorerFor(data, metricOf({ metric, tokenize: "none" }));
  const { features, step } = SEARCHES[metric];
  return features.reduce((weights, name) => {
    const trials = SEARCH_STEPS.map((steps) => ({
      ...weights,
      [name]: weights[name] + steps * step,
    }));
    const scores = trials.map(scoreOf);
    const smoothed = scores.map((score, i) =>
      score + (scores[i - 1] ?? score) + (scores[i + 1] ?? score) - 1e-9 * Math.abs(SEARCH_STEPS[i])
    );
    return trials[highest(smoothed)];
  }, start);
}

/** Trains the match model, and builds the lines' forests with it. */
async function trainMatches(
  lines: readonly TrainingLine[],
  systems: readonly CombinedSystem[] | undefined,
  run: RunOptions,
): Promise<{ matches: Weights; data: TrainingForests }> {
  const references = lines.map((line) => line.references.map(combinationWords));
  const labelled = [];
  for (const [i, { outputs, logProbs }] of lines.entries()) {
    const { votes, features, unscored } = analyse(outputs, { systems, logProbs });
    const labels = labelSites(votes, unscored.lattice.sites, references[i]);
    labelled.push({ features, labels, unscored });
    await breathe(run);
  }
  const matches = await trainMatchModel(labelled, run);
  const forests = labelled.map(({ features, unscored }) =>
    forestOf({ ...unscored, probabilities: features.probabilities(matches) }).forest
  );
  return { matches, data: { forests, references } };
}

async function fitWeights(
  { lines, names, metric }: FitRequest,
  run: RunOptions,
): Promise<CombinationWeights> {
  if (lines.length === 0) return { matches: {}, forest: UNTRAINED_WEIGHTS };
  const systems = names && trainVotes(lines).map((vote, i) => ({ name: names[i], vote }));
  const { matches, data } = await trainMatches(lines, systems, run);
  const penalty = { strength: PENALTY / lines.length, centre: UNTRAINED_WEIGHTS };
  const { weights } = await optimize(withL2(coBleu({ smooth: true }), penalty), {
    data,
    weights: UNTRAINED_WEIGHTS,
    features: COBLEU_FEATURES,
    maxSteps: COBLEU_STEPS,
    threads: 1,
    signal: run.signal,
  });
  return { ...systems && { systems }, matches, forest: fitLength(data, weights, metric) };
}

export async function runFit(fit: FitRequest, run: RunOptions = {}): Promise<Fitted> {
  const weights = await fitWeights(fit, run);
  const texts = await Array.fromAsync(fit.heldOut, async ({ outputs, logProbs }) => {
    await breathe(run);
    return combine(outputs, { weights, logProbs }).text;
  });
  return { weights, texts };
}

export const fitJob: Job<undefined, readonly FitRequest[], Promise<Fitted[]>> = {
  module: import.meta.url,
  name: "fitJob",
  start: () => (fits) => Array.fromAsync(fits, (fit) => runFit(fit)),
};
