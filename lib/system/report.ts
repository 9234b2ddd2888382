import type { DifferenceInterval } from "../metric/interval.ts";

/** How a system is trained: MERT on dense features, or MERT and then templates on the bitext. */
export type Recipe = "mert" | "templates";

/** Both recipes on the half of dev that neither was fitted to. */
export interface HeldOutResult {
  /** How many sentences there are. */
  readonly sentences: number;
  /** The BLEU of MERT's weights. */
  readonly mertBleu: number;
  /** The templates' gain in BLEU over that, with its 95% interval over the sentences. */
  readonly gain: DifferenceInterval;
  /** The scores by which the better was chosen. A system of the first format lacks them. */
  readonly verdict?: {
    /** "chrF2", or "SER" where characters are the units. */
    readonly metric: string;
    readonly mert: number;
    readonly templates: number;
    readonly better: Recipe;
  };
}

/** How a system came about. */
export interface TrainingReport {
  /** The recipe that made it, or "custom" for one from `createSystem`. */
  readonly recipe: Recipe | "custom";
  /** The seed that it was given. A custom system has NaN. */
  readonly seed: number;
  /** MERT's BLEU on dev, which it was fitted to. A custom system has NaN. */
  readonly mertDevBleu: number;
  /** How many training pairs the templates' weights were learnt from. */
  readonly learntFrom?: number;
  /** How the recipes compare, if both were trained. */
  readonly heldOut?: HeldOutResult;
}
