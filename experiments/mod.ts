export type { Report, Result, Translations } from "./result.ts";
export { runExperiment, type RunExperimentOptions, type TableName } from "./run.ts";
export type { ExperimentOptions } from "./options.ts";
export type { CompareOptions } from "./compare.ts";
export { parsingExperiment } from "./parsing.ts";
export { taggingExperiment } from "./tagging.ts";
export type { TaggedSentence, TaggedTreebank, TreebankRunOptions } from "./treebank_task.ts";
export { translationsTable, type TranslationsTableOptions } from "./translations_table.ts";
