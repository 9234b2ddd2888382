// Pauls et al.'s Figure 6: one gradient step to an iteration, on forests that follow the weights.
import { titled } from "../lib/base/run.ts";
import { plotCurves } from "../lib/display/curves.ts";
import type { Figure } from "../lib/display/figure.ts";
import type { Weights } from "../lib/forest/weights.ts";
import { adaptiveGradientOptimizer } from "../lib/optimize/adaptive_gradient.ts";
import { descend } from "../lib/train/descent.ts";
import { penalisedCoBleu } from "./paper_methods.ts";
import { type PaperSystem, type SystemTask, systemTask } from "./paper_system.ts";

/** Each costs a decoding, and later ones gain too little to see. */
const ITERATIONS = 25;

async function ascend(system: PaperSystem, strength: number): Promise<number[]> {
  const { corpus: { dev }, run } = system;
  const objective = penalisedCoBleu(strength);
  const step = { goal: objective.goal, optimizer: adaptiveGradientOptimizer(), maxSteps: 1 };
  const values: number[] = [];
  for (let weights: Weights = {}; values.length <= ITERATIONS;) {
    const running = titled(run, `Figure 6, iteration ${values.length}`);
    const forests = await system.forests(dev, weights);
    using bound = await objective.bind({ forests, references: dev.references }, running);
    const found = await descend(bound, { ...running, ...step, start: { weights, scale: 1 } });
    weights = found.weights;
    values.push(found.trace[0]);
  }
  return values;
}

/** Takes the strength of L2, and gives the penalised log CoBLEU on each iteration's own forests. */
export const ascentTask: SystemTask<number, number[]> = systemTask(
  import.meta.url,
  "ascentTask",
  (system, strength) =>
    system.remember(["ascent", strength, ITERATIONS], () => ascend(system, strength)),
);

/** Each path is the objective at each iteration, as a share of its value when tuning has ended. */
export function figure6(corpus: string, paths: Record<string, readonly number[]>): Figure {
  return plotCurves({
    title: `Figure 6 of Pauls et al. on ${corpus}`,
    xLabel: "Iteration: a round of MERT, or one gradient step",
    yLabel: "Share of the final objective",
    series: Object.entries(paths).map(([name, shares]) => ({
      name,
      points: shares.map((share, i) => [i, share]),
    })),
  });
}
