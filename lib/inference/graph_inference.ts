import type { Random } from "../base/random.ts";
import { gather, scatter } from "../base/vector.ts";
import { EdgeInference } from "./edge_inference.ts";
import { edgeDrawer, type Graph, type ScoredGraph, unfoldDerivation } from "./graph.ts";
import type { Inference, Measured } from "./inference.ts";
import { exactSum, pushWeights } from "./large_scores.ts";

/** Inference on a graph whose edges score as their parts do. */
export class GraphInference implements Inference {
  readonly #graph: Graph;
  readonly #scores: Float64Array;
  readonly #scored: ScoredGraph;
  readonly #edges: EdgeInference;
  /** How far each derivation's edges score below its parts. */
  readonly #offset: bigint;

  constructor(graph: Graph, scores: Float64Array, hasLargeScore: boolean) {
    this.#graph = graph;
    this.#scores = scores;
    const pushed = hasLargeScore ? pushWeights(graph, scores) : undefined;
    this.#offset = pushed?.offset ?? 0n;
    this.#scored = graph.scored((into) =>
      pushed ? into.set(pushed.edgeScore) : gather(graph.edgePart, scores, into)
    );
    this.#edges = new EdgeInference(this.#scored.moments);
  }

  logZ(): number {
    return Number(this.#offset) + this.#edges.logZ();
  }

  marginals(): Float64Array {
    return this.#perPart(this.#edges.marginals());
  }

  logProb(parts: readonly number[]): number {
    return exactSum(this.#scores, parts, this.#offset) - this.#edges.logZ();
  }

  mean(costs: Float64Array): Measured {
    return this.#overParts(this.#edges.mean(this.#perEdge(costs)));
  }

  covariance(first: Float64Array, second: Float64Array): Measured {
    return this.#overParts(this.#edges.covariance(this.#perEdge(first), this.#perEdge(second)));
  }

  entropy(): Measured {
    return this.#overParts(this.#edges.entropy());
  }

  crossEntropy(q: GraphInference): Measured {
    return this.#overParts(this.#edges.crossEntropy(q.#edges));
  }

  klDivergence(q: GraphInference): Measured {
    return this.#overParts(this.#edges.klDivergence(q.#edges));
  }

  kBest(k: number): number[][] {
    return this.#scored.kBest(k).map((edges) => this.#partsOf(edges));
  }

  sampler(random: Random): () => number[] {
    const draw = edgeDrawer(this.#graph.firstEdge, this.#scored.moments.edgeShare, random);
    return () => this.#partsOf(unfoldDerivation(this.#graph, draw));
  }

  #partsOf(edges: readonly number[]): number[] {
    return edges.map((edge) => this.#graph.edgePart[edge]).filter((part) => part >= 0);
  }

  #perEdge(partValue: Float64Array): Float64Array {
    return gather(this.#graph.edgePart, partValue);
  }

  #perPart(edgeValue: Float64Array): Float64Array {
    return scatter(this.#graph.edgePart, edgeValue, this.#scores.length);
  }

  #overParts({ value, gradient }: Measured): Measured {
    return { value, gradient: () => this.#perPart(gradient()) };
  }
}
