// The inside pass where there are cycles. A component's weights are the least solution of
// β(v) = Σ pₑ Π β(tails), which Newton's method finds from below, with a closure at each step
// (Etessami and Yannakakis 2009). The equations of an automaton or of unary rules are linear, so
// one step solves them.
import { Closure, type SparseRow } from "./closure.ts";
import { type Component, type Network, sumOverTails } from "./components.ts";

/** Where the closure of a solved component is kept. */
export interface Solved extends Component {
  /** Of the matrix of how often, on average, a node's edge has each other node as a tail. */
  readonly closure?: Closure;
}

const MOST_STEPS = 100;
const EXTRA_SWEEPS = 20;

/** Finds log β for one component after another, tails first, and each edge's share of its head. */
export class CyclicInside {
  readonly logInside: Float64Array;
  readonly edgeShare: Float64Array;
  readonly #network: Network;
  readonly #edgeScore: Float64Array;
  /** Within the component that is being solved, and otherwise −1. */
  readonly #place: Int32Array;

  constructor(network: Network, edgeScore: Float64Array) {
    this.#network = network;
    this.#edgeScore = edgeScore;
    this.logInside = new Float64Array(network.firstEdge.length - 1).fill(-Infinity);
    this.edgeShare = new Float64Array(edgeScore.length);
    this.#place = new Int32Array(this.logInside.length).fill(-1);
  }

  /** Undefined if the sum diverges. */
  solve(component: Component): Solved | undefined {
    const { nodes, hasCycle } = component;
    if (!hasCycle) {
      this.logInside[nodes[0]] = this.#normalise(nodes[0]);
      return component;
    }
    this.#approach(nodes);
    nodes.forEach((node, place) => this.#place[node] = place);
    const closure = this.#newton(nodes);
    for (const node of nodes) this.#place[node] = -1;
    return closure && { nodes, hasCycle, closure };
  }

  /** Sets the shares of a node's edges from the weights so far, and returns the log of their sum. */
  #normalise(node: number): number {
    const [start, end] = [this.#network.firstEdge[node], this.#network.firstEdge[node + 1]];
    const share = this.edgeShare;
    let best = -Infinity;
    for (let edge = start; edge < end; edge++) {
      share[edge] = this.#edgeScore[edge] + sumOverTails(this.#network, edge, this.logInside);
      best = Math.max(best, share[edge]);
    }
    if (best === -Infinity) return best;
    let sum = 0;
    for (let edge = start; edge < end; edge++) sum += share[edge] = Math.exp(share[edge] - best);
    for (let edge = start; edge < end; edge++) share[edge] /= sum;
    return best + Math.log(sum);
  }

  /** Iterates in logarithms until what is left to find is a factor that a float can hold. */
  #approach(nodes: readonly number[]): void {
    for (let sweep = 0, isMoving = true; isMoving && sweep < nodes.length + EXTRA_SWEEPS; sweep++) {
      isMoving = false;
      for (const node of nodes) {
        const next = this.#normalise(node);
        isMoving ||= !(next - this.logInside[node] < 1);
        this.logInside[node] = next;
      }
    }
  }

  /** Steps are relative to each node's weight so far. */
  #newton(nodes: readonly number[]): Closure | undefined {
    const { logInside } = this;
    for (let step = 0, lastChange = Infinity; step < MOST_STEPS; step++) {
      const gaps = Float64Array.from(nodes, (node) => this.#normalise(node) - logInside[node]);
      const closure = new Closure(nodes.map((node, i) => this.#row(node, Math.exp(gaps[i]))));
      if (!closure.converges) return undefined;
      const isSolved = nodes.every((node, i) =>
        Math.abs(gaps[i]) <= 2 * Number.EPSILON * (1 + Math.abs(logInside[node]))
      );
      const changes = closure.times(gaps.map(Math.expm1));
      const change = changes.reduce((most, one) => Math.max(most, Math.abs(one)), 0);
      // Near the solution each step is at most half the last, until rounding is all that is left.
      if (isSolved || (change < 1e-6 && change > 0.75 * lastChange)) return closure;
      nodes.forEach((node, i) => logInside[node] += Math.log1p(changes[i]));
      lastChange = change;
    }
  }

  #row(node: number, factor: number): SparseRow {
    const { firstEdge, firstTail, tails } = this.#network;
    const row: SparseRow = { columns: [], values: [] };
    for (let edge = firstEdge[node]; edge < firstEdge[node + 1]; edge++) {
      for (let t = firstTail[edge]; t < firstTail[edge + 1]; t++) {
        if (this.#place[tails[t]] < 0) continue;
        row.columns.push(this.#place[tails[t]]);
        row.values.push(factor * this.edgeShare[edge]);
      }
    }
    return row;
  }
}
