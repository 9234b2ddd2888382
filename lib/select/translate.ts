import { check, checkChoice } from "../base/check.ts";
import type { RunOptions } from "../base/run.ts";
import { checkForest, Forest, type ForestArrays } from "../forest/forest.ts";
import { bestDerivation } from "../forest/k_best.ts";
import { checkWeights, type Weights } from "../forest/weights.ts";
import { checkReferences, corpusBleu } from "../metric/bleu.ts";
import type { TrainingData } from "../objective/objective.ts";
import type { Job } from "../parallel/job.ts";
import { runJob } from "../parallel/pool.ts";
import { consensusChooser, type ConsensusOptions } from "./consensus.ts";

/** How one translation is chosen from a forest. */
export type DecisionRule = "viterbi" | "consensus";
export const DECISION_RULES: readonly DecisionRule[] = ["viterbi", "consensus"];

/** Options of `translate` and `chooseScale`. */
export interface SelectOptions extends ConsensusOptions, RunOptions {
  /** Their norm matters to consensus decoding: see `chooseScale`. */
  readonly weights: Weights;
}

interface ConsensusSetup extends ConsensusOptions {
  readonly weights: Weights;
  readonly scales: readonly number[];
}

export const consensusJob: Job<ConsensusSetup, ForestArrays, string[]> = {
  module: import.meta.url,
  name: "consensusJob",
  start: (setup) => (arrays) => {
    const choose = consensusChooser(new Forest(arrays), setup.weights, setup);
    return setup.scales.map((scale) => choose(scale).text);
  },
};

function checkInputs(forests: readonly Forest[], options: SelectOptions): void {
  check(Array.isArray(forests), "forests as an array", forests);
  forests.forEach(checkForest);
  checkWeights(options?.weights);
}

/** For each forest, its consensus translation at each scale. */
function consensusAt(
  forests: readonly Forest[],
  scales: readonly number[],
  options: SelectOptions,
): Promise<string[][]> {
  const { weights, k, maxEdges } = options;
  return runJob(consensusJob, {
    ...options,
    task: "Consensus decoding",
    context: { weights, scales, k, maxEdges },
    inputs: forests.map(({ arrays }) => arrays),
  });
}

/** A translation from each forest, by Viterbi decoding unless `rule` says otherwise. */
export async function translate(
  forests: readonly Forest[],
  options: SelectOptions & { readonly rule?: DecisionRule },
): Promise<string[]> {
  checkInputs(forests, options);
  const { rule = "viterbi", weights } = options;
  checkChoice(rule, "rule", DECISION_RULES);
  if (rule === "viterbi") return forests.map((forest) => bestDerivation(forest, weights).text);
  return (await consensusAt(forests, [1], options)).map(([text]) => text);
}

/** Multiples of the scale at which the largest weight is ±1. */
const SCALE_GRID = Array.from({ length: 15 }, (_, step) => 2 ** (step / 2 - 1.5));

/**
 * The γ at which consensus decoding scores best on these forests. MERT's weights need one, since
 * their norm is arbitrary: pass the result to `scaleWeights`.
 */
export async function chooseScale(
  { forests, references }: Required<TrainingData>,
  options: SelectOptions,
): Promise<number> {
  checkInputs(forests, options);
  checkReferences(references, forests.length);
  const largest = Object.values(options.weights).reduce((a, b) => Math.max(a, Math.abs(b)), 0);
  const scales = SCALE_GRID.map((multiple) => multiple / (largest || 1));
  const choices = await consensusAt(forests, scales, options);
  const scores = scales.map((_, step) =>
    corpusBleu(choices.map((texts) => texts[step]), references, { tokenize: "none" }).score
  );
  return scales[scores.indexOf(Math.max(...scores))];
}
