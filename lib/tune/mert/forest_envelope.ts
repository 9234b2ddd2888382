// The inside pass in `envelopeSemiring`, on typed arrays. A line remembers only its top edge: the
// rest of its derivation is whatever is best below at the same t.
import { IntList } from "../../base/lists.ts";
import { type ForestArrays, tailOf } from "../../forest/forest.ts";
import { NoDerivationError } from "../../forest/viterbi.ts";
import { Envelope } from "./envelope.ts";

/** Lines in parallel arrays. Each is the highest of its envelope as far as t = `until`. */
class Lines {
  readonly intercepts: Float64Array;
  readonly slopes: Float64Array;
  readonly until: Float64Array;
  readonly edges: Int32Array;

  constructor(capacity: number, old?: Lines) {
    this.intercepts = new Float64Array(capacity);
    this.slopes = new Float64Array(capacity);
    this.until = new Float64Array(capacity);
    this.edges = new Int32Array(capacity);
    if (old === undefined) return;
    this.intercepts.set(old.intercepts);
    this.slopes.set(old.slopes);
    this.until.set(old.until);
    this.edges.set(old.edges);
  }
}

/** Edge e scores `intercepts[e]` + t × `slopes[e]`, for t within `reach` of 0. */
export interface EdgeLines {
  readonly intercepts: Float64Array;
  readonly slopes: Float64Array;
  readonly reach: number;
}

/** A stretch of t over which one derivation is the best. */
export interface EnvelopePiece {
  readonly intercept: number;
  readonly slope: number;
  /** A point inside it. */
  readonly middle: number;
}

/** Line 0 is the semiring's one, for a missing tail. */
const ONE = 0;
const NO_LINE = -1;

/** Finds the envelopes of one forest after another, in memory that it reuses. */
export class ForestEnvelope {
  #lines = new Lines(1024);
  #hull = new Envelope(this.#lines.intercepts, this.#lines.slopes);
  /** Each node's envelope starts here, and ends with the line whose `until` is ∞. */
  #firstLine = new Int32Array(0);
  /** No envelope so far has more lines. */
  #longest = 1;
  readonly #stack = new IntList();
  readonly #words = new IntList();

  /** The root's envelope, from the left. */
  find(arrays: ForestArrays, edgeLines: EdgeLines): EnvelopePiece[] {
    const nodeCount = arrays.firstEdge.length - 1;
    if (this.#firstLine.length <= nodeCount) this.#firstLine = new Int32Array(2 * nodeCount);
    const firstLine = this.#firstLine;
    firstLine[nodeCount] = ONE;
    this.#lines.until[ONE] = Infinity;
    this.#longest = 1;
    for (let node = 0, start = ONE + 1; node < nodeCount; node++) {
      const end = this.#listCandidates(arrays, edgeLines, node, start);
      firstLine[node] = end === start ? NO_LINE : start;
      if (end > start) start = this.#keepHighest(start, end, edgeLines.reach);
    }
    if (firstLine[nodeCount - 1] === NO_LINE) throw new NoDerivationError();
    return this.#segments(firstLine[nodeCount - 1], edgeLines.reach);
  }

  /** The best translation at t in the last forest, as word ids in a list that the next call reuses. */
  words(arrays: ForestArrays, t: number): IntList {
    const { firstEdge, edgeRule, firstSymbol, symbols } = arrays;
    const { until, edges } = this.#lines;
    const stack = this.#stack;
    this.#words.length = 0;
    stack.push(~(firstEdge.length - 2));
    while (stack.length > 0) {
      const top = stack.data[--stack.length];
      if (top >= 0) {
        this.#words.push(top);
        continue;
      }
      let line = this.#firstLine[~top];
      while (until[line] < t) line++;
      const rule = edgeRule[edges[line]];
      for (let i = firstSymbol[rule + 1] - 1; i >= firstSymbol[rule]; i--) {
        stack.push(symbols[i] >= 0 ? symbols[i] : ~tailOf(arrays, edges[line], ~symbols[i]));
      }
    }
    return this.#words;
  }

  /** Writes each edge's envelope from `start` on, and returns where they end. */
  #listCandidates(arrays: ForestArrays, edgeLines: EdgeLines, node: number, start: number): number {
    const { firstEdge, tailPairs, firstExtraTail, extraTails } = arrays;
    const { intercepts, slopes } = edgeLines;
    const firstLine = this.#firstLine;
    const hasExtraTails = extraTails.length > 0;
    let end = start;
    for (let edge = firstEdge[node]; edge < firstEdge[node + 1]; edge++) {
      const left = firstLine[tailPairs[2 * edge]];
      const right = firstLine[tailPairs[2 * edge + 1]];
      if (left === NO_LINE || right === NO_LINE || intercepts[edge] === -Infinity) continue;
      const own = end;
      this.#reserve(end + 2 * this.#longest);
      end = multiply(this.#lines, left, right, end, edge, intercepts[edge], slopes[edge]);
      if (!hasExtraTails) continue;
      for (let t = firstExtraTail[edge]; t < firstExtraTail[edge + 1] && end > own; t++) {
        end = this.#multiplyInPlace(own, end, firstLine[extraTails[t]]);
      }
    }
    return end;
  }

  #multiplyInPlace(start: number, end: number, factor: number): number {
    if (factor === NO_LINE) return start;
    this.#reserve(2 * end - start + this.#longest);
    const lines = this.#lines;
    const productEnd = multiply(lines, start, factor, end, lines.edges[start], 0, 0);
    for (const array of Object.values(lines)) array.copyWithin(start, end, productEnd);
    return start + productEnd - end;
  }

  /** ⊕: replaces the lines from `start` up to `end` by their envelope, and returns its end. */
  #keepHighest(start: number, end: number, reach: number): number {
    if (this.#lines.edges[start] !== this.#lines.edges[end - 1]) {
      this.#reserve(2 * end - start);
      const { intercepts, slopes, until, edges } = this.#lines;
      const hull = this.#hull;
      hull.find(start, end);
      const { data: highest, length } = hull.lines;
      let kept = end;
      for (let i = 0, limit = -Infinity; limit < reach; i++) {
        limit = i + 1 < length ? hull.crossing(highest[i], highest[i + 1]) : Infinity;
        if (limit <= -reach) continue;
        intercepts[kept] = intercepts[highest[i]];
        slopes[kept] = slopes[highest[i]];
        edges[kept] = edges[highest[i]];
        until[kept++] = limit < reach ? limit : Infinity;
      }
      for (let from = end, to = start; from < kept; from++, to++) {
        intercepts[to] = intercepts[from];
        slopes[to] = slopes[from];
        edges[to] = edges[from];
        until[to] = until[from];
      }
      end = start + kept - end;
    }
    this.#longest = Math.max(this.#longest, end - start);
    return end;
  }

  #segments(first: number, reach: number): EnvelopePiece[] {
    const { intercepts, slopes, until } = this.#lines;
    const segments: EnvelopePiece[] = [];
    for (let line = first, from = -reach; from < reach; line++) {
      const to = Math.min(until[line], reach);
      segments.push({ intercept: intercepts[line], slope: slopes[line], middle: (from + to) / 2 });
      from = to;
    }
    return segments;
  }

  #reserve(count: number): void {
    if (count <= this.#lines.edges.length) return;
    this.#lines = new Lines(2 * count, this.#lines);
    this.#hull = new Envelope(this.#lines.intercepts, this.#lines.slopes);
  }
}

/** ⊗ of two envelopes and an edge's line, by merging their corners. Returns the product's end. */
function multiply(
  { intercepts, slopes, until, edges }: Lines,
  left: number,
  right: number,
  product: number,
  edge: number,
  intercept: number,
  slope: number,
): number {
  for (;;) {
    const leftLimit = until[left];
    const rightLimit = until[right];
    const limit = leftLimit < rightLimit ? leftLimit : rightLimit;
    intercepts[product] = intercept + intercepts[left] + intercepts[right];
    slopes[product] = slope + slopes[left] + slopes[right];
    edges[product] = edge;
    until[product++] = limit;
    if (limit === Infinity) return product;
    left += Number(leftLimit <= rightLimit);
    right += Number(rightLimit <= leftLimit);
  }
}
