// What a softmax over each frame of a network's output needs, two symbols at a time.
import { Doubles } from "./arrays";
import { exponentiate } from "./exp";

export { clear, take } from "./memory";

/**
 * Puts four numbers for each frame in `summaries`: the highest score, its first symbol, the second
 * highest, and the sum of eˣ over each score's distance x below the highest. Returns whether every
 * frame has a finite highest score and no NaN. `row` is room for one frame and two numbers more.
 */
export function summarise(
  scores: Doubles,
  frames: i32,
  symbols: i32,
  row: Doubles,
  summaries: Doubles,
): bool {
  const lowest = f64x2.splat(-Infinity);
  let isSound = i32x4.splat(-1);
  for (let frame = 0; frame < frames; frame++) {
    const own = scores.from(frame * symbols);
    // An odd frame's last pair takes in the number after it, which is put back below.
    const following = own[symbols];
    own[symbols] = -Infinity;
    let firsts = lowest, seconds = lowest;
    for (let i = 0; i < symbols; i += 2) {
      const two = own.two(i);
      seconds = f64x2.pmax(seconds, f64x2.pmin(firsts, two));
      firsts = f64x2.pmax(firsts, two);
    }
    const swapped = v128.shuffle<f64>(firsts, firsts, 1, 0);
    const peaks = f64x2.pmax(firsts, swapped);
    seconds = f64x2.pmax(
      f64x2.pmax(seconds, v128.shuffle<f64>(seconds, seconds, 1, 0)),
      f64x2.pmin(firsts, swapped),
    );
    let peakSymbol = 0;
    for (let i = symbols - 1 & ~1; i >= 0; i -= 2) {
      const two = own.two(i), distances = f64x2.sub(two, peaks);
      const isPeak = i64x2.bitmask(f64x2.eq(two, peaks));
      peakSymbol = select(i + ctz(isPeak), peakSymbol, isPeak);
      isSound = v128.and(isSound, f64x2.eq(distances, distances));
      row.setTwo(i, distances);
    }
    own[symbols] = following;
    exponentiate(row, symbols + 1 & ~1, row, 0);
    let sums = f64x2.splat(0);
    for (let i = 0; i < symbols; i += 2) sums = f64x2.add(sums, row.two(i));
    summaries[4 * frame] = f64x2.extract_lane(peaks, 0);
    summaries[4 * frame + 1] = peakSymbol;
    summaries[4 * frame + 2] = f64x2.extract_lane(seconds, 0);
    summaries[4 * frame + 3] = f64x2.extract_lane(sums, 0) + f64x2.extract_lane(sums, 1);
  }
  return i64x2.all_true(isSound);
}
