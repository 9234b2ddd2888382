import { check } from "../base/check.ts";
import { displayable } from "../base/displayable.ts";
import type { Features, Forest } from "./forest.ts";

/** One tree of a forest. It is plain data, but keeps its forest in memory so that it can be drawn. */
export interface Derivation {
  /** Its translation, with a space between words. */
  readonly text: string;
  /** θ·Φ(d). */
  readonly score: number;
  /** Φ(d), without the features that are 0. */
  readonly features: Features;
  /** Its edges in prefix order: each is followed by those under its first tail, and so on. */
  readonly edges: readonly number[];
}

/** Returns `target` as `this`, so that a subclass adds its private fields to that object. */
class Identity {
  constructor(target: object) {
    return target;
  }
}

/**
 * Unlike a property, a private field is hidden from JSON, cloning and comparison, and is quick to
 * add.
 */
class ForestField extends Identity {
  readonly #forest: Forest;

  constructor(derivation: Derivation, forest: Forest) {
    super(derivation);
    this.#forest = forest;
  }

  static forestOf(value: object): Forest | undefined {
    return #forest in value ? value.#forest : undefined;
  }
}

/** Lets a derivation find its forest and draw itself. */
export function withForest(derivation: Derivation, forest: Forest): Derivation {
  new ForestField(derivation, forest);
  return displayable(derivation);
}

/** The forest of a derivation, or undefined for a copy of one and for anything else. */
export function ownForest(derivation: unknown): Forest | undefined {
  return ForestField.forestOf(Object(derivation));
}

/** Returns a copy of `edges`, and throws unless they are a derivation in prefix order. */
export function checkDerivation(forest: Forest, edges: ArrayLike<number>, name: string): number[] {
  check(typeof edges === "object" && edges?.length > 0, `${name} to be an array of edges`, edges);
  const { firstEdge } = forest.arrays;
  let used = 0;
  for (const stack = [forest.root]; stack.length > 0; used++) {
    const [node, edge] = [stack.pop()!, edges[used]];
    if (!(Number.isInteger(edge) && edge >= firstEdge[node] && edge < firstEdge[node + 1])) {
      check(false, `${name}[${used}] to be an edge into node ${node}`, edge);
    }
    stack.push(...forest.tails(edge).reverse());
  }
  check(used === edges.length, `${name} to end after ${used} edges`, edges);
  return Array.from(edges);
}
