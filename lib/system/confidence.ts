// A word's confidence is the probability that a reference would have it. A logistic regression,
// fitted to dev, estimates that from the word's posterior and its fluency.
import { addScaled, dot } from "../base/vector.ts";
import { LANGUAGE_MODEL } from "../decoder/rule_cache.ts";
import type { Forest, Span } from "../forest/forest.ts";
import { edgeScores } from "../forest/scores.ts";
import { largestWeight, type Weights } from "../forest/weights.ts";
import { insidePass, outsidePass, Workspace } from "../inference/passes.ts";
import { type LanguageModel, LmScorer } from "../lm/language_model.ts";
import { UNKNOWN_WORD } from "../lm/ngrams.ts";
import { minimize } from "../optimize/minimize.ts";
import { splitWords } from "../text/words.ts";
import { isMask } from "./masks.ts";

/**
 * 1; the log odds of the word's posterior, and their mean in the sentence; its log₁₀ probability
 * under the language model, the next word's, and their mean; and whether that model lacks it.
 */
export type WordEvidence = Float64Array;

/** For a system with no dev set. They were fitted to software messages, and rounded. */
export const USUAL_COEFFICIENTS: readonly number[] = [-0.2, 0.5, 0.2, 0.3, 0.2, 0.3, -1.4];

/** MERT leaves the weights' norm arbitrary. This fixes it, and so how sharp the distribution is. */
export const LANGUAGE_MODEL_WEIGHT = 2;
const LEAST_DOUBT = 0.01;
const LEAST_LOG_PROBABILITY = -7;

const work = new Workspace();

const meanOf = (values: readonly number[]): number =>
  values.reduce((sum, value) => sum + value, 0) / values.length;

/** For each word, the spans of the edges that have it, with their posteriors. */
function wordPosteriors(forest: Forest, weights: Weights): Map<string, [Span, number][]> {
  const scale = LANGUAGE_MODEL_WEIGHT /
    (Math.abs(weights[LANGUAGE_MODEL]) || largestWeight(weights) || 1);
  const { edgeScore, edgePosterior } = work.fit(forest.arrays);
  edgeScore.set(edgeScores(forest, weights).map((score) => scale * score));
  insidePass(forest.arrays, work);
  outsidePass(forest.arrays, work);
  const found = new Map<string, [Span, number][]>();
  for (let edge = 0; edge < forest.edgeCount; edge++) {
    for (const word of forest.target(edge)) {
      if (typeof word !== "string") continue;
      found.getOrInsertComputed(word, () => []).push([forest.span(edge), edgePosterior[edge]]);
    }
  }
  return found;
}

/** The evidence for each word of one of a forest's translations. */
export function evidenceIn(
  forest: Forest,
  { weights, languageModel }: { readonly weights: Weights; readonly languageModel?: LanguageModel },
): (words: readonly string[], links: readonly (readonly [number, number])[]) => WordEvidence[] {
  const posteriors = wordPosteriors(forest, weights);
  const lm = languageModel && new LmScorer(languageModel);
  return (words, links) => {
    const sourceOf = new Map(links.map(([source, target]) => [target, source]));
    let position = 0;
    const odds = words.map((word, at) => {
      position = sourceOf.get(at) ?? position;
      const near = posteriors.get(word)!.filter(([{ start, end }]) =>
        start <= position + 1 && position <= end
      );
      const posterior = Math.min(1, near.reduce((sum, [, share]) => sum + share, 0));
      return Math.log((posterior + LEAST_DOUBT) / (1 - posterior + LEAST_DOUBT));
    });
    if (lm) lm.state = lm.sentenceStart;
    const ids = [...words.map((word) => lm?.wordId(word)), lm?.sentenceEnd];
    const fluency = ids.map((id) => Math.max(LEAST_LOG_PROBABILITY, lm?.advance(id!) ?? 0));
    const [meanOdds, meanFluency] = [meanOf(odds), meanOf(fluency)];
    return odds.map((own, at) =>
      Float64Array.of(
        1,
        own,
        meanOdds,
        fluency[at],
        fluency[at + 1],
        meanFluency,
        Number(ids[at] === UNKNOWN_WORD),
      )
    );
  };
}

export function confidenceFrom(evidence: WordEvidence, coefficients: Float64Array): number {
  return 1 / (1 + Math.exp(-dot(evidence, coefficients)));
}

/** Fits the coefficients, under a prior that holds them near the usual ones if dev is small. */
export async function fitConfidence(
  translations: readonly { words: readonly string[]; evidence?: readonly WordEvidence[] }[],
  references: readonly (readonly string[])[],
): Promise<number[]> {
  const examples = translations.flatMap(({ words, evidence }, i) => {
    const unused = references[i].map(splitWords);
    return words.flatMap((word, at) => {
      const holders = unused.filter((reference) => reference.includes(word));
      for (const reference of holders) reference.splice(reference.indexOf(word), 1);
      return isMask(word) ? [] : [{ evidence: evidence![at], isRight: holders.length > 0 }];
    });
  });
  const origin = Float64Array.from(USUAL_COEFFICIENTS);
  const { point } = await minimize((point) => {
    const gradient = point.map((coefficient, i) => coefficient - origin[i]);
    let value = dot(gradient, gradient) / 2;
    for (const { evidence, isRight } of examples) {
      const probability = confidenceFrom(evidence, point);
      value -= Math.log(isRight ? probability : 1 - probability);
      addScaled(gradient, probability - Number(isRight), evidence);
    }
    return Promise.resolve({ point, value, gradient });
  }, { origin });
  return [...point];
}
