// The matrix-tree theorem (Tutte 1948; Koo et al. 2007): Z is the determinant of the Laplacian.
// Gaussian elimination on it removes one word k after another. The pivot D is the weight of all arcs
// into k, and each arc h → d gains the path through k, w(h → k) w(k → d) / D. Since D is found as
// that sum (Grassmann et al. 1985), Z involves no subtraction, and loses no digits however far apart
// the scores are. For one root word, the root's weights count as infinitely small: they are left
// out of every pivot but the last. The marginals come from running the elimination backwards.
import { type ArcScores, forEachArcInto } from "./arcs.ts";
import { Registers } from "./registers.ts";

/** A difference this small, beside its terms, is rounding. */
const ROUNDING = 1e-13;

/** Two costs for each part, whose moments are carried along. */
export type CostPair = readonly [first?: Float64Array, second?: Float64Array];

export class Elimination {
  readonly logZ: number = 0;
  readonly #arcs: ArcScores;
  readonly #costs: CostPair;
  /** Each node's place in the order. The last is eliminated first. */
  readonly #placeOf: number[];
  /**
   * Two square matrices by head and dependent, and then three spare registers. The first has the
   * arcs of each word when it is eliminated, those into it divided by the pivot, and on its diagonal
   * one over the pivot. The second has the derivative of log Z in each arc's weight.
   */
  readonly #registers: Registers;
  readonly #one: number;
  readonly #spare: number;

  /** Some tree must have `rootWord` under the root, which ensures that no pivot is zero. */
  constructor(arcs: ArcScores, rootWord: number, costs: CostPair = []) {
    const { size } = arcs;
    this.#arcs = arcs;
    this.#costs = costs;
    this.#placeOf = [...Array(size).keys()].with(1, rootWord).with(rootWord, 1);
    this.#one = 2 * size * size;
    this.#spare = this.#one + 1;
    const registers = this.#registers = new Registers(this.#one + 3);
    registers.setWeight(this.#one, 0);
    this.#forEachWeight((_, arc) => registers.addProduct(arc, this.#spare, this.#one));
    for (let word = size - 1; word > 0; word--) this.logZ += this.#eliminate(word);
  }

  /**
   * The marginals. With costs they come with their derivatives along the first, along the second
   * and along both, in this order. It is called once.
   */
  marginals(terms: number = 1): Float64Array[] {
    const [{ size, scores }, registers, spare] = [this.#arcs, this.#registers, this.#spare];
    for (let word = 1; word < size; word++) this.#restore(word);
    const results = Array.from({ length: terms }, () => new Float64Array(scores.length));
    this.#forEachWeight((part, arc) => {
      registers.multiply(spare, spare, size * size + arc);
      for (let term = 0; term < terms; term++) results[term][part] = registers.read(spare, term);
    });
    return results;
  }

  /** Puts each part's weight in the spare register, and visits it with its arc's register. */
  #forEachWeight(visit: (part: number, arc: number) => void): void {
    const [{ size, scores }, [first, second], placeOf] = [this.#arcs, this.#costs, this.#placeOf];
    for (let word = 1; word < size; word++) {
      forEachArcInto(this.#arcs, word, (part, head) => {
        if (scores[part] === -Infinity) return;
        this.#registers.setWeight(this.#spare, scores[part], first?.[part], second?.[part]);
        visit(part, placeOf[head] * size + placeOf[word]);
      });
    }
  }

  #isInPivot(head: number, word: number): boolean {
    return head > 0 || word === 1 || !this.#arcs.singleRoot;
  }

  /** Returns the logarithm of the pivot. */
  #eliminate(word: number): number {
    const [{ size }, registers] = [this.#arcs, this.#registers];
    const [out, pivot] = [word * size, word * size + word];
    for (let other = 0; other < word; other++) {
      registers.normalise(out + other);
      const into = registers.normalise(other * size + word);
      if (this.#isInPivot(other, word)) registers.addProduct(pivot, into, this.#one);
    }
    const logPivot = registers.log(pivot);
    registers.invert(pivot);
    for (let head = 0; head < word; head++) {
      const into = head * size + word;
      registers.multiply(into, into, pivot);
      for (let dependent = 1; dependent < word; dependent++) {
        if (dependent !== head) {
          registers.addProduct(head * size + dependent, into, out + dependent);
        }
      }
    }
    return logPivot;
  }

  /** Finds the derivatives for a word's arcs from those among the words that outlast it. */
  #restore(word: number): void {
    const [{ size }, registers, one] = [this.#arcs, this.#registers, this.#one];
    const [slopes, out, children, rest] = [size * size, word * size, this.#spare, this.#spare + 1];
    registers.clear(children);
    for (let head = 0; head < word; head++) {
      const into = head * size + word;
      for (let dependent = 1; dependent < word; dependent++) {
        const slope = slopes + head * size + dependent;
        registers.addProduct(slopes + out + dependent, into, slope);
        registers.addProduct(slopes + into, out + dependent, slope);
      }
      registers.addProduct(children, into, registers.normalise(slopes + into));
    }
    // The pivot is a factor of Z, and divides the path to each of the word's children.
    registers.setWeight(rest, 0);
    registers.addProduct(rest, registers.normalise(children), one, -1);
    const noise = ROUNDING * (1 + registers.read(children));
    for (let other = 0; other < word; other++) {
      const slope = slopes + other * size + word;
      if (this.#isInPivot(other, word)) {
        registers.addProduct(slope, rest, one);
        if (registers.read(slope) < noise) registers.clear(slope);
      }
      registers.multiply(slope, slope, out + word);
      registers.normalise(slopes + out + other);
    }
  }
}
