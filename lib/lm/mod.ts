export { type LanguageModelOptions, trainLanguageModel } from "./estimate.ts";
export type { LanguageModel } from "./language_model.ts";
export { scoreText, type TextScore } from "./perplexity.ts";
export { type LanguageModelQuery, languageModelQuery, type LanguageModelStep } from "./query.ts";
