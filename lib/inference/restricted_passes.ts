// The probability of some of a forest's derivations, such as those that yield a reference.
import { addScaled, gather, scatter } from "../base/vector.ts";
import { Forest, type ForestArrays } from "../forest/forest.ts";
import { LARGE_SCORE, pushEdgeScores } from "./large_scores.ts";
import { insidePass, outsidePass, Workspace } from "./passes.ts";

/** Some of a forest's derivations, as a forest whose edges are copies of the `origins`. */
export interface Restriction {
  readonly arrays: ForestArrays;
  readonly origins: Int32Array;
}

const restricted = new Workspace();

/** Repeats an inside pass without the large scores that spoilt it. Returns how far log Z fell. */
function takeOutLargeScores(arrays: ForestArrays, work: Workspace): number {
  if (Math.abs(logZOf(arrays, work)) < LARGE_SCORE) return 0;
  const edgeScore = work.edgeScore.subarray(0, arrays.edgeRule.length);
  const pushed = pushEdgeScores(new Forest(arrays), edgeScore);
  if (pushed === undefined) return 0;
  edgeScore.set(pushed.edgeScore);
  insidePass(arrays, work);
  return Number(pushed.offset);
}

function logZOf({ firstEdge }: ForestArrays, { logInside }: Workspace): number {
  return logInside[firstEdge.length - 2];
}

/**
 * −log P(the derivations of some disjoint restrictions), and its derivative in each edge's score,
 * which is P(e) − P(e | those derivations). `work` holds the whole forest's inside pass.
 */
export function surprisalOf(
  arrays: ForestArrays,
  restrictions: readonly Restriction[],
  work: Workspace,
): { value: number; slopes: Float64Array } {
  const edgeCount = arrays.edgeRule.length;
  takeOutLargeScores(arrays, work);
  const found = restrictions.map(({ arrays, origins }) => {
    gather(origins, work.edgeScore, restricted.fit(arrays).edgeScore);
    insidePass(arrays, restricted);
    const logZ = takeOutLargeScores(arrays, restricted) + logZOf(arrays, restricted);
    outsidePass(arrays, restricted);
    return { logZ, posteriors: scatter(origins, restricted.edgePosterior, edgeCount) };
  });
  const most = Math.max(...found.map(({ logZ }) => logZ));
  const logMass = most + Math.log(found.reduce((sum, { logZ }) => sum + Math.exp(logZ - most), 0));
  outsidePass(arrays, work);
  const slopes = work.edgePosterior.slice(0, edgeCount);
  for (const { logZ, posteriors } of found) {
    addScaled(slopes, -Math.exp(logZ - logMass), posteriors);
  }
  return { value: logZOf(arrays, work) - logMass, slopes };
}
