// The three schemes of Pauls et al.'s section 5.4, on one dev set.
import { largestWeight, scaleWeights, type Weights } from "../lib/forest/weights.ts";
import { corpusBleu } from "../lib/metric/bleu.ts";
import { entropy } from "../lib/objective/expected_loss.ts";
import { evaluate } from "../lib/objective/objective.ts";
import { highest } from "../lib/select/scores.ts";
import { type ScaledRule, translate, translateEach } from "../lib/select/translate.ts";
import { valueAt } from "../lib/tune/gradient/objective_tuner.ts";
import type { Tuned } from "../lib/tune/tune.ts";
import { joinSets } from "./dev_sets.ts";
import { penalisedCoBleu } from "./paper_methods.ts";
import { type PaperSystem, type SystemTask, systemTask } from "./paper_system.ts";
import { AS_TOKENISED } from "./result.ts";

export const PAULS_SCHEMES = ["MERT", "CoBLEU", "MERT→CoBLEU"] as const;
export type PaulsScheme = typeof PAULS_SCHEMES[number];

const CONSENSUS = { rule: "consensus", k: 200 } as const;
/** Those of Table 1 and of Table 2. */
export const PAULS_RULES: readonly ScaledRule[] = [CONSENSUS, { rule: "viterbi" }];

/** The strengths of L2 to choose from. */
export const PENALTIES: readonly number[] = [1e-3, 1e-4, 1e-5];
/** The most dev sets on which a strength is scored. */
const VALIDATION_SETS = 4;
const LARGEST_WEIGHTS = [1, 2, 4, 8, 16, 32];

function coBleuFrom(system: PaperSystem, weights: Weights, strength: number): Promise<Tuned> {
  const scheme = Object.keys(weights).length > 0 ? "MERT→CoBLEU" : "CoBLEU";
  return system.tune(scheme, { method: { l2: strength }, weights });
}

/**
 * Takes a strength, and gives the BLEU of consensus decoding after training with it on the first dev
 * set. That is scored on the next dev sets, or, like MERT's scale, on the same one if it is alone.
 */
export const penaltyTask: SystemTask<number, number> = systemTask(
  import.meta.url,
  "penaltyTask",
  async (system, strength) => {
    const { weights } = await coBleuFrom(system, {}, strength);
    const sets = system.spec.trials.slice(1, 1 + VALIDATION_SETS).map(({ dev }) => dev!);
    const lines = sets.length === 0
      ? [(await onDev(system, weights)).dev[0]]
      : await system.remember(
        ["validated", weights, sets],
        () =>
          Array.fromAsync(sets, async ({ sources }) =>
            translate(await system.decode(sources, weights), {
              ...system.run,
              ...CONSENSUS,
              weights,
            })),
      );
    const { references } = sets.length === 0 ? system.corpus.dev : joinSets(sets);
    return corpusBleu(lines.flat(), references, AS_TOKENISED).score;
  },
);

interface Plan {
  readonly scheme: PaulsScheme;
  readonly seed: number;
  readonly strength: number;
}

export interface PaulsRun extends Pick<Tuned, "weights" | "objective" | "rounds"> {
  /** Dev's translations under each of the rules. */
  readonly dev: readonly string[][];
  /** The mean over dev's sentences, in nats. */
  readonly entropy: number;
}

async function scaledMert(system: PaperSystem, seed: number): Promise<Tuned> {
  const tuned = await system.tune("MERT", { method: "mert", weights: {}, seed });
  return { ...tuned, weights: await system.scaledForConsensus(tuned.weights, { k: CONSENSUS.k }) };
}

/** MERT's weights at the scale that CoBLEU likes best. Much sharper ones have hardly any gradient. */
async function startAfterMert(system: PaperSystem, { seed, strength }: Plan): Promise<Weights> {
  const { weights } = await scaledMert(system, seed);
  return system.remember(["start after MERT", weights, strength], async () => {
    const { dev } = system.corpus;
    const data = { forests: await system.forests(dev, weights), references: dev.references };
    using bound = await penalisedCoBleu(strength).bind(data, system.run);
    const scales = LARGEST_WEIGHTS.map((largest) => largest / (largestWeight(weights) || 1));
    const values = await Array.fromAsync(scales, (scale) => valueAt(bound, { weights, scale }));
    return scaleWeights(weights, scales[highest(values)]);
  });
}

async function train(system: PaperSystem, plan: Plan): Promise<Tuned> {
  const { scheme, seed, strength } = plan;
  if (scheme === "MERT") return scaledMert(system, seed);
  const weights = scheme === "CoBLEU" ? {} : await startAfterMert(system, plan);
  return coBleuFrom(system, weights, strength);
}

function onDev(system: PaperSystem, weights: Weights): Promise<Pick<PaulsRun, "dev" | "entropy">> {
  return system.remember(["on dev", weights, PAULS_RULES], async () => {
    const data = { ...system.run, weights };
    const forests = await system.forests(system.corpus.dev, weights);
    return {
      dev: await translateEach(forests, { ...data, rules: PAULS_RULES }),
      entropy: (await evaluate(entropy(), { ...data, forests })).value / forests.length,
    };
  });
}

export const schemeTask: SystemTask<Plan, PaulsRun> = systemTask(
  import.meta.url,
  "schemeTask",
  async (system, plan) => {
    const { weights, objective, rounds } = await train(system, plan);
    return { weights, objective, rounds, ...await onDev(system, weights) };
  },
);
