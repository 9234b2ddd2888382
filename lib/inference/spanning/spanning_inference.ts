import { type Address, Kernel } from "../../base/kernel.ts";
import type { Random } from "../../base/random.ts";
import { dot } from "../../base/vector.ts";
import type { Measured, OwnInference } from "../inference.ts";
import { type ArcScores, forEachArcInto, headOfPart } from "./arcs.ts";
import { bestTree, bestTrees } from "./edmonds.ts";
import { Elimination } from "./elimination.ts";
import { treeSampler } from "./sample.ts";
import { CODE } from "./spanning_kernel.ts";

interface SpanningFunctions {
  eliminate(scores: Address, words: number, labels: number, singleRoot: boolean): number;
  findMarginals(): Address;
  findCovariances(costs: Address): Address;
}

/** The kernel's addresses end at 2 GB, and it keeps up to 16 numbers for each part. */
const MOST_KERNEL_PARTS = 2 ** 23;

/** One for each thread, made when it is first needed. */
let kernel: Kernel<SpanningFunctions> | undefined;
/** The inference whose elimination the kernel holds. */
let loaded: SpanningInference | undefined;
/** Where its marginals are, once they have been found. */
let marginalsAddress: Address | undefined;

/** Plain probabilities in WebAssembly where they are exact, and otherwise numbers with a scale. */
export class SpanningInference implements OwnInference {
  readonly #arcs: ArcScores;
  /** NaN if the kernel does not serve. */
  #plainLogZ: number | undefined;
  #elimination: Elimination | undefined;
  #marginals: Float64Array | undefined;
  #best: number[] | undefined;

  constructor(arcs: ArcScores) {
    this.#arcs = arcs;
  }

  logZ(): number {
    const logZ = this.#plainLogZ ?? this.#load();
    if (!Number.isNaN(logZ)) return logZ;
    return this.best() ? (this.#elimination ??= this.#eliminate()).logZ : -Infinity;
  }

  marginals(): Float64Array {
    return this.#inKernel() ??
      (this.#marginals ??= (this.#elimination ??= this.#eliminate()).marginals()[0]).slice();
  }

  mean(costs: Float64Array): Measured {
    const gradient = (): Float64Array =>
      this.#inKernel(costs) ?? this.#eliminate(this.#relative(costs)).marginals(2)[1];
    return { value: dot(this.marginals(), costs), gradient };
  }

  covariance(first: Float64Array, second: Float64Array): Measured {
    const [r, s] = [this.#relative(first), this.#relative(second)];
    const [, alongFirst, , alongBoth] = this.#eliminate(r, s).marginals(4);
    return { value: dot(alongFirst, s), gradient: () => alongBoth };
  }

  best(): number[] | undefined {
    return this.#best ??= bestTree(this.#arcs);
  }

  kBest(k: number): number[][] {
    return bestTrees(this.#arcs, k);
  }

  sampler(random: Random): () => number[] {
    return treeSampler(this.#arcs, (arcs) => new SpanningInference(arcs).marginals(), random);
  }

  #load(): number {
    const { scores, size, labels, singleRoot } = this.#arcs;
    if (Number.isNaN(this.#plainLogZ) || scores.length > MOST_KERNEL_PARTS) return NaN;
    kernel ??= new Kernel(CODE);
    kernel.run.clear();
    [loaded, marginalsAddress] = [this, undefined];
    return this.#plainLogZ = kernel.run.eliminate(
      kernel.copy(scores),
      size - 1,
      labels,
      singleRoot,
    );
  }

  /** The marginals, or their covariances with the costs. Undefined if the kernel does not serve. */
  #inKernel(costs?: Float64Array): Float64Array | undefined {
    if (Number.isNaN(loaded === this ? this.#plainLogZ : this.#load())) return undefined;
    let address = marginalsAddress ??= kernel!.run.findMarginals();
    if (address !== 0 && costs !== undefined) {
      address = kernel!.run.findCovariances(kernel!.copy(costs));
      // That pass takes more of the kernel's memory, which only loading frees.
      loaded = undefined;
    }
    if (address === 0) return undefined;
    return kernel!.doubles.slice(address / 8, address / 8 + this.#arcs.scores.length);
  }

  #eliminate(first?: Float64Array, second?: Float64Array): Elimination {
    const rootWord = this.best()!.findIndex((part) => headOfPart(this.#arcs, part) === 0) + 1;
    return new Elimination(this.#arcs, rootWord, [first, second]);
  }

  /** Costs less those of the best tree, which have the same covariances and less to cancel. */
  #relative(costs: Float64Array): Float64Array {
    const relative = new Float64Array(costs.length);
    this.best()!.forEach((best, i) =>
      forEachArcInto(this.#arcs, i + 1, (part) => relative[part] = costs[part] - costs[best])
    );
    return relative;
  }
}
