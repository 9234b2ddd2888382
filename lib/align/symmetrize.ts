import type { IntList } from "../base/lists.ts";
import { linkOf } from "./links.ts";

/** Each word's partner in the other sentence, or −1: the alignments of the two directions. */
export interface Partners {
  readonly ofSource: Int32Array;
  readonly ofTarget: Int32Array;
}

/** Steps in source and target position. Those that share a word come before the diagonal ones. */
const NEIGHBOURS = [[-1, 0], [0, -1], [1, 0], [0, 1], [-1, -1], [-1, 1], [1, -1], [1, 1]];

/** Joins two directions by grow-diag-final-and (Koehn et al. 2005), and appends the sorted links. */
export function growDiagFinalAnd({ ofSource, ofTarget }: Partners, links: IntList): void {
  const width = ofTarget.length;
  const isLinked = new Uint8Array(ofSource.length * width);
  const sourceIsLinked = new Uint8Array(ofSource.length);
  const targetIsLinked = new Uint8Array(width);
  const start = links.length;

  function add(source: number, target: number): void {
    isLinked[source * width + target] = sourceIsLinked[source] = targetIsLinked[target] = 1;
    links.push(linkOf(source, target));
  }

  function growAround(source: number, target: number): void {
    for (const step of NEIGHBOURS) {
      const nextSource = source + step[0];
      const nextTarget = target + step[1];
      if (nextSource < 0 || nextSource >= ofSource.length) continue;
      if (nextTarget < 0 || nextTarget >= width) continue;
      if (sourceIsLinked[nextSource] && targetIsLinked[nextTarget]) continue;
      if (ofSource[nextSource] === nextTarget || ofTarget[nextTarget] === nextSource) {
        add(nextSource, nextTarget);
      }
    }
  }

  function addIfBothFree(source: number, target: number): void {
    if (source < 0 || target < 0) return;
    if (!sourceIsLinked[source] && !targetIsLinked[target]) add(source, target);
  }

  ofSource.forEach((target, source) => {
    if (target >= 0 && ofTarget[target] === source) add(source, target);
  });
  for (let known = start; known < links.length;) {
    known = links.length;
    for (let cell = isLinked.indexOf(1); cell >= 0; cell = isLinked.indexOf(1, cell + 1)) {
      growAround(Math.floor(cell / width), cell % width);
    }
  }
  ofTarget.forEach((source, target) => addIfBothFree(source, target));
  ofSource.forEach((target, source) => addIfBothFree(source, target));
  links.data.subarray(start, links.length).sort();
}
