export type { ConlluField } from "./model.ts";
export type { TextRange, TextSentence } from "./raw_text.ts";
export type { TagScheme, TagSpan } from "./schemes.ts";
export type { TaggerExample, TaggerInput, WordAttributes, WordFeatures } from "./sentence.ts";
export { scoreTags, type SpanScores, type TagScores } from "./tag_scores.ts";
export {
  type FoundSpan,
  type LoadTaggerOptions,
  Tagger,
  taggerFromBytes,
  type Tagging,
} from "./tagger.ts";
export { defaultTemplates } from "./templates.ts";
export { trainTagger, type TrainTaggerOptions } from "./train.ts";
export { type TaggerOptions, type TaggerTrainingSet, taggerTrainingSet } from "./training_set.ts";
