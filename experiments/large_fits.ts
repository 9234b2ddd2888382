// What the two ways of training the large model share.
import { type RunOptions, titled } from "../lib/base/run.ts";
import { BASELINE } from "../lib/feature/ngram_features.ts";
import type { Weights } from "../lib/forest/weights.ts";
import { corpusBleu } from "../lib/metric/bleu.ts";
import { penalised } from "../lib/objective/l2.ts";
import type { BoundObjective } from "../lib/objective/objective.ts";
import { translate } from "../lib/select/translate.ts";
import { descend } from "../lib/train/descent.ts";
import type { PaperSystem } from "./paper_system.ts";
import { AS_TOKENISED, type Translations } from "./result.ts";
import { type SecondStage, toSecondStage } from "./second_stage.ts";

export const MOST_FEATURES = 21_000;
export const MEMORY_BUDGET = 2 ** 31;
/** The strengths of L2 to choose from. Each fit starts from the one before. */
export const STRENGTHS: readonly number[] = [300, 100, 30, 10, 3, 1];
const STEPS = 20;
const START: Weights = { [BASELINE]: 1 };

export interface Fit {
  readonly strength: number;
  /** Those that are not 0. */
  readonly weights: Weights;
  /** The risk with its penalty. */
  readonly objective: number;
  /** The same, at the baseline alone. */
  readonly firstObjective: number;
}

export interface LargeModel extends Fit {
  readonly ngramCount: number;
  readonly translations: Translations;
  /** How it was trained. */
  readonly account: string;
}

interface FitOptions extends RunOptions {
  /** May recall a fit in place of making it. */
  readonly remember?: (strength: number, make: () => Promise<Fit>) => Promise<Fit>;
}

/** Minimises the risk under each strength of L2 in turn. */
export async function fitAll(bound: BoundObjective, options: FitOptions): Promise<Fit[]> {
  const goal = "minimize";
  const fits: Fit[] = [];
  async function fit(strength: number): Promise<Fit> {
    const { weights, trace } = await descend(penalised(bound, { goal, strength, centre: START }), {
      ...titled(options, `Large model, L2 of ${strength}`),
      ...{ goal, maxSteps: STEPS, start: { weights: fits.at(-1)?.weights ?? START, scale: 1 } },
    });
    return {
      strength,
      weights: Object.fromEntries(Object.entries(weights).filter(([, weight]) => weight !== 0)),
      objective: trace.at(-1)!,
      firstObjective: fits[0]?.firstObjective ?? trace[0],
    };
  }
  for (const strength of STRENGTHS) {
    fits.push(await (options.remember?.(strength, () => fit(strength)) ?? fit(strength)));
  }
  return fits;
}

/** Which of several translations of dev is best, and its BLEU. A tie goes to the strongest L2. */
export function bestOnDev(
  system: PaperSystem,
  candidates: readonly (readonly string[])[],
): [number, number] {
  const { references } = system.corpus.dev;
  const scores = candidates.map((lines) => corpusBleu(lines, references, AS_TOKENISED).score);
  return [scores.indexOf(Math.max(...scores)), Math.max(...scores)];
}

/** The second stage's translations of dev or test, under each of some fits. */
export async function rerank(
  system: PaperSystem,
  part: keyof Translations,
  { fits, ...stage }: SecondStage & { readonly fits: readonly Fit[] },
): Promise<string[][]> {
  const decoded = await system.forests(system.corpus[part], stage.baseline);
  const forests = await toSecondStage(decoded, stage, system.run);
  return await Array.fromAsync(fits, ({ weights }) => translate(forests, { weights }));
}
