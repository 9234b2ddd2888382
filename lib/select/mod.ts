export type { Consensus, ConsensusOptions } from "./consensus.ts";
export { chooseScale, type DecisionRule, type SelectOptions, translate } from "./translate.ts";
