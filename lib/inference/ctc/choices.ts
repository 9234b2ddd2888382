// Read from its last frame to its first, a CTC path is a series of independent choices between two
// ways, whose odds the forward pass has found. Means and samples need nothing else.
import type { Random } from "../../base/random.ts";
import type { Measured } from "../inference.ts";
import type { CtcProblem, ForwardBackward } from "./forward_backward.ts";

/** Where the odds of having just entered a column's blank are. Its label's are two places on. */
function blankChoice(frame: number, column: number, columns: number): number {
  return 2 * (frame * columns + column) - (column & 1);
}

const stayShare = (odds: number): number => 1 / (1 + odds);
const entryShare = (odds: number): number => odds < Infinity ? odds / (1 + odds) : 1;

/** The lowest and highest columns that a whole path can be in. */
const lowest = ({ frames, labels }: CtcProblem, frame: number): number =>
  Math.max(0, labels.length - frames + frame);
const highest = ({ labels }: CtcProblem, frame: number): number => Math.min(labels.length, frame);

/**
 * The mean cost of a path. Each choice's place in `covariances` gets the covariance of entering
 * with the cost so far, given that a path meets the choice.
 */
function forwardMeans(
  problem: CtcProblem,
  passes: ForwardBackward,
  costs: Float64Array,
  covariances?: Float64Array,
): number {
  const { frames, symbols, labels, blank } = problem;
  const odds = passes.odds()!;
  const columns = passes.columns;
  const ofBlank = new Float64Array(columns);
  /** Entry i + 1 is for column i. */
  const ofLabel = new Float64Array(columns + 1);
  function mix(choice: number, staying: number, entering: number): number {
    const stay = stayShare(odds[choice]);
    const enter = entryShare(odds[choice]);
    if (covariances) covariances[choice] = stay * enter * (entering - staying);
    return stay * staying + enter * entering;
  }
  for (let frame = 0; frame < frames; frame++) {
    const row = frame * symbols;
    for (let i = highest(problem, frame), low = lowest(problem, frame); i >= low; i--) {
      const choice = blankChoice(frame, i, columns);
      const passed = mix(choice, ofBlank[i], ofLabel[i]);
      if (i < labels.length) {
        const entering = i > 0 && labels[i] !== labels[i - 1] ? passed : ofBlank[i];
        ofLabel[i + 1] = mix(choice + 2, ofLabel[i + 1], entering) + costs[row + labels[i]];
      }
      ofBlank[i] = passed + costs[row + blank];
    }
  }
  const last = labels.length;
  return mix(blankChoice(frames, last, columns), ofBlank[last], ofLabel[last]);
}

/** Each part's covariance with a path's cost: the backward pass with its derivative. */
function backwardCovariances(
  problem: CtcProblem,
  passes: ForwardBackward,
  costs: Float64Array,
): Float64Array {
  const { frames, symbols, labels, blank } = problem;
  const odds = passes.odds()!;
  const columns = passes.columns;
  const covariances = new Float64Array(odds.length);
  forwardMeans(problem, passes, costs, covariances);
  const gradient = new Float64Array(costs.length);
  const blankPosterior = new Float64Array(columns);
  const blankSlope = new Float64Array(columns);
  const labelPosterior = new Float64Array(columns + 1);
  const labelSlope = new Float64Array(columns + 1);
  blankPosterior[labels.length] = 1;
  for (let frame = frames; frame >= 0; frame--) {
    for (let i = lowest(problem, frame), high = highest(problem, frame); i <= high; i++) {
      const choice = blankChoice(frame, i, columns);
      let passed = blankPosterior[i];
      let passedSlope = blankSlope[i];
      let entered = 0;
      let enteredSlope = 0;
      if (frame < frames) gradient[frame * symbols + blank] += passedSlope;
      if (i < labels.length) {
        gradient[frame * symbols + labels[i]] += labelSlope[i + 1];
        const stay = stayShare(odds[choice + 2]);
        const enter = entryShare(odds[choice + 2]);
        const shift = labelPosterior[i + 1] * covariances[choice + 2];
        entered = enter * labelPosterior[i + 1];
        enteredSlope = enter * labelSlope[i + 1] + shift;
        labelPosterior[i + 1] *= stay;
        labelSlope[i + 1] = stay * labelSlope[i + 1] - shift;
      }
      if (i > 0 && labels[i] !== labels[i - 1]) {
        passed += entered;
        passedSlope += enteredSlope;
        entered = enteredSlope = 0;
      }
      const stay = stayShare(odds[choice]);
      const enter = entryShare(odds[choice]);
      const shift = passed * covariances[choice];
      blankPosterior[i] = stay * passed + entered;
      blankSlope[i] = stay * passedSlope - shift + enteredSlope;
      labelPosterior[i] += enter * passed;
      labelSlope[i] += enter * passedSlope + shift;
    }
  }
  return gradient;
}

export function meanCost(
  problem: CtcProblem,
  passes: ForwardBackward,
  costs: Float64Array,
): Measured {
  return {
    value: forwardMeans(problem, passes, costs),
    gradient: () => backwardCovariances(problem, passes, costs),
  };
}

/** Draws a path's parts. */
export function drawPath(problem: CtcProblem, passes: ForwardBackward, random: Random): number[] {
  const { frames, symbols, labels, blank } = problem;
  const odds = passes.odds()!;
  const enters = (choice: number): boolean => random() < entryShare(odds[choice]);
  const parts = Array<number>(frames);
  for (let frame = frames, column = labels.length, inLabel = false; frame > 0; frame--) {
    const choice = blankChoice(frame, column, passes.columns);
    if (!inLabel || enters(choice + 2)) {
      const mayFollowLabel: boolean = !inLabel || labels[column] !== labels[column - 1];
      inLabel = column > 0 && mayFollowLabel && enters(choice);
      if (inLabel) column--;
    }
    parts[frame - 1] = (frame - 1) * symbols + (inLabel ? labels[column] : blank);
  }
  return parts;
}
