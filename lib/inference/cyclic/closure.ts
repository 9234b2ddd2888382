// M* = I + M + M² + … = (I − M)⁻¹ for a sparse matrix of weights, by eliminating one node after
// another. Each step closes that node's loops with a* = 1 / (1 − a) (Li and Eisner, footnote 2).

/** Entries by column. One column may come twice. */
export interface SparseRow {
  readonly columns: number[];
  readonly values: number[];
}

/** Loops that weigh this close to 1 are taken to weigh 1, since rounding cannot tell. */
const MARGIN = 1e-12;

function dot({ columns, values }: SparseRow, vector: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < columns.length; i++) sum += values[i] * vector[columns[i]];
  return sum;
}

function addTo(vector: Float64Array, factor: number, { columns, values }: SparseRow): void {
  for (let i = 0; i < columns.length; i++) vector[columns[i]] += factor * values[i];
}

/** The factors of M*. */
export class Closure {
  /** False if the sum diverges, and then nothing can be multiplied. */
  readonly converges: boolean = true;
  /** By way of the nodes before it: a node's paths to earlier nodes, its loops, and those to later. */
  readonly #lower: SparseRow[] = [];
  readonly #stars: number[] = [];
  readonly #upper: SparseRow[] = [];

  constructor(rows: readonly SparseRow[]) {
    const weights = new Float64Array(rows.length);
    for (let node = 0; node < rows.length && this.converges; node++) {
      const lower: SparseRow = { columns: [], values: [] };
      const upper: SparseRow = { columns: [], values: [] };
      addTo(weights, 1, rows[node]);
      for (let other = 0; other < rows.length; other++) {
        if (weights[other] === 0 || other === node) continue;
        const isEarlier = other < node;
        const weight = isEarlier ? weights[other] * this.#stars[other] : weights[other];
        if (isEarlier) addTo(weights, weight, this.#upper[other]);
        (isEarlier ? lower : upper).columns.push(other);
        (isEarlier ? lower : upper).values.push(weight);
        weights[other] = 0;
      }
      this.converges = weights[node] < 1 - MARGIN;
      this.#lower.push(lower);
      this.#stars.push(1 / (1 - weights[node]));
      this.#upper.push(upper);
      weights[node] = 0;
    }
  }

  /** M* v, in place. */
  times(vector: Float64Array): Float64Array {
    for (let i = 0; i < vector.length; i++) vector[i] += dot(this.#lower[i], vector);
    for (let i = vector.length - 1; i >= 0; i--) {
      vector[i] = this.#stars[i] * (vector[i] + dot(this.#upper[i], vector));
    }
    return vector;
  }

  /** vᵀ M*, in place. */
  transposeTimes(vector: Float64Array): Float64Array {
    for (let i = 0; i < vector.length; i++) {
      addTo(vector, vector[i] *= this.#stars[i], this.#upper[i]);
    }
    for (let i = vector.length - 1; i >= 0; i--) addTo(vector, vector[i], this.#lower[i]);
    return vector;
  }
}
