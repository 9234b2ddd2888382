// The k best paths through a chain. Each path but the best leaves a better one at some position, and
// then finishes as well as it can, so the candidates are those detours (Eppstein 1998).
import { MaxHeap } from "../../base/heap.ts";

/** What a chain's paths are chosen by. */
export interface Choices {
  readonly length: number;
  readonly states: number;
  /** Sets the score of the best way to finish from each state at a position, after state `from`. */
  scoreChoices(position: number, from: number, into: Float64Array): void;
  /** A choice that scores no more than this is forbidden. */
  readonly floor: number;
}

interface Detour {
  /** The path that it follows up to `position`. */
  readonly path: readonly number[];
  readonly position: number;
  readonly state: number;
  /** How much less it scores than the best path. */
  readonly loss: number;
}

/** The state that ranks next after `previous`, or first. Ties go to the lower state. */
function nextState(scores: Float64Array, floor: number, previous: number = -1): number {
  const ceiling = previous < 0 ? Infinity : scores[previous];
  let next = -1;
  for (let state = 0, best = floor; state < scores.length; state++) {
    const score = scores[state];
    if (score <= best || score > ceiling || (score === ceiling && state <= previous)) continue;
    best = score;
    next = state;
  }
  return next;
}

/** The states of the k best paths, best first. Some path must be allowed. */
export function bestPaths({ length, states, scoreChoices, floor }: Choices, k: number): number[][] {
  const scores = new Float64Array(states);
  const paths: number[][] = [];
  const detours: Detour[] = [];
  let queue: MaxHeap | undefined;
  for (let detour: Detour = { path: [], position: 0, state: -1, loss: 0 };;) {
    const path = detour.path.slice(0, detour.position);
    const isLast = paths.push(path) === k;
    for (let position = detour.position; position < length; position++) {
      scoreChoices(position, position > 0 ? path[position - 1] : 0, scores);
      const isChosen = position === detour.position && detour.state >= 0;
      const state = isChosen ? detour.state : nextState(scores, floor);
      path.push(state);
      const rival = isLast ? -1 : nextState(scores, floor, state);
      if (rival < 0) continue;
      const loss = detour.loss + (scores[state] - scores[rival]);
      (queue ??= new MaxHeap()).push(
        detours.push({ path, position, state: rival, loss }) - 1,
        -loss,
      );
    }
    if (isLast || !queue?.length) return paths;
    detour = detours[queue.pop()];
  }
}
