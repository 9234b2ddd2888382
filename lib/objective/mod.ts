export { addObjectives, scaleObjective } from "./compose.ts";
export { defineObjective, type ObjectiveOptions } from "./define.ts";
export { bleuRisk } from "./bleu_risk.ts";
export { coBigramPrecision, coBleu, type CoBleuOptions, maxBigramPrecision } from "./consensus.ts";
export { expectedBleu, type ExpectedBleuOptions } from "./expected_bleu.ts";
export { entropy, expectedLoss, type ExpectedLossOptions } from "./expected_loss.ts";
export { type L2Options, withL2 } from "./l2.ts";
export type {
  CorpusVector,
  ExpectedCounts,
  SentenceCounts,
  SentenceVector,
} from "./expected_counts.ts";
export { ngramObjective, type NgramObjectiveOptions } from "./ngram_objective.ts";
export {
  type BindOptions,
  type DataSource,
  evaluate,
  type EvaluateOptions,
  type Goal,
  type Objective,
} from "./objective.ts";
export { risk, type RiskOptions } from "./risk.ts";
export type { LinearBleuOptions } from "../metric/linear_bleu.ts";
export {
  conditionalEntropy,
  exampleObjective,
  type ExampleObjectiveOptions,
  expectedCost,
  likelihood,
  softmaxMargin,
  type SoftmaxMarginOptions,
} from "./example_objectives.ts";
export type { ExampleFunction, KnownExample } from "./own_function.ts";
export type { TrainingData } from "../forest/training_data.ts";
export type { Evaluation } from "../inference/evaluation.ts";
