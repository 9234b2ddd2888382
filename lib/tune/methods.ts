import { checkChoice } from "../base/check.ts";
import { coBleu } from "../objective/consensus.ts";
import { withL2 } from "../objective/l2.ts";
import { risk } from "../objective/risk.ts";
import { gradientTuner } from "./gradient_tuner.ts";
import { mert } from "./mert.ts";
import type { Tuner } from "./tuner.ts";

/** The name of a tuner with its usual settings. */
export type Method =
  | "mert"
  | "cobleu"
  | "risk"
  | "annealed-risk"
  | "nbest-risk"
  | "nbest-annealed-risk";

const LIST_SIZE = 300;
/** Weak beside a logarithm of BLEU, but enough to keep the weights finite. */
const COBLEU_L2 = 1e-5;

const METHODS: Record<Method, () => Tuner> = {
  "mert": () => mert(),
  "cobleu": () =>
    gradientTuner(withL2(coBleu(), { strength: COBLEU_L2 }), { optimizer: "adaptive-gradient" }),
  "risk": () => gradientTuner(risk()),
  "annealed-risk": () => gradientTuner(risk(), { annealing: true }),
  "nbest-risk": () => gradientTuner(risk(), { k: LIST_SIZE }),
  "nbest-annealed-risk": () => gradientTuner(risk(), { k: LIST_SIZE, annealing: true }),
};

export const METHOD_NAMES: readonly string[] = Object.keys(METHODS);

export function tunerFor(method: Method | Tuner): Tuner {
  if (typeof (method as Tuner)?.start === "function") return method as Tuner;
  checkChoice(method as Method, "method", METHOD_NAMES);
  return METHODS[method as Method]();
}
