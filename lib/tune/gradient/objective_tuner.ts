import { weightVector } from "../../forest/weights.ts";
import type { ScaledWeights } from "../../train/descent.ts";
import type { BoundObjective, Objective } from "../../objective/objective.ts";
import type { Proposal, Round, Setting, Tuner } from "../tuner.ts";
import { CumulativeLists } from "./lists.ts";

type Improve = (
  round: Round,
  known: { readonly bound: BoundObjective; readonly setting: Setting },
) => Promise<Proposal>;

export async function valueAt(
  bound: BoundObjective,
  { weights, scale }: ScaledWeights,
): Promise<number> {
  const sharpened = weightVector(weights, bound.featureNames).map((weight) => scale * weight);
  return (await bound.evaluate({ weights: sharpened, scale: 1, temperature: 0 })).value;
}

/** A tuner that goes by an objective: on each round's forests, or on all rounds' `k` best. */
export function objectiveTuner(
  { objective, k }: { readonly objective: Objective; readonly k?: number },
  improve: Improve,
): Tuner {
  return {
    objective: objective.name,
    goal: objective.goal,
    isCumulative: k !== undefined,
    start(setting) {
      const { references, run } = setting;
      const lists = k === undefined ? undefined : new CumulativeLists(k, run);
      // Binding costs many evaluations, so that of `assess` serves `improve` too.
      let bound: BoundObjective | undefined;
      function release(): void {
        bound?.[Symbol.dispose]();
        bound = undefined;
      }
      return {
        async assess(round) {
          await lists?.add(round);
          const forests = lists?.latest ?? round.forests;
          bound = await objective.bind({ forests, references }, run);
          return await valueAt(bound, round);
        },
        async improve(round) {
          using merged = lists && await objective.bind({ forests: lists.all, references }, run);
          const proposal = await improve(round, { bound: merged ?? bound!, setting });
          return { ...proposal, forecast: await valueAt(merged ?? bound!, proposal) };
        },
        release,
      };
    },
  };
}
