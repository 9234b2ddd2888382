// The papers' tuners, described by plain data that can be a cache's key.
import { coBleu } from "../lib/objective/consensus.ts";
import { withL2 } from "../lib/objective/l2.ts";
import type { Objective } from "../lib/objective/objective.ts";
import { risk } from "../lib/objective/risk.ts";
import { gradientTuner } from "../lib/tune/gradient/gradient_tuner.ts";
import type { Method } from "../lib/tune/methods.ts";
import type { Tuner } from "../lib/tune/tuner.ts";

/** Pauls et al.'s sections 3 and 3.5. */
interface ConsensusTraining {
  /** The strength of the penalty. */
  readonly l2: number;
}

/** Li and Eisner's sections 7.2 to 7.4. */
export interface MinimumRisk {
  /** Linear BLEU's constants. */
  readonly precisions: readonly number[];
  /** The length of the n-best lists. The default is whole forests. */
  readonly k?: number;
  readonly anneals: boolean;
}

export type PaperMethod = Method | ConsensusTraining | MinimumRisk;

/** In a round: of gradient ascent, of L-BFGS, and of L-BFGS at each temperature. */
const STEPS = { ascent: 40, plain: 15, annealed: 5 };
const HALVINGS = 5;

/** Gradient ascent stalls on the corner of the brevity penalty, so that is rounded. */
export function penalisedCoBleu(strength: number): Objective {
  return withL2(coBleu({ smooth: true }), { strength });
}

function minimumRisk({ precisions, k, anneals }: MinimumRisk): Tuner {
  const loss = risk({ precisions });
  if (!anneals) return gradientTuner(loss, { k, fixedScale: true, maxSteps: STEPS.plain });
  // The loss grows as its constants shrink, and so must the temperature that is to offset it.
  const from = 1 / precisions[0];
  const annealing = { from, to: from / 2 ** HALVINGS };
  return gradientTuner(loss, { k, annealing, maxSteps: STEPS.annealed });
}

export function asTuner(method: PaperMethod): Method | Tuner {
  if (typeof method === "string") return method;
  if ("precisions" in method) return minimumRisk(method);
  const ascent = { optimizer: "adaptive-gradient", maxSteps: STEPS.ascent } as const;
  return gradientTuner(penalisedCoBleu(method.l2), { ...ascent, fixedScale: true });
}
