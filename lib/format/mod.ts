export { readArpa, writeArpa } from "./arpa.ts";
export { writeCompiled } from "./compiled.ts";
export {
  type ForestFormat,
  readForest,
  readForests,
  writeForest,
  type WriteForestOptions,
  writeForests,
} from "./forest.ts";
export {
  type GrammarFormat,
  parseGrammar,
  type ParseGrammarOptions,
  readGrammar,
} from "./grammar.ts";
export { grammarLines, writeGrammar, type WriteGrammarOptions } from "./grammar_writer.ts";
export { readLines, type ReadOptions } from "./lines.ts";
export {
  type Hypothesis,
  type NbestFormat,
  writeNbestLists,
  type WriteNbestOptions,
} from "./nbest_writer.ts";
export { readWeights, writeWeights } from "./weights.ts";
export type { WeightsFormat, WriteWeightsOptions } from "./weights_writer.ts";
