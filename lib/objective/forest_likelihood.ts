import { InputError } from "../base/errors.ts";
import { warn } from "../base/run.ts";
import { Forest } from "../forest/forest.ts";
import { restrictForest } from "../forest/restrict.ts";
import { type Restriction, surprisalOf } from "../inference/restricted_passes.ts";
import { withReferences } from "../metric/reference_ngrams.ts";
import { splitWords } from "../text/words.ts";
import { bindSum } from "./expected_loss.ts";
import type { BindOptions, BoundObjective, DataSource, Objective } from "./objective.ts";
import type { PassingForest } from "./online_term.ts";
import { Sweeps } from "./sweeps.ts";

/** For each distinct reference that the forest can yield, the derivations that do. */
function restrictionsOf(
  forest: Forest,
  references: readonly string[],
  maxEdges?: number,
): Restriction[] {
  return [...new Set(references.map((text) => splitWords(text).join(" ")))]
    .flatMap((text) => restrictForest(forest, text, maxEdges) ?? [])
    .map(({ forest: { arrays }, origins }) => ({ arrays, origins }));
}

async function bind(data: DataSource, options: BindOptions): Promise<BoundObjective> {
  let count = 0;
  const sweeps = await Sweeps.over(data, (batch) => {
    count += batch.forests.length;
    return withReferences(batch).flatMap(({ arrays, references }) => {
      const restrictions = restrictionsOf(new Forest(arrays), references, options.maxEdges);
      return restrictions.length > 0 ? [{ arrays, restrictions }] : [];
    });
  }, options);
  const lacking = count - sweeps.sentences.length;
  if (lacking > 0 && lacking === count) {
    throw new InputError(
      `expected a forest that yields one of its references, found none of ${count}`,
    );
  }
  if (lacking > 0) {
    warn(options, `${lacking} of ${count} forests yield no reference, and are left out`);
  }
  return bindSum(sweeps, 0);
}

function slopes({ forest, references, work }: PassingForest): Float64Array {
  const restrictions = restrictionsOf(forest, references);
  if (restrictions.length === 0) return new Float64Array(forest.edgeCount);
  return surprisalOf(forest.arrays, restrictions, work).slopes;
}

/** −Σ log P(the references), over the forests that can yield one. */
export function forestLikelihood(): Objective {
  const terms = [{ kind: "forests", factor: 1, start: () => slopes }] as const;
  return { name: "likelihood", goal: "minimize", terms, bind };
}
