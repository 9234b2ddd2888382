export type { Consensus, ConsensusOptions } from "./consensus.ts";
export type { DecisionRule, RuleOptions } from "./rules.ts";
export { mbr, type MbrChoice, type MbrOptions } from "./samples.ts";
export {
  chooseScale,
  chooseScales,
  type ScaledRule,
  type SelectOptions,
  type SeveralRules,
  translate,
  translateEach,
  translateForest,
} from "./translate.ts";
export type { Utility } from "./utility.ts";
export type { VariationalOptions } from "./variational.ts";
