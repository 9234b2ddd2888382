import { CHARACTER_TEMPLATES } from "./character_templates.ts";
import type { FeatureTemplate } from "./template.ts";
import type { WordClasses } from "./word_classes.ts";

/** Which features there are. A feature is known by its slot: its name's hash, cut to `bits` bits. */
export interface FeatureSpace {
  /** Coppice's own go by name, so that they reach workers and files. */
  readonly templates: readonly (FeatureTemplate | string)[];
  readonly sourceClasses: WordClasses;
  readonly targetClasses: WordClasses;
  readonly bits: number;
}

export interface TemplateModel extends FeatureSpace {
  /** One for each slot, in shared memory. */
  readonly weights: Float32Array;
}

/** The templates for characters include all the others. */
export function builtInTemplate(name: string): FeatureTemplate | undefined {
  return CHARACTER_TEMPLATES.find((template) => template.name === name);
}

export function byNameIfBuiltIn(template: FeatureTemplate): FeatureTemplate | string {
  return builtInTemplate(template.name) === template ? template.name : template;
}

/** A user's template is a function, which cannot be sent to a worker or serve as a key. */
export function isPlainData({ templates }: FeatureSpace): boolean {
  return templates.every((template) => typeof template === "string");
}
