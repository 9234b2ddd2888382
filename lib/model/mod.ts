export type {
  Attributes,
  CrossedFeatures,
  Example,
  FeatureFunctions,
  FeatureList,
  FeatureValues,
  PartValues,
  ScoredShape,
} from "./example.ts";
export { type ExampleSet, exampleSet, type ExampleSetOptions } from "./example_set.ts";
export { labelFeatures } from "./label_features.ts";
