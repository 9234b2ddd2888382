// Fits the match model by penalised likelihood. Every site of the training lines is an example, so
// fifty lines give tens of thousands, where BLEU gives one number.
import type { RunOptions } from "../base/run.ts";
import { byName, type Weights } from "../forest/weights.ts";
import { indexReferences } from "../metric/reference_ngrams.ts";
import { BLEU_ORDER } from "../metric/bleu.ts";
import { minimize } from "../optimize/minimize.ts";
import type { Probe } from "../optimize/optimizer.ts";
import { EMPTY_NGRAM } from "../text/ngram_index.ts";
import { Vocabulary } from "../text/vocabulary.ts";
import { NO_SITE, type Sites } from "./lattice.ts";
import { logistic, type SiteFeatures } from "./match_model.ts";
import type { Votes } from "./votes.ts";

/** One line's sites, and how far each is matched, from 0 to 1. */
export interface LabelledSites {
  readonly features: SiteFeatures;
  readonly labels: Float32Array;
}

/** Past this many features in all, an even sample of the sites stands for them all. */
const MOST_FEATURES = 6_000_000;
const MOST_STEPS = 40;

/** λ of each feature's L2 penalty. It is large because overlapping n-grams repeat their evidence. */
function penaltyOf(name: string): number {
  return name.startsWith("system:") ? 300 : /^(word|mark):/.test(name) ? 40 : 3;
}

/** An n-gram that outputs have more often than the references is matched in part, as BLEU clips. */
export function labelSites(
  votes: Votes,
  sites: Sites,
  references: readonly string[],
): Float32Array {
  const { index, limits } = indexReferences(references, BLEU_ORDER);
  const wordIds = votes.index.vocabulary.words.map((word) => index.vocabulary.find(word));
  return Float32Array.from(sites.ngram, (ngram, site) => {
    let id = EMPTY_NGRAM;
    for (let part = site; part !== NO_SITE; part = sites.prefix[part]) {
      id = index.find(wordIds[sites.lastWord[part]], id);
      if (id < 0) return 0;
    }
    return Math.min(1, limits[id] / (votes.counts[ngram] ?? 1));
  });
}

/** Sparse rows of features. Each stands for `weight` sites. */
interface Examples {
  readonly names: readonly string[];
  readonly first: Int32Array;
  readonly ids: Int32Array;
  readonly values: Float32Array;
  readonly startingScores: Float64Array;
  readonly labels: Float32Array;
  readonly weight: number;
}

/** Steps of this size spread evenly, and keep time with no pattern among the sites. */
const GOLDEN_RATIO = (1 + Math.sqrt(5)) / 2;

function sampleExamples(lines: readonly LabelledSites[]): Examples {
  const rate = Math.min(
    1,
    MOST_FEATURES / lines.reduce((sum, line) => sum + line.features.size, 0),
  );
  let [seen, rows, size] = [0, 0, 0];
  const sampled = lines.map(({ features, labels }) => {
    const sites = [...labels.keys()].filter(() => (seen++ * GOLDEN_RATIO) % 1 < rate);
    for (const site of sites) features.forEach(site, () => size++);
    rows += sites.length;
    return sites;
  });
  const [names, first] = [new Vocabulary(), new Int32Array(rows + 1)];
  const [ids, values] = [new Int32Array(size), new Float32Array(size)];
  const [startingScores, labels] = [new Float64Array(rows), new Float32Array(rows)];
  let [row, end] = [0, 0];
  lines.forEach((line, i) => {
    const idOf = line.features.names.map((name) => names.intern(name));
    function push(feature: number, value: number): void {
      ids[end] = idOf[feature];
      values[end++] = value;
    }
    for (const site of sampled[i]) {
      line.features.forEach(site, push);
      startingScores[row] = line.features.startingScore(site);
      labels[row] = line.labels[site];
      first[++row] = end;
    }
  });
  return { names: names.words, first, ids, values, startingScores, labels, weight: 1 / rate };
}

/** Adds the gradient of the examples' cross entropy to `gradient`, and returns its value. */
function crossEntropy(examples: Examples, point: Float64Array, gradient: Float64Array): number {
  const { first, ids, values, startingScores, labels, weight } = examples;
  let sum = 0;
  for (let row = 0; row < labels.length; row++) {
    let score = startingScores[row];
    for (let i = first[row]; i < first[row + 1]; i++) score += point[ids[i]] * values[i];
    sum += Math.max(score, 0) + Math.log1p(Math.exp(-Math.abs(score))) - labels[row] * score;
    const error = weight * (logistic(score) - labels[row]);
    for (let i = first[row]; i < first[row + 1]; i++) gradient[ids[i]] += error * values[i];
  }
  return weight * sum;
}

/** The variance of a label, roughly, which scales the Hessian's diagonal. */
const LABEL_VARIANCE = 0.15;
/** Smaller weights are left out, which most words' are. */
const LEAST_WEIGHT = 0.005;

export async function trainMatchModel(
  lines: readonly LabelledSites[],
  { signal }: RunOptions,
): Promise<Weights> {
  const examples = sampleExamples(lines);
  const { names, ids, values, weight } = examples;
  const penalties = Float64Array.from(names, penaltyOf);
  const diagonal = penalties.slice();
  ids.forEach((id, i) => diagonal[id] += LABEL_VARIANCE * weight * values[i] ** 2);
  function probe(point: Float64Array): Promise<Probe> {
    const gradient = point.map((value, id) => penalties[id] * value);
    const penalty = gradient.reduce((sum, slope, id) => sum + slope * point[id] / 2, 0);
    const value = penalty + crossEntropy(examples, point, gradient);
    return Promise.resolve({ point, value, gradient, diagonal });
  }
  const origin = new Float64Array(names.length);
  const { point } = await minimize(probe, { origin, maxSteps: MOST_STEPS, signal });
  const learnt = Object.entries(byName(point, names));
  return Object.fromEntries(learnt.filter(([, value]) => Math.abs(value) >= LEAST_WEIGHT));
}
