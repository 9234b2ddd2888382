export { FEATURE_TEMPLATES } from "./built_in.ts";
export { CHARACTER_TEMPLATES } from "./character_templates.ts";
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
