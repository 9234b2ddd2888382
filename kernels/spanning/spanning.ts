// The matrix-tree theorem in plain probabilities. lib/inference/spanning/elimination.ts has the
// same passes for scores of any range, and explains them.
import { Doubles } from "../arrays";
import { combineRows, sumOfLanes } from "../chain/rows";
import { exponentiate, vectorOf } from "../exp";
import { covariances } from "./covariances";
import { areFinite, padded, Sentence } from "./sentence";

export { clear, take } from "../memory";

/** No product of two factors within these bounds underflows or overflows. */
const LEAST_FACTOR = 1e-150;
const GREATEST_FACTOR = 1e150;
/** An arc this far below its word's best is left out, and is then shown not to matter. */
const LOWEST_SCORE = -300.0;
const ROUNDING = 1e-13;

let sentence = changetype<Sentence>(0);
/** The highest score that `weigh` left out. */
let leftOut = 0.0;

/** Turns scores into weights relative to each word's best arc, and returns the sum of the best. */
function weigh(scores: Doubles, size: i32, labels: i32): f64 {
  const row = size * labels;
  const best = Doubles.room(row + 1);
  const none = vectorOf(-Infinity), lowest = vectorOf(LOWEST_SCORE);
  for (let head = 0; head < size; head++) {
    for (let label = 0; label < labels; label++) {
      scores[head * row + label] = -Infinity;
      scores[head * (row + labels) + label] = -Infinity;
    }
  }
  for (let i = 0; i < row; i += 2) {
    let most = none;
    for (let part = i; part < size * row; part += row) most = f64x2.pmax(most, scores.two(part));
    best.setTwo(i, most);
  }
  let total = 0.0;
  for (let first = 0; first < row; first += labels) {
    let most = first > 0 ? best[first] : 0;
    for (let i = first + 1; i < first + labels; i++) if (best[i] > most) most = best[i];
    for (let i = first; i < first + labels; i++) best[i] = most;
    total += most;
  }
  // An odd row runs on to the next head's arc into the root, which stays at −∞.
  best[row] = 0;
  scores[size * row] = -Infinity;
  let highest = none;
  for (let head = 0; head < size; head++) {
    const arcs = scores.from(head * row);
    for (let i = 0; i < row; i += 2) {
      const score = f64x2.sub(arcs.two(i), best.two(i));
      const isLow = f64x2.lt(score, lowest);
      highest = f64x2.pmax(highest, v128.bitselect(score, none, isLow));
      arcs.setTwo(i, v128.bitselect(none, score, isLow));
    }
  }
  leftOut = max(f64x2.extract_lane(highest, 0), f64x2.extract_lane(highest, 1));
  exponentiate(scores, size * row, scores, Infinity);
  return total;
}

/** Returns log Z, or NaN if plain probabilities might not be exact. It overwrites `scores`. */
export function eliminate(scores: Doubles, words: i32, labels: i32, singleRoot: bool): f64 {
  sentence = Sentence.of(scores, words, labels, singleRoot);
  const width = sentence.width;
  const shift = weigh(scores, words + 1, labels);
  if (shift == -Infinity) return NaN;
  const arcs = sentence.sumOverLabels(scores);
  const zero = vectorOf(0), least = vectorOf(LEAST_FACTOR);
  let isTiny = zero, greatest = zero;
  // Pivots are multiplied for as long as that is safe, since logarithms are slow.
  let logZ = 0.0, product = 1.0;
  for (let word = words; word > 0; word--) {
    const arcsOut = sentence.outgoing.from(word * width), laterOut = arcsOut.from(width);
    const arcsIn = sentence.incoming.from(word * width), laterIn = arcsIn.from(width);
    const span = padded(word);
    combineRows(laterIn.from(word), width, laterOut, width, words - word, arcsOut, span);
    combineRows(laterOut.from(word), width, laterIn, width, words - word, arcsIn, span);
    const pivot = sentence.addArcs(arcs, word, arcsOut, arcsIn);
    if (!(pivot > LEAST_FACTOR)) return NaN;
    sentence.inversePivots[word] = 1 / pivot;
    const inverse = sentence.inversePivots.twice(word);
    for (let other = 0; other < word; other += 2) {
      const share = f64x2.mul(arcsIn.two(other), inverse), out = arcsOut.two(other);
      arcsIn.setTwo(other, share);
      isTiny = v128.or(isTiny, v128.and(f64x2.lt(share, least), f64x2.gt(share, zero)));
      isTiny = v128.or(isTiny, v128.and(f64x2.lt(out, least), f64x2.gt(out, zero)));
      greatest = f64x2.pmax(greatest, share);
    }
    product *= pivot;
    if (product > LEAST_FACTOR && product < GREATEST_FACTOR && word > 1) continue;
    logZ += Math.log(product);
    product = 1;
  }
  if (v128.any_true(isTiny) || !(sumOfLanes(greatest) < GREATEST_FACTOR)) return NaN;
  // Each tree with an arc that was left out weighs less than that arc does.
  const logTrees = words * Math.log((words + 1) * labels);
  return leftOut + logTrees < logZ - 40 ? shift + logZ : NaN;
}

/** Follows `eliminate`. Returns the address of the marginals, or 0 if some are not finite. */
export function findMarginals(): usize {
  const size = sentence.size, width = sentence.width;
  const byHead = sentence.byHead, byWord = sentence.byWord;
  for (let word = 1; word < size; word++) {
    const row = word * width, span = padded(word);
    const arcsIn = sentence.incoming.from(row), through = sentence.throughWord.from(row);
    const asHead = byHead.from(row), asWord = byWord.from(row);
    combineRows(arcsIn, 1, byHead, width, word, asHead, span);
    combineRows(sentence.outgoing.from(row), 1, byWord, width, word, through, span);
    through[word] = 0;
    let sums = f64x2.splat(0);
    for (let head = 0; head < word; head += 2) {
      sums = f64x2.add(sums, f64x2.mul(arcsIn.two(head), through.two(head)));
    }
    const children = sumOfLanes(sums), inverse = sentence.inversePivots.twice(word);
    const rest = f64x2.splat(1 - children), noise = f64x2.splat(ROUNDING * (1 + children));
    for (let head = 0; head < word; head += 2) {
      const slope = f64x2.add(through.two(head), rest);
      asWord.setTwo(head, v128.andnot(f64x2.mul(slope, inverse), f64x2.lt(slope, noise)));
    }
    if (!sentence.isRootInPivot(word)) asWord[0] = through[0] * sentence.inversePivots[word];
    sentence.transpose(byHead, byWord, word);
  }
  sentence.timesArcs(sentence.weights, byHead, sentence.marginals);
  const count = size * size * sentence.labels;
  return areFinite(sentence.marginals, count) ? changetype<usize>(sentence.marginals) : 0;
}

/** Follows `findMarginals`, and overwrites the costs. It returns an address or 0 in the same way. */
export function findCovariances(costs: Doubles): usize {
  const result = covariances(sentence, costs);
  const count = sentence.size * sentence.size * sentence.labels;
  return areFinite(result, count) ? changetype<usize>(result) : 0;
}
