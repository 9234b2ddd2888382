// An objective as online training sees it, when the forests are too many to bind.
import type { Forest } from "../forest/forest.ts";
import type { Weights } from "../forest/weights.ts";
import { findCovariances, findMeans, type Workspace } from "../inference/passes.ts";
import type { Counted } from "./count_job.ts";

/** A forest whose n-grams are local to its edges, with the inside pass done in `work`. */
export interface PassingForest {
  readonly forest: Forest;
  readonly references: readonly string[];
  /** Its reference n-grams up to BLEU's order. */
  readonly counted: Counted;
  readonly work: Workspace;
}

/** Gives a term's derivative in each edge's score. The result is valid until the next pass. */
export type EdgeSlopes = (passing: PassingForest) => Float64Array;

/** Cov(r, c(e)) for each edge, which is the derivative of E[r] in the edge's score. */
export function covariancesWith(forest: Forest, work: Workspace, r: Float64Array): Float64Array {
  findMeans(forest.arrays, work, r);
  findCovariances(forest.arrays, work);
  return work.edgeCovariance;
}

/** `Own` is an objective with data of its own. */
export type OnlineTerm<Own> =
  & { readonly factor: number }
  & (
    | { readonly kind: "forests"; start(sentenceCount: number): EdgeSlopes }
    | { readonly kind: "penalty"; readonly centre: Weights }
    | { readonly kind: "own"; readonly objective: Own }
  );
