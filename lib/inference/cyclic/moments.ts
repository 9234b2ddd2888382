import { InputError } from "../../base/errors.ts";
import { NoDerivationError } from "../../forest/viterbi.ts";
import type { EdgeMoments } from "../graph.ts";
import { findComponents, type Network, sumOverTails } from "./components.ts";
import { CyclicInside, type Solved } from "./inside.ts";

class DivergenceError extends InputError {}

export function isDivergence(error: unknown): boolean {
  return error instanceof DivergenceError;
}

/** What flows down from the root through each node and edge. */
interface Flow {
  readonly node: Float64Array;
  readonly edge: Float64Array;
}

/**
 * What `Moments` is to a forest, for a hypergraph with cycles. Each pass goes by components, and
 * multiplies by a component's closure where a forest's pass would just visit a node.
 */
export class CyclicMoments implements EdgeMoments {
  readonly logZ: number;
  readonly edgeScore: Float64Array;
  readonly edgeShare: Float64Array;
  /** Those that some derivation uses, tails first. */
  readonly components: readonly Solved[];
  readonly #network: Network;
  readonly #isLive: Uint8Array;
  readonly #logInside: Float64Array;
  #posterior: Flow | undefined;

  /** `isLive` marks the edges that have a derivation of weight above zero. */
  constructor(
    network: Network,
    { edgeScore, isLive }: { edgeScore: Float64Array; isLive: Uint8Array },
    nameCycle: (nodes: readonly number[]) => string,
  ) {
    const inside = new CyclicInside(network, edgeScore);
    this.components = findComponents(network, isLive).map((component) => {
      const solved = inside.solve(component);
      if (solved !== undefined) return solved;
      throw new DivergenceError(
        "expected a finite total weight, found that the sum diverges: " +
          `the cycles through ${nameCycle(component.nodes)} weigh 1 or more in all`,
      );
    });
    this.#network = network;
    this.#isLive = isLive;
    this.#logInside = inside.logInside;
    this.edgeScore = edgeScore;
    this.edgeShare = inside.edgeShare;
    this.logZ = inside.logInside[network.root];
    if (this.logZ === -Infinity) throw new NoDerivationError();
  }

  posteriors(): Float64Array {
    return this.#posteriors().edge;
  }

  mean(quantity: Float64Array): number {
    return this.#nodeMeans(quantity)[this.#network.root];
  }

  covariances(quantity: Float64Array): Float64Array {
    return this.#covariances(this.#deviations(quantity)).edge;
  }

  covariance(first: Float64Array, second: Float64Array): number {
    const [r, s] = [this.#deviations(first), this.#deviations(second)];
    return this.posteriors().reduce((sum, posterior, e) => sum + posterior * r[e] * s[e], 0);
  }

  covarianceSlopes(first: Float64Array, second: Float64Array): Float64Array {
    const [r, s] = [this.#deviations(first), this.#deviations(second)];
    const [rNode, sNode] = [this.#covariances(r).node, this.#covariances(s).node];
    const { node: uses } = this.#posteriors();
    return this.covariances(this.#mapEdges((edge, head) => {
      const shifts = r[edge] * sNode[head] + s[edge] * rNode[head];
      return r[edge] * s[edge] + (uses[head] > 0 ? shifts / uses[head] : 0);
    }));
  }

  surprisals(): Float64Array {
    const logInside = this.#logInside;
    return this.#mapEdges((edge, head) =>
      logInside[head] - this.edgeScore[edge] - sumOverTails(this.#network, edge, logInside)
    );
  }

  support(): Uint8Array {
    return Uint8Array.from(this.#mapEdges(() => 1));
  }

  #forEachEdge(node: number, visit: (edge: number, head: number) => void): void {
    const { firstEdge } = this.#network;
    for (let edge = firstEdge[node]; edge < firstEdge[node + 1]; edge++) {
      if (this.#isLive[edge]) visit(edge, node);
    }
  }

  /** An edge that no derivation uses gets 0. */
  #mapEdges(valueOf: (edge: number, head: number) => number): Float64Array {
    const values = new Float64Array(this.edgeScore.length);
    const visit = (edge: number, head: number): number => values[edge] = valueOf(edge, head);
    for (const { nodes } of this.components) {
      for (const node of nodes) this.#forEachEdge(node, visit);
    }
    return values;
  }

  #nodeMeans(quantity: Float64Array): Float64Array {
    const means = new Float64Array(this.#logInside.length);
    for (const { nodes, closure } of this.components) {
      // Until they are set, the means of the component's own nodes count as 0.
      const direct = nodes.map((node) => {
        let sum = 0;
        this.#forEachEdge(node, (edge) => {
          sum += this.edgeShare[edge] * (quantity[edge] + sumOverTails(this.#network, edge, means));
        });
        return sum;
      });
      const closed = closure?.times(Float64Array.from(direct)) ?? direct;
      nodes.forEach((node, i) => means[node] = closed[i]);
    }
    return means;
  }

  #deviations(quantity: Float64Array): Float64Array {
    const means = this.#nodeMeans(quantity);
    return this.#mapEdges((edge, head) =>
      quantity[edge] + sumOverTails(this.#network, edge, means) - means[head]
    );
  }

  #posteriors(): Flow {
    return this.#posterior ??= this.#flow(1, new Float64Array(this.edgeScore.length));
  }

  #covariances(deviations: Float64Array): Flow {
    return this.#flow(0, this.posteriors().map((posterior, edge) => posterior * deviations[edge]));
  }

  /** Each edge carries what `edgeFlow` starts it with, and its share of what reaches its head. */
  #flow(intoRoot: number, edgeFlow: Float64Array): Flow {
    const { root, firstTail, tails } = this.#network;
    const arriving = new Float64Array(this.#logInside.length);
    const nodeFlow = arriving.slice();
    const send = (edge: number, amount: number): void => {
      for (let t = firstTail[edge]; t < firstTail[edge + 1]; t++) arriving[tails[t]] += amount;
    };
    arriving[root] = intoRoot;
    edgeFlow.forEach((amount, edge) => send(edge, amount));
    const share = (edge: number, head: number): void => {
      edgeFlow[edge] += this.edgeShare[edge] * nodeFlow[head];
      send(edge, this.edgeShare[edge] * nodeFlow[head]);
    };
    for (const { nodes, closure } of this.components.toReversed()) {
      const direct = nodes.map((node) => arriving[node]);
      const closed = closure?.transposeTimes(Float64Array.from(direct)) ?? direct;
      nodes.forEach((node, i) => nodeFlow[node] = closed[i]);
      for (const node of nodes) this.#forEachEdge(node, share);
    }
    return { node: nodeFlow, edge: edgeFlow };
  }
}
