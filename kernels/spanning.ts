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
/** The derivative of log Z in each arc's weight, by head and by dependent. */
let byHead = changetype<Doubles>(0), byWord = changetype<Doubles>(0);
/** Row k has the share of `byWord` that comes from the paths through word k. */
let throughWord = changetype<Doubles>(0);
/** A row for `productRule`. */
let spare = changetype<Doubles>(0);
/** The highest score that `weigh` left out. */
let leftOut = 0.0;

function matrix(): Doubles {
  return Doubles.zeros((size + 1) * width);
}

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

function sumOverLabels(values: Doubles, head: i32, word: i32): f64 {
  const arc = values.from((head * size + word) * labels);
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
  outgoing = matrix();
  incoming = matrix();
  pivots = Doubles.room(size);
  let logZ = 0.0;
  for (let word = words; word > 0; word--) {
    const arcsOut = outgoing.from(word * width), arcsIn = incoming.from(word * width);
    const laterOut = arcsOut.from(width), laterIn = arcsIn.from(width);
    combineRows(laterIn.from(word), width, laterOut, width, words - word, arcsOut, word);
    combineRows(laterOut.from(word), width, laterIn, width, words - word, arcsIn, word);
    let pivot = 0.0;
    for (let other = 0; other < word; other++) {
      arcsOut[other] += sumOverLabels(weights, word, other);
      arcsIn[other] += sumOverLabels(weights, other, word);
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
  byHead = matrix();
  byWord = matrix();
  throughWord = matrix();
  for (let word = 1; word < size; word++) {
    const arcsOut = outgoing.from(word * width), arcsIn = incoming.from(word * width);
    const asHead = byHead.from(word * width), asWord = byWord.from(word * width);
    combineRows(arcsIn, 1, byHead, width, word, asHead, word);
    const through = throughWord.from(word * width);
    combineRows(arcsOut, 1, byWord, width, word, through, word);
    let children = 0.0;
    for (let head = 0; head < word; head++) children += arcsIn[head] * through[head];
    const inverse = 1 / pivots[word], noise = ROUNDING * (1 + children);
    for (let other = 0; other < word; other++) {
      let slope = through[other];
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

/** The change in `combineRows` of `count` rows, from the changes in its factors and its rows. */
function productRule(
  factors: Doubles,
  factorChanges: Doubles,
  factorGap: i32,
  rows: Doubles,
  rowChanges: Doubles,
  count: i32,
  into: Doubles,
  length: i32,
): void {
  combineRows(factorChanges, factorGap, rows, width, count, into, length);
  combineRows(factors, factorGap, rowChanges, width, count, spare, length);
  for (let i = 0; i < length; i += 2) into.setTwo(i, f64x2.add(into.two(i), spare.two(i)));
}

/**
 * Follows `findMarginals`, and replaces each part's cost by its count's covariance with the total
 * cost. That is the change in its marginal as the scores move along the costs, so this function
 * differentiates the two above. Returns whether all are finite.
 */
export function findCovariances(costs: Doubles): bool {
  const parts = size * size * labels;
  for (let part = 0; part < parts; part++) costs[part] *= weights[part];
  const outChanges = matrix(), inChanges = matrix(), pivotChanges = Doubles.room(size);
  spare = Doubles.room(width);
  for (let word = size - 1; word > 0; word--) {
    const row = word * width, next = row + width, count = size - 1 - word;
    const arcsOut = outChanges.from(row), arcsIn = inChanges.from(row);
    const laterOut = outgoing.from(next), laterOutChanges = outChanges.from(next);
    const laterIn = incoming.from(next), laterInChanges = inChanges.from(next);
    productRule(
      laterIn.from(word),
      laterInChanges.from(word),
      width,
      laterOut,
      laterOutChanges,
      count,
      arcsOut,
      word,
    );
    productRule(
      laterOut.from(word),
      laterOutChanges.from(word),
      width,
      laterIn,
      laterInChanges,
      count,
      arcsIn,
      word,
    );
    let pivot = 0.0;
    for (let other = 0; other < word; other++) {
      arcsOut[other] += sumOverLabels(costs, word, other);
      arcsIn[other] += sumOverLabels(costs, other, word);
      if (other >= firstInPivot(word)) pivot += arcsIn[other];
    }
    pivotChanges[word] = pivot;
    const inverse = 1 / pivots[word];
    for (let head = 0; head < word; head++) {
      arcsIn[head] = (arcsIn[head] - incoming[row + head] * pivot) * inverse;
    }
  }
  const headChanges = matrix(), wordChanges = matrix();
  for (let word = 1; word < size; word++) {
    const row = word * width, inverse = 1 / pivots[word];
    const asHead = headChanges.from(row), asWord = wordChanges.from(row);
    productRule(
      incoming.from(row),
      inChanges.from(row),
      1,
      byHead,
      headChanges,
      word,
      asHead,
      word,
    );
    productRule(
      outgoing.from(row),
      outChanges.from(row),
      1,
      byWord,
      wordChanges,
      word,
      asWord,
      word,
    );
    // A row of odd length has been padded, on the diagonal.
    asHead[word] = asWord[word] = 0;
    let children = 0.0;
    for (let head = 0; head < word; head++) {
      children += inChanges[row + head] * throughWord[row + head] +
        incoming[row + head] * asWord[head];
    }
    for (let other = 0; other < word; other++) {
      const slope = byWord[row + other];
      const change = asWord[other] - (other >= firstInPivot(word) ? children : 0) -
        slope * pivotChanges[word];
      headChanges[other * width + word] = asWord[other] = slope > 0 ? change * inverse : 0;
      wordChanges[other * width + word] = asHead[other];
    }
  }
  let total = 0.0;
  for (let head = 0, part = 0; head < size; head++) {
    for (let word = 0; word < size; word++) {
      const slope = byHead[head * width + word], change = headChanges[head * width + word];
      for (const end = part + labels; part < end; part++) {
        total += costs[part] = costs[part] * slope + weights[part] * change;
      }
    }
  }
  return isFinite(total);
}
