export { CHARACTER_TEMPLATES, FEATURE_TEMPLATES } from "./built_in.ts";
export type { NamedFeature } from "./names.ts";
export type {
  FeatureTemplate,
  Fire,
  Hashed,
  NamePart,
  RuleSpan,
  TemplateRule,
  Word,
} from "./template.ts";
