import { Doubles } from "../arrays";
import { sumOfLanes } from "../chain/rows";
import { take } from "../memory";

/** How many columns `combineRows` takes at a time. */
const BLOCK = 8;

/** A whole block is quicker than most parts of one. The columns past `count` are never used. */
export function padded(count: i32): i32 {
  return count % BLOCK > 2 ? (count + BLOCK) & ~(BLOCK - 1) : count;
}

/**
 * What the passes know of one sentence. Arrays of parts go by head, dependent and label. A matrix has
 * a row of `width` for each node. Loops take two numbers at a time, and so may run one past an end.
 */
@final @unmanaged
export class Sentence {
  /** The words and the root. */
  size: i32;
  /** The size, rounded up to a whole block. */
  width: i32;
  labels: i32;
  singleRoot: bool;
  /** Each part's weight, relative to the best into its word. */
  weights: Doubles;
  /** Row k has the arcs out of word k when it is eliminated. */
  outgoing: Doubles;
  /** Row k has the arcs into word k when it is eliminated, divided by its pivot. */
  incoming: Doubles;
  inversePivots: Doubles;
  /** The derivative of log Z in each arc's weight, and its transpose. */
  byHead: Doubles;
  byWord: Doubles;
  /** Row k has the term of `byWord` that comes from the paths through word k. */
  throughWord: Doubles;
  marginals: Doubles;

  static of(scores: Doubles, words: i32, labels: i32, singleRoot: bool): Sentence {
    const sentence = changetype<Sentence>(take(i32(offsetof<Sentence>())));
    sentence.size = words + 1;
    sentence.width = (words + BLOCK) & ~(BLOCK - 1);
    sentence.labels = labels;
    sentence.singleRoot = singleRoot;
    sentence.weights = scores;
    sentence.outgoing = sentence.matrix();
    sentence.incoming = sentence.matrix();
    sentence.inversePivots = Doubles.room(words + 1);
    sentence.byHead = sentence.matrix();
    sentence.byWord = sentence.matrix();
    sentence.throughWord = sentence.matrix();
    sentence.marginals = Doubles.room(sentence.size * sentence.size * labels);
    return sentence;
  }

  /** Its contents are arbitrary, but for the entry from the root to itself. */
  matrix(): Doubles {
    const matrix = Doubles.room(this.size * this.width);
    matrix[0] = 0;
    return matrix;
  }

  @inline
  isRootInPivot(word: i32): bool {
    return !this.singleRoot || word == 1;
  }

  /** From a value for each part to their sum for each arc, in rows of `size`. */
  sumOverLabels(values: Doubles): Doubles {
    const arcs = this.size * this.size, labels = this.labels;
    if (labels == 1) return values;
    const sums = Doubles.zeros(arcs);
    for (let arc = 0, part = 0; arc < arcs; arc++) {
      for (const end = part + labels; part < end; part++) sums[arc] += values[part];
    }
    return sums;
  }

  /** From a matrix to a value for each part, which is its arc's entry times its factor. */
  timesArcs(factors: Doubles, matrix: Doubles, into: Doubles): void {
    const size = this.size, labels = this.labels;
    for (let head = 0, part = 0; head < size; head++, matrix = matrix.from(this.width)) {
      if (labels == 1) {
        for (let word = 0; word < size; word += 2) {
          into.setTwo(part + word, f64x2.mul(factors.two(part + word), matrix.two(word)));
        }
        part += size;
        continue;
      }
      for (let word = 0; word < size; word++) {
        for (const end = part + labels; part < end; part++) {
          into[part] = factors[part] * matrix[word];
        }
      }
    }
  }

  /** Copies a word's row of each matrix into its column of the other, and clears their diagonals. */
  @inline
  transpose(byHead: Doubles, byWord: Doubles, word: i32): void {
    const width = this.width, row = word * width;
    for (let other = 0, column = word; other < word; other++, column += width) {
      byHead[column] = byWord[row + other];
      byWord[column] = byHead[row + other];
    }
    byHead[row + word] = 0;
    byWord[row + word] = 0;
  }

  /** Adds a word's own arcs to the paths out of it and into it, and returns the pivot. */
  @inline
  addArcs(arcs: Doubles, word: i32, arcsOut: Doubles, arcsIn: Doubles): f64 {
    const size = this.size, row = arcs.from(word * size);
    for (let other = 0; other < word; other += 2) {
      arcsOut.setTwo(other, f64x2.add(arcsOut.two(other), row.two(other)));
    }
    arcsOut[word] = 0;
    arcsIn[word] = 0;
    arcsIn[0] += arcs[word];
    let pivot = this.isRootInPivot(word) ? arcsIn[0] : 0;
    for (let head = 1; head < word; head++) {
      const weight = arcsIn[head] + arcs[head * size + word];
      arcsIn[head] = weight;
      pivot += weight;
    }
    return pivot;
  }
}

export function areFinite(values: Doubles, count: i32): bool {
  let a = f64x2.splat(0), b = a;
  let i = 0;
  for (; i + 4 <= count; i += 4) {
    a = f64x2.add(a, values.two(i));
    b = f64x2.add(b, values.two(i + 2));
  }
  let sum = sumOfLanes(f64x2.add(a, b));
  for (; i < count; i++) sum += values[i];
  return isFinite(sum);
}
