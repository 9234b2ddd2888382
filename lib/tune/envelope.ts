import { IntList } from "../base/lists.ts";

/**
 * Finds the upper envelope of the lines intercept + t × slope. Its lines are the upper convex hull
 * of the points (slope, intercept), which quickhull finds without sorting.
 */
export class Envelope {
  /** The lines that are highest somewhere, as t goes from −∞ to ∞. Of equal ones, the first. */
  readonly lines: IntList = new IntList();
  readonly #intercepts: Float64Array;
  readonly #slopes: Float64Array;
  /** A stack of lists: the points that may yet be on the hull. */
  readonly #outside = new IntList();

  constructor(intercepts: Float64Array, slopes: Float64Array) {
    this.#intercepts = intercepts;
    this.#slopes = slopes;
  }

  /** Sets `lines` from those numbered `start` up to `end`. */
  find(start: number, end: number): void {
    const intercepts = this.#intercepts;
    const slopes = this.#slopes;
    const outside = this.#outside;
    let first = start;
    let last = start;
    outside.length = this.lines.length = 0;
    outside.reserve(end - start);
    for (let line = start; line < end; line++) {
      const slope = slopes[line];
      if (
        slope <= slopes[first] && (slope < slopes[first] || intercepts[line] > intercepts[first])
      ) {
        first = line;
      }
      if (slope >= slopes[last] && (slope > slopes[last] || intercepts[line] > intercepts[last])) {
        last = line;
      }
      outside.data[outside.length++] = line;
    }
    this.lines.push(first);
    if (last !== first) this.#bridge(first, last, 0, outside.length);
  }

  /** Where one line of the envelope gives way to the next. */
  crossing(from: number, to: number): number {
    return (this.#intercepts[from] - this.#intercepts[to]) /
      (this.#slopes[to] - this.#slopes[from]);
  }

  /** Adds the hull after `left` up to `right`, from the points listed from `start` up to `end`. */
  #bridge(left: number, right: number, start: number, end: number): void {
    const intercepts = this.#intercepts;
    const slopes = this.#slopes;
    this.#outside.length = end;
    this.#outside.reserve(end - start);
    const outside = this.#outside.data;
    const run = slopes[right] - slopes[left];
    const rise = intercepts[right] - intercepts[left];
    let top = end;
    let peak = -1;
    let peakHeight = 0;
    for (let i = start; i < end; i++) {
      const line = outside[i];
      const height = (intercepts[line] - intercepts[left]) * run -
        (slopes[line] - slopes[left]) * rise;
      outside[top] = line;
      top += Number(height > 0);
      if (height > peakHeight && slopes[line] > slopes[left] && slopes[line] < slopes[right]) {
        peak = line;
        peakHeight = height;
      }
    }
    if (peak < 0) return this.lines.push(right);
    this.#bridge(left, peak, end, top);
    this.#bridge(peak, right, end, top);
  }
}
