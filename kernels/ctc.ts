// The forward-backward algorithm for CTC (Graves et al. 2006), two columns at a time. Column i has
// two states: the blank after i labels, and the next label.
//
// The weights of one frame's states can differ by more than a double's range, so no scale serves
// them all. Each weight is therefore a mantissa with an exponent of its own. Wherever two weights
// are added, the forward pass keeps their ratio. The backward pass needs only these odds, and it
// carries posterior probabilities, which cannot overflow.
import { Doubles, Ints, Pairs } from "./arrays";
import { exponentiate, vectorOf } from "./exp";

export { clear, take } from "./memory";

/** The exponent of a weight of zero. Unlike −∞, it can be subtracted from itself. */
const NO_WEIGHT = -1e300;
/** ln 2 in two parts. The first is short, so that its multiples are exact. */
const LN2_HIGH = 6.93147180369123816490e-1;
const LN2_LOW = 1.90821492927058770002e-10;
/** Adding this leaves a whole number, with the bias of an exponent, in the low bits. */
const BIASED_ROUNDER = 4503599627370496.0 + 1023;
/** A mantissa changes less than fivefold in a frame, so it stays far from overflow this long. */
const FRAMES_UNNORMALISED = 32;
/** A smaller posterior is taken to be 0, since arithmetic on subnormal numbers is slow. */
const LEAST_POSTERIOR = 1e-290;
const MOST_ODDS = 1e295;

let frames = 0;
let labels = 0;
/** Scores and marginals have rows of this even length, in which the blank is first. */
let width = 0;
/** For each column, its label's place in a row. */
let places = changetype<Ints>(0);
/** For each column, all bits if its label may directly follow the one before, or else none. */
let maySkip = changetype<Doubles>(0);
/** An even number. Each array below has as many numbers for labels, and then for blanks. */
let columns = 0;
let mantissas = changetype<Doubles>(0);
let exponents = changetype<Doubles>(0);
let posteriors = changetype<Doubles>(0);
/** One frame's emissions, each as a mantissa and an exponent. */
let emissions = changetype<Pairs>(0);
let remainders = changetype<Doubles>(0);

/**
 * Makes room, and sets the weights as they are before the first frame. `labelPlaces` has a
 * place for each column. Returns where the weights are: 4 × `columnCount` + 4 doubles.
 */
export function begin(
  frameCount: i32,
  labelCount: i32,
  rowWidth: i32,
  labelPlaces: Ints,
  columnCount: i32,
): Doubles {
  frames = frameCount;
  labels = labelCount;
  width = rowWidth;
  places = labelPlaces;
  columns = columnCount;
  maySkip = Doubles.room(columns);
  for (let i = 0; i < columns; i++) {
    maySkip[i] = reinterpret<f64>(i > 0 && places[i] != places[i - 1] ? <i64> -1 : 0);
  }
  // Each array starts with a place for the label before the first.
  const size = 2 * columns + 2;
  const weights = Doubles.room(2 * size);
  for (let i = 0; i < size; i++) {
    weights[i] = 1;
    weights[size + i] = NO_WEIGHT;
  }
  mantissas = weights.from(2);
  exponents = weights.from(size + 2);
  exponents[columns] = 0;
  posteriors = Doubles.room(size).from(2);
  emissions = Pairs.room(width);
  remainders = Doubles.room(width);
  return weights;
}

/** The first column from which a path can still finish, rounded down to an even one. */
function lowestColumn(frame: i32): i32 {
  return max(0, labels - frames + frame) & ~1;
}

/** The last even column that a path can have reached. */
function highestColumn(frame: i32): i32 {
  return min(labels, frame) & ~1;
}

function splitEmissions(scores: Doubles): void {
  const perLn2 = vectorOf(Math.LOG2E), ln2High = vectorOf(LN2_HIGH), ln2Low = vectorOf(LN2_LOW);
  const noWeight = vectorOf(NO_WEIGHT), most = vectorOf(0.5), least = vectorOf(-0.5);
  const count = width, rests = remainders, split = emissions;
  for (let i = 0; i < count; i += 2) {
    const score = scores.two(i);
    const power = f64x2.pmax(noWeight, f64x2.nearest(f64x2.mul(score, perLn2)));
    const rest = f64x2.sub(f64x2.sub(score, f64x2.mul(power, ln2High)), f64x2.mul(power, ln2Low));
    // Only −∞, or a score too large to have a fraction, leaves a remainder beyond these bounds.
    rests.setTwo(i, f64x2.pmin(most, f64x2.pmax(least, rest)));
    split[i] = power;
  }
  exponentiate(rests, count, rests, 1);
  for (let i = 0; i < count; i += 2) {
    const mantissa = rests.two(i), power = split[i];
    split[i] = v128.shuffle<f64>(mantissa, power, 0, 2);
    split[i + 1] = v128.shuffle<f64>(mantissa, power, 1, 3);
  }
}

/** Moves each mantissa's own power of 2 into its exponent. */
function normalise(values: Doubles, powers: Doubles, count: i32): void {
  for (let i = 0; i < count; i++) {
    const power = (reinterpret<i64>(values[i]) >> 52) - 1023;
    values[i] = reinterpret<f64>(reinterpret<i64>(values[i]) - (power << 52));
    powers[i] += <f64> power;
  }
}

/** `mantissa` × 2 to the power of `gap` ≤ 0. It is 0 once `gap` reaches `floor`, which is −1023. */

function scaled(mantissa: v128, gap: v128, floor: v128, rounder: v128): v128 {
  return f64x2.mul(mantissa, i64x2.shl(f64x2.add(f64x2.pmax(gap, floor), rounder), 52));
}

/** Takes one frame. Columns are updated from the highest down, so that it can be done in place. */
function forwardStep(low: i32, high: i32, odds: Pairs): void {
  const floor = vectorOf(-1023), rounder = vectorOf(BIASED_ROUNDER);
  const labelValues = mantissas, blankValues = mantissas.from(columns);
  const labelPowers = exponents, blankPowers = exponents.from(columns);
  const split = emissions, place = places, skips = maySkip;
  const blankValue = f64x2.splat(split.first(0)), blankPower = f64x2.splat(split.second(0));
  for (let i = high; i >= low; i -= 2) {
    // The blank follows itself or the label before it.
    const blankAt = blankPowers.two(i), beforeAt = labelPowers.two(i - 1);
    const passedAt = f64x2.pmax(blankAt, beforeAt);
    const blank = blankValues.two(i);
    const fromBlank = scaled(blank, f64x2.sub(blankAt, passedAt), floor, rounder);
    const fromBefore = scaled(
      labelValues.two(i - 1),
      f64x2.sub(beforeAt, passedAt),
      floor,
      rounder,
    );
    const passed = f64x2.add(fromBlank, fromBefore);
    odds[i] = f64x2.div(fromBefore, fromBlank);
    blankValues.setTwo(i, f64x2.mul(passed, blankValue));
    blankPowers.setTwo(i, f64x2.add(passedAt, blankPower));

    // The label follows itself, or the blank, or if it may skip, whatever the blank follows.
    const skip = skips.two(i);
    const entryAt = v128.bitselect(passedAt, blankAt, skip), labelAt = labelPowers.two(i);
    const totalAt = f64x2.pmax(labelAt, entryAt);
    const entering = scaled(
      v128.bitselect(passed, blank, skip),
      f64x2.sub(entryAt, totalAt),
      floor,
      rounder,
    );
    const staying = scaled(labelValues.two(i), f64x2.sub(labelAt, totalAt), floor, rounder);
    odds[i + 1] = f64x2.div(entering, staying);
    const first = split[place[i]], second = split[place[i + 1]];
    labelValues.setTwo(
      i,
      f64x2.mul(f64x2.add(entering, staying), v128.shuffle<f64>(first, second, 0, 2)),
    );
    labelPowers.setTwo(i, f64x2.add(totalAt, v128.shuffle<f64>(first, second, 1, 3)));
  }
}

/**
 * Takes the frames from `start` up to `end`, which may include one more than there are. For each,
 * `odds` gets 2 × `columns` numbers: those of two blanks, then of their labels, and so on. They are
 * the odds that a path has just entered the state, against its having stayed there.
 */
export function forward(
  start: i32,
  end: i32,
  scores: Doubles,
  odds: Doubles,
  oddsStride: i32,
): void {
  for (let frame = start; frame < end; frame++) {
    splitEmissions(scores.from((frame - start) * width));
    const low = lowestColumn(frame), high = highestColumn(frame);
    forwardStep(low, high, changetype<Pairs>(odds.from((frame - start) * oddsStride)));
    if (frame % FRAMES_UNNORMALISED != FRAMES_UNNORMALISED - 1) continue;
    normalise(mantissas.from(low), exponents.from(low), high + 2 - low);
    normalise(mantissas.from(columns + low), exponents.from(columns + low), high + 2 - low);
  }
}

/** After one frame more than there are, with scores of 0, every path has reached the last blank. */
export function logTotal(): f64 {
  const power = exponents[columns + labels];
  if (power <= NO_WEIGHT / 2) return -Infinity;
  return power * LN2_HIGH + (power * LN2_LOW + Math.log(mantissas[columns + labels]));
}

/** Adds one frame's posteriors to its marginals, and replaces them by those of the frame before. */
function backwardStep(low: i32, high: i32, odds: Pairs, marginals: Doubles): void {
  const one = vectorOf(1), least = vectorOf(LEAST_POSTERIOR), mostOdds = vectorOf(MOST_ODDS);
  const ofLabels = posteriors, ofBlanks = posteriors.from(columns), place = places, skips = maySkip;
  let allBlanks = f64x2.splat(0), fromAbove = f64x2.splat(0);
  for (let i = high; i >= low; i -= 2) {
    let label = ofLabels.two(i), blank = ofBlanks.two(i);
    label = v128.and(label, f64x2.gt(label, least));
    blank = v128.and(blank, f64x2.gt(blank, least));
    allBlanks = f64x2.add(allBlanks, blank);
    marginals[place[i]] += f64x2.extract_lane(label, 0);
    marginals[place[i + 1]] += f64x2.extract_lane(label, 1);

    const labelOdds = f64x2.pmin(odds[i + 1], mostOdds), blankOdds = f64x2.pmin(odds[i], mostOdds);
    const labelStays = f64x2.div(one, f64x2.add(one, labelOdds));
    const blankStays = f64x2.div(one, f64x2.add(one, blankOdds));
    const entered = f64x2.mul(label, f64x2.mul(labelOdds, labelStays)), skip = skips.two(i);
    const passed = f64x2.add(blank, v128.and(entered, skip));
    const toBefore = f64x2.mul(passed, f64x2.mul(blankOdds, blankStays));
    ofBlanks.setTwo(i, f64x2.add(f64x2.mul(passed, blankStays), v128.andnot(entered, skip)));
    const fromNext = v128.shuffle<f64>(toBefore, fromAbove, 1, 2);
    ofLabels.setTwo(i, f64x2.add(f64x2.mul(label, labelStays), fromNext));
    fromAbove = toBefore;
  }
  ofLabels[low - 1] = f64x2.extract_lane(fromAbove, 0);
  marginals[0] = f64x2.extract_lane(allBlanks, 0) + f64x2.extract_lane(allBlanks, 1);
}

/** Goes back over frames whose odds `forward` has just found, from the last stretch to the first. */
export function backward(start: i32, end: i32, odds: Doubles, marginals: Doubles): void {
  if (end > frames) {
    memory.fill(changetype<usize>(posteriors), 0, 2 * columns << 3);
    posteriors[columns + labels] = 1;
  }
  memory.fill(changetype<usize>(marginals), 0, (end - start) * width << 3);
  for (let frame = end - 1; frame >= start; frame--) {
    const ofFrame = changetype<Pairs>(odds.from((frame - start) * 2 * columns));
    backwardStep(
      lowestColumn(frame),
      highestColumn(frame),
      ofFrame,
      marginals.from((frame - start) * width),
    );
  }
}
