export { alignBitext, trainHiero, trainItg, type TrainOptions } from "./train.ts";
export { indexBitext } from "./index_bitext.ts";
export type { CacheOptions } from "./training_text.ts";
export { type SystemOptions, trainSystem } from "./recipe.ts";
export { createSystem, type CustomSystemOptions } from "./custom_system.ts";
export { readSystem, type ReadSystemOptions, writeSystem } from "./stored_system.ts";
export {
  type AlternativesOptions,
  type Explanation,
  type TranslateOptions,
  TranslationSystem,
} from "./system.ts";
export type { TranslatedWord, Translation } from "./translation.ts";
export { type CatalogueOptions, translateCatalogue } from "./catalogue.ts";
export { type Glossary, readGlossary } from "./glossary.ts";
export type { HeldOutResult, Recipe, TrainingReport } from "./report.ts";
export type { TemplateOptions } from "./template_recipe.ts";
