// Numbers in Li and Eisner's second-order expectation semiring, ⟨p, r, s, t⟩, that cannot overflow
// or underflow. Each has a whole-number scale, and stands for e^(STEP × scale) times its four terms.

const STEP = 200;
/** A register's size in its array: the scale, then p, r, s and t. */
const WIDTH = 5;
const P = 1, R = 2, S = 3, T = 4;
/** A normalised p is within a factor of this from 1. */
const SPREAD = Math.exp(STEP / 2);
/** Beside a product of two normalised numbers, one that is three steps lower is lost in rounding. */
const SHRINK = [1, Math.exp(-STEP), Math.exp(-2 * STEP)];
/** Beyond this a score has no fraction left, and a structure that must use it is refused. */
const LARGEST_EXACT = 1e15;

const shrink = (steps: number): number => steps < 3 ? SHRINK[steps] : 0;

/** An array of such numbers, all zero at first, with arithmetic from register to register. */
export class Registers {
  readonly #values: Float64Array;

  constructor(count: number) {
    this.#values = new Float64Array(WIDTH * count);
    for (let i = 0; i < count; i++) this.#values[WIDTH * i] = -Infinity;
  }

  /** Sets a register to the weight of a part with this score and these two costs. */
  setWeight(target: number, score: number, r: number = 0, s: number = 0): void {
    const scale = Math.round(score / STEP);
    if (!(Math.abs(score) < LARGEST_EXACT)) return this.#set(target, scale, 1, 0, 0, 0);
    const p = Math.exp(score - STEP * scale);
    this.#set(target, scale, p, p * r, p * s, p * r * s);
  }

  clear(target: number): void {
    this.#set(target, -Infinity, 0, 0, 0, 0);
  }

  /** target += sign × x × y, where x and y are normalised. */
  addProduct(target: number, x: number, y: number, sign: number = 1): void {
    const values = this.#values;
    const to = WIDTH * target, a = WIDTH * x, b = WIDTH * y;
    const scale = values[a] + values[b];
    if (scale === -Infinity) return;
    if (scale > values[to]) this.#rescale(to, scale, shrink(scale - values[to]));
    const factor = scale === values[to] ? sign : sign * shrink(values[to] - scale);
    const p = factor * values[a + P], r = factor * values[a + R], s = factor * values[a + S];
    const otherP = values[b + P], otherR = values[b + R], otherS = values[b + S];
    values[to + P] += p * otherP;
    values[to + R] += p * otherR + r * otherP;
    values[to + S] += p * otherS + s * otherP;
    values[to + T] += p * values[b + T] + r * otherS + s * otherR + factor * values[a + T] * otherP;
  }

  /** Sets target to x × y, and normalises it. Only x may be the target itself. */
  multiply(target: number, x: number, y: number): void {
    const values = this.#values;
    const a = WIDTH * this.normalise(x), b = WIDTH * y;
    const p = values[a + P], r = values[a + R], s = values[a + S], otherP = values[b + P];
    const t = p * values[b + T] + r * values[b + S] + s * values[b + R] + values[a + T] * otherP;
    const [newR, newS] = [p * values[b + R] + r * otherP, p * values[b + S] + s * otherP];
    this.#set(target, values[a] + values[b], p * otherP, newR, newS, t);
    this.normalise(target);
  }

  /** Replaces a number above zero by its reciprocal. */
  invert(target: number): void {
    const [values, at] = [this.#values, WIDTH * this.normalise(target)];
    const p = 1 / values[at + P];
    const [r, s, t] = [p * values[at + R], p * values[at + S], p * values[at + T]];
    this.#set(target, -values[at], p, -p * r, -p * s, p * (2 * r * s - t));
  }

  /** Brings p near 1 by changing the scale, and returns the register. */
  normalise(target: number): number {
    const [values, at] = [this.#values, WIDTH * target];
    if (!(values[at + P] > 0)) this.clear(target);
    else if (values[at + P] > SPREAD || values[at + P] < 1 / SPREAD) {
      const steps = Math.round(Math.log(values[at + P]) / STEP);
      this.#rescale(at, values[at] + steps, Math.exp(-STEP * steps));
    }
    return target;
  }

  /** The logarithm of p. */
  log(register: number): number {
    return STEP * this.#values[WIDTH * register] + Math.log(this.#values[WIDTH * register + P]);
  }

  /** One of the four terms as a plain number: 0 for p, 1 for r, 2 for s and 3 for t. */
  read(register: number, term: number = 0): number {
    const scale = this.#values[WIDTH * register];
    const value = this.#values[WIDTH * register + P + term];
    return scale === 0 ? value : value * Math.exp(STEP * scale);
  }

  #set(target: number, scale: number, p: number, r: number, s: number, t: number): void {
    const values = this.#values, at = WIDTH * target;
    values[at] = scale;
    values[at + P] = p;
    values[at + R] = r;
    values[at + S] = s;
    values[at + T] = t;
  }

  #rescale(at: number, scale: number, factor: number): void {
    this.#values[at] = scale;
    for (let term = P; term <= T; term++) this.#values[at + term] *= factor;
  }
}
