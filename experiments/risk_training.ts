// The five small rows of Li and Eisner's Table 5, on one dev set.
import { LANGUAGE_MODEL } from "../lib/decoder/rule_cache.ts";
import { scaleWeights } from "../lib/forest/weights.ts";
import { translate } from "../lib/select/translate.ts";
import type { Tuned } from "../lib/tune/tune.ts";
import { lengthKeepingPrecisions } from "./linear_bleu.ts";
import type { Repeat } from "./options.ts";
import type { MinimumRisk } from "./paper_methods.ts";
import { type PaperSystem, type SystemTask, systemTask } from "./paper_system.ts";

const LIST_SIZE = 200;
const MERT = "MERT (Nbest, small)";

export const SMALL_SCHEMES: Readonly<Record<string, "mert" | Omit<MinimumRisk, "precisions">>> = {
  [MERT]: "mert",
  "MR (Nbest, small)": { k: LIST_SIZE, anneals: false },
  "MR+DA (Nbest, small)": { k: LIST_SIZE, anneals: true },
  "MR (hypergraph, small)": { anneals: false },
  "MR+DA (hypergraph, small)": { anneals: true },
};

/** MERT leaves the norm arbitrary. This makes its distribution sharp, but leaves it a gradient. */
const LANGUAGE_MODEL_WEIGHT = 4;

interface SmallRun extends Pick<Tuned, "weights" | "objective"> {
  /** Dev's translations. */
  readonly dev: readonly string[];
  /** Linear BLEU's constants, for a row of minimum risk. */
  readonly precisions?: readonly number[];
}

/** As in Tromble et al., the constants come from a system that MERT has tuned on the same dev set. */
async function constantsOf(system: PaperSystem, seed: number): Promise<number[]> {
  const { weights } = await system.tune(MERT, { method: "mert", seed });
  const scale = LANGUAGE_MODEL_WEIGHT / (Math.abs(weights[LANGUAGE_MODEL]) || 1);
  return system.remember(
    ["constants of", weights, scale],
    () => lengthKeepingPrecisions(system, scaleWeights(weights, scale)),
  );
}

export const smallRowTask: SystemTask<Repeat & { readonly scheme: string }, SmallRun> = systemTask(
  import.meta.url,
  "smallRowTask",
  async (system, { scheme, seed }) => {
    const row = SMALL_SCHEMES[scheme];
    const method = row === "mert" ? row : { ...row, precisions: await constantsOf(system, seed) };
    const { weights, objective } = await system.tune(scheme, { method, seed });
    const dev = await system.remember(
      ["Viterbi on dev", weights],
      async () => translate(await system.forests(system.corpus.dev, weights), { weights }),
    );
    return { weights, objective, dev, ...method !== "mert" && { precisions: method.precisions } };
  },
);
