// Inference for CTC that builds no forest.
import type { OwnInference } from "../inference.ts";
import { bestStatePath, type FrameScores, type PathStates } from "./best_path.ts";
import { drawPath, meanCost } from "./choices.ts";
import { type CtcProblem, ForwardBackward } from "./forward_backward.ts";

/** The labels, with a blank before, between and after them. */
function statesOf({ labels, blank }: CtcProblem): PathStates {
  const symbol = new Int32Array(2 * labels.length + 1).fill(blank);
  labels.forEach((label, i) => symbol[2 * i + 1] = label);
  const firstSource = new Int32Array(symbol.length + 1);
  const sources = new Int32Array(3 * labels.length);
  for (let state = 1, count = 0; state < symbol.length; state++) {
    sources[count++] = state - 1;
    if (state > 1 && symbol[state] !== symbol[state - 2]) sources[count++] = state - 2;
    firstSource[state + 1] = count;
  }
  const firstFinal = Math.max(0, symbol.length - 2);
  return { symbol, firstSource, sources, firstFinal, mostForward: 2, mostBack: 0 };
}

function frameScores(
  { frames, symbols, labels, blank }: CtcProblem,
  scores: Float64Array,
): FrameScores {
  const used = Int32Array.from(new Set(labels));
  const [blankScore, peak] = [new Float64Array(frames), new Float64Array(frames)];
  for (let frame = 0, row = 0; frame < frames; frame++, row += symbols) {
    let most = blankScore[frame] = scores[row + blank];
    for (let i = 0; i < used.length; i++) most = Math.max(most, scores[row + used[i]]);
    peak[frame] = most > -Infinity ? most : 0;
  }
  return { count: frames, symbols, blank, scores, blankScore, peak };
}

export function denseCtc(problem: CtcProblem, scores: Float64Array): OwnInference {
  const passes = new ForwardBackward(problem, scores);
  return {
    logZ: () => passes.logZ(),
    marginals: () => passes.marginals(),
    mean: (costs) => passes.odds() && meanCost(problem, passes, costs),
    sampler: (random) => passes.odds() && (() => drawPath(problem, passes, random)),
    best(): number[] | undefined {
      const states = statesOf(problem);
      const path = bestStatePath(states, frameScores(problem, scores));
      return path &&
        Array.from(path, (state, frame) => frame * problem.symbols + states.symbol[state]);
    },
  };
}
