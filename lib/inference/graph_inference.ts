import type { Random } from "../base/random.ts";
import { gather, scatter } from "../base/vector.ts";
import { EdgeInference } from "./edge_inference.ts";
import { edgeDrawer, type Graph, type ScoredGraph, unfoldDerivation } from "./graph.ts";
import { type Inference, type Measured, sumOverParts } from "./inference.ts";

/** Inference on a graph whose edges score as their parts do. */
export class GraphInference implements Inference {
  readonly #graph: Graph;
  readonly #scores: Float64Array;
  readonly #scored: ScoredGraph;
  readonly #edges: EdgeInference;

  constructor(graph: Graph, scores: Float64Array) {
    this.#graph = graph;
    this.#scores = scores;
    this.#scored = graph.scored(scores);
    this.#edges = new EdgeInference(this.#scored.moments);
  }

  logZ(): number {
    return this.#edges.logZ();
  }

  marginals(): Float64Array {
    return this.#perPart(this.#edges.marginals());
  }

  logProb(parts: readonly number[]): number {
    return sumOverParts(this.#scores, parts) - this.logZ();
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
