// The matrix-tree theorem in plain probabilities. lib/inference/spanning/elimination.ts has the
// same passes for scores of any range, and explains them.
import { Doubles } from "./arrays";
import { combineRows } from "./chain/rows";
import { exponentiate } from "./exp";

export { clear, take } from "./memory";

/** No product of two factors within these bounds underflows or overflows. */
const LEAST_FACTOR = 1e-150;
const GREATEST_FACTOR = 1e150;
/** An arc this far below its word's best is left out, and is then shown not to matter. */
const LOWEST_SCORE = -300.0;
const ROUNDING = 1e-13;

/** The words and the root, and that rounded up to an even number, which is the width of a row. */
let size = 0, width = 0;
let labels = 0;
let singleRoot = false;
/** By head, dependent and label. */
let weights = changetype<Doubles>(0);
/** Row k has word k's arcs when it is eliminated: those out of it, and the shares of those into it. */
let outgoing = changetype<Doubles>(0), incoming = changetype<Doubles>(0);
let pivots = changetype<Doubles>(0);
/** The highest score that `weigh` left out. */
let leftOut = 0.0;

function firstInPivot(word: i32): i32 {
  return singleRoot && word > 1 ? 1 : 0;
}

/** Turns scores into weights relative to each word's best arc, and returns the sum of the best. */
function weigh(scores: Doubles): f64 {
  const row = size * labels;
  let total = 0.0;
  leftOut = -Infinity;
  for (let head = 0; head < size; head++) {
    for (let label = 0; label < labels; label++) {
      scores[head * row + label] = -Infinity;
      scores[head * (row + labels) + label] = -Infinity;
    }
  }
  for (let word = 1; word < size; word++) {
    let best = -Infinity;
    for (let first = word * labels; first < (word + 1) * labels; first++) {
      for (let part = first; part < size * row; part += row) {
        if (scores[part] > best) best = scores[part];
      }
    }
    for (let first = word * labels; first < (word + 1) * labels; first++) {
      for (let part = first; part < size * row; part += row) {
        const score = scores[part] - best;
        if (score < LOWEST_SCORE && score > leftOut) leftOut = score;
        scores[part] = score < LOWEST_SCORE ? -Infinity : score;
      }
    }
    total += best;
  }
  exponentiate(scores, size * row, weights = scores, Infinity);
  return total;
}

function arcWeight(head: i32, word: i32): f64 {
  const arc = weights.from((head * size + word) * labels);
  let sum = arc[0];
  for (let label = 1; label < labels; label++) sum += arc[label];
  return sum;
}

function isSafe(factor: f64): bool {
  return (factor > LEAST_FACTOR && factor < GREATEST_FACTOR) || factor == 0;
}

/** Returns log Z, or NaN if plain probabilities might not be exact. It overwrites `scores`. */
export function eliminate(scores: Doubles, words: i32, labelCount: i32, hasOneRoot: bool): f64 {
  size = words + 1;
  width = (size + 1) & ~1;
  labels = labelCount;
  singleRoot = hasOneRoot;
  const shift = weigh(scores);
  if (shift == -Infinity) return NaN;
  outgoing = Doubles.zeros((size + 1) * width);
  incoming = Doubles.zeros((size + 1) * width);
  pivots = Doubles.room(size);
  let logZ = 0.0;
  for (let word = words; word > 0; word--) {
    const arcsOut = outgoing.from(word * width), arcsIn = incoming.from(word * width);
    const laterOut = arcsOut.from(width), laterIn = arcsIn.from(width);
    combineRows(laterIn.from(word), width, laterOut, width, words - word, arcsOut, word);
    combineRows(laterOut.from(word), width, laterIn, width, words - word, arcsIn, word);
    let pivot = 0.0;
    for (let other = 0; other < word; other++) {
      arcsOut[other] += arcWeight(word, other);
      arcsIn[other] += arcWeight(other, word);
      if (other >= firstInPivot(word)) pivot += arcsIn[other];
    }
    const inverse = 1 / pivot;
    for (let other = 0; other < word; other++) {
      arcsIn[other] *= inverse;
      if (!isSafe(arcsIn[other]) || !isSafe(arcsOut[other])) return NaN;
    }
    pivots[word] = pivot;
    logZ += Math.log(pivot);
  }
  // Each tree with an arc that was left out weighs less than that arc does.
  const logTrees = words * Math.log(size * labels);
  return leftOut + logTrees < logZ - 40 ? shift + logZ : NaN;
}

/** Follows `eliminate`, and writes each part's marginal. Returns whether all are finite. */
export function findMarginals(marginals: Doubles): bool {
  /** The derivative of log Z in each arc's weight, by head and by dependent. */
  const byHead = Doubles.zeros(size * width), byWord = Doubles.zeros(size * width);
  for (let word = 1; word < size; word++) {
    const arcsOut = outgoing.from(word * width), arcsIn = incoming.from(word * width);
    const asHead = byHead.from(word * width), asWord = byWord.from(word * width);
    combineRows(arcsIn, 1, byHead, width, word, asHead, word);
    combineRows(arcsOut, 1, byWord, width, word, asWord, word);
    let children = 0.0;
    for (let head = 0; head < word; head++) children += arcsIn[head] * asWord[head];
    const inverse = 1 / pivots[word], noise = ROUNDING * (1 + children);
    for (let other = 0; other < word; other++) {
      let slope = asWord[other];
      if (other >= firstInPivot(word)) {
        slope += 1 - children;
        if (slope < noise) slope = 0;
      }
      byHead[other * width + word] = asWord[other] = slope * inverse;
      byWord[other * width + word] = asHead[other];
    }
  }
  let total = 0.0;
  for (let head = 0, part = 0; head < size; head++) {
    for (let word = 0; word < size; word++) {
      const slope = byHead[head * width + word];
      for (const end = part + labels; part < end; part++) marginals[part] = slope * weights[part];
      total += slope;
    }
  }
  return total < Infinity;
}
