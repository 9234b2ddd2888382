// Inference on a hypergraph whose parts are its edges (Li and Eisner, section 6).
import { moved } from "../base/vector.ts";
import type { EdgeMoments } from "./graph.ts";
import { atLeastZero, type Inference, INFINITE_DIVERGENCE, type Measured } from "./inference.ts";
import { exactSum } from "./large_scores.ts";

export function meanOverEdges(moments: EdgeMoments, costs: Float64Array): Measured {
  return { value: moments.mean(costs), gradient: () => moments.covariances(costs, true) };
}

export class EdgeInference implements Inference {
  readonly moments: EdgeMoments;

  constructor(moments: EdgeMoments) {
    this.moments = moments;
  }

  logZ(): number {
    return this.moments.logZ;
  }

  marginals(): Float64Array {
    return this.moments.posteriors();
  }

  logProb(edges: readonly number[]): number {
    return exactSum(this.moments.edgeScore, edges) - this.moments.logZ;
  }

  mean(costs: Float64Array): Measured {
    return meanOverEdges(this.moments, costs);
  }

  covariance(first: Float64Array, second: Float64Array): Measured {
    const value = this.moments.covariance(first, second);
    return { value, gradient: () => this.moments.covarianceSlopes(first, second) };
  }

  /** The surprisals depend on the scores too, but the mean of their gradient is 0. */
  entropy(): Measured {
    return this.mean(this.moments.surprisals());
  }

  crossEntropy(q: EdgeInference): Measured {
    return this.#divergence(q, q.moments.surprisals());
  }

  klDivergence(q: EdgeInference): Measured {
    return this.#divergence(q, moved(q.moments.surprisals(), -1, this.moments.surprisals()));
  }

  /** The mean of `costs`, which is infinite if q forbids a derivation that is allowed here. */
  #divergence({ moments: { edgeScore } }: EdgeInference, costs: Float64Array): Measured {
    return this.moments.support().some((isUsed, edge) => isUsed && edgeScore[edge] === -Infinity)
      ? INFINITE_DIVERGENCE
      : atLeastZero(this.mean(costs));
  }
}
