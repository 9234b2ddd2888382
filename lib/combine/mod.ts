export { Combination, combine, type CombinedWord, type CombineOptions } from "./combination.ts";
export {
  type CombinationData,
  type CombinationGain,
  trainCombination,
  type TrainCombinationOptions,
  type TrainedCombination,
} from "./train.ts";
export type { CombinationWeights, CombinedSystem } from "./weights.ts";
export { readCombinationWeights, writeCombinationWeights } from "./weights_file.ts";
export { combinationWords } from "./words.ts";
