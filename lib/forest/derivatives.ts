// The three cases of Li and Eisner's section 5. Each lifts the edges' weights, runs inside-outside
// in signed logs, and divides the totals by Z, which leaves numbers that a float can hold.
import { check } from "../base/check.ts";
import { InputError } from "../base/errors.ts";
import { expectationSemiring } from "../semiring/expectation.ts";
import { mapValues, type SparseVector } from "../semiring/module.ts";
import { secondOrderSemiring } from "../semiring/second_order.ts";
import { type SignedLog, signedLogRatio, signedLogSemiring } from "../semiring/signed_log.ts";
import {
  checkDifferentiable,
  type Differentiable,
  type EdgeModel,
  evaluateModel,
  matrices,
  outerProduct,
  toVector,
  type Vector,
  vectors,
} from "./edge_model.ts";
import type { Features, Forest } from "./forest.ts";
import { insideOutside } from "./inside_outside.ts";

/** Edge weights, and the quantities whose expectations are wanted. */
export interface ExpectationModel extends EdgeModel {
  /** rₑ: what an edge adds to each named quantity. A plain number does not depend on θ. */
  readonly quantities: (edge: number) => SparseVector<number | Differentiable>;
}

const firstOrder = expectationSemiring(signedLogSemiring, vectors);
const secondOrder = secondOrderSemiring(signedLogSemiring, outerProduct);

/**
 * log Z and its gradient ∇Z / Z, for any edge weights (Li and Eisner, section 5, case 1).
 *
 * ```ts
 * import assert from "node:assert/strict";
 * import { ForestBuilder } from "./builder.ts";
 * const forest = new ForestBuilder().edge("S").edge("S").build();
 * const x = 3;
 * const weights = [{ value: x * x, gradient: { x: 2 * x } }, { value: 1 }]; // Z = x² + 1
 * const { gradient } = logPartitionGradient(forest, { weight: (edge) => weights[edge] });
 * assert.equal(gradient.x.toFixed(9), "0.600000000");
 * ```
 */
export function logPartitionGradient(
  forest: Forest,
  model: EdgeModel,
): { value: number; gradient: Features } {
  const { edges, logScale, parameters } = evaluateModel(forest, model);
  const { p: Z, r: gradientOfZ } = insideOutside(forest, {
    semiring: firstOrder,
    // ⟨p, ∇p⟩
    weight: (edge) => ({ p: edges[edge].p, r: edges[edge].gradient }),
  });
  checkPositive(Z);
  return { value: logScale + Z.log, gradient: divide(gradientOfZ, Z, parameters) };
}

/**
 * log Z, its gradient and its Hessian (Li and Eisner, section 5, case 2). Z's own Hessian is
 * Z · (hessian + gradient gradientᵀ).
 *
 * ```ts
 * import assert from "node:assert/strict";
 * import { ForestBuilder } from "./builder.ts";
 * const forest = new ForestBuilder().edge("S").edge("S").build();
 * const scores = [{ value: 0, gradient: { x: 1 } }, { value: 0 }]; // Z = exp(x) + 1, at x = 0
 * const { hessian } = logPartitionHessian(forest, { score: (edge) => scores[edge] });
 * assert.equal(hessian.x.x.toFixed(9), "0.250000000");
 * ```
 */
export function logPartitionHessian(forest: Forest, model: EdgeModel): Required<Differentiable> {
  const { edges, logScale, parameters } = evaluateModel(forest, model);
  const { p: Z, r: gradientOfZ, t: hessianOfZ } = insideOutside(forest, {
    semiring: secondOrder,
    // ⟨p, ∇p, ∇p, ∇²p⟩
    weight: (edge) => {
      const { p, gradient, hessian } = edges[edge];
      return { p, r: gradient, s: gradient, t: hessian() };
    },
  });
  checkPositive(Z);
  const gradient = divide(gradientOfZ, Z, parameters);
  // ∇² log Z = ∇²Z / Z − (∇Z / Z)(∇Z / Z)ᵀ
  const hessian = mapValues(gradient, (slope, i) => {
    const row = divide(entry(hessianOfZ, i, vectors.zero), Z, parameters);
    return mapValues(row, (value, j) => value - slope * gradient[j]);
  });
  return { value: logScale + Z.log, gradient, hessian };
}

/**
 * The expectation of each additive quantity, and its gradient (Li and Eisner, section 5, case 3).
 * The quantities too may depend on θ, as log pₑ does in the entropy.
 *
 * ```ts
 * import assert from "node:assert/strict";
 * import { ForestBuilder } from "./builder.ts";
 * const forest = new ForestBuilder().edge("S").edge("S").build();
 * const scores = [{ value: 0, gradient: { x: 1 } }, { value: 0 }];
 * const { loss } = expectationGradient(forest, {
 *   score: (edge) => scores[edge],
 *   quantities: (edge) => ({ loss: [8, 0][edge] }),
 * });
 * assert.equal(loss.value.toFixed(9), "4.000000000");
 * assert.equal(loss.gradient.x.toFixed(9), "2.000000000");
 * ```
 */
export function expectationGradient(
  forest: Forest,
  model: ExpectationModel,
): SparseVector<{ value: number; gradient: Features }> {
  const { edges, parameters: ofWeights } = evaluateModel(forest, model);
  check(typeof model.quantities === "function", "quantities: (edge) => …", model.quantities);
  const quantities = edges.map((_, edge) => quantitiesAt(model, edge));
  const names = new Set(quantities.flatMap((r) => Object.keys(r)));
  const parameters = new Set(ofWeights);
  for (const { gradient = {} } of quantities.flatMap((r) => Object.values(r))) {
    for (const name of Object.keys(gradient)) parameters.add(name);
  }

  const { p: Z, r: rBar, s: gradientOfZ, t: gradientOfRBar } = insideOutside(forest, {
    semiring: secondOrder,
    // ⟨p, p r, ∇p, r ∇pᵀ + p ∇r⟩
    weight: (edge) => {
      const { p, gradient } = edges[edge];
      const r = toVector(mapValues(quantities[edge], ({ value }) => value));
      const gradientOfR = mapValues(quantities[edge], ({ gradient }) => toVector(gradient));
      const t = matrices.plus(outerProduct.multiply(r, gradient), matrices.scale(p, gradientOfR));
      return { p, r: vectors.scale(p, r), s: gradient, t };
    },
  });
  checkPositive(Z);
  const gradientOfLogZ = divide(gradientOfZ, Z, parameters);
  // Equation 11: ∇(r̄ / Z) = ∇r̄ / Z − (r̄ / Z)(∇Z / Z)
  return mapValues(divide(rBar, Z, names), (mean, name) => {
    const row = divide(entry(gradientOfRBar, name, vectors.zero), Z, parameters);
    return {
      value: mean,
      gradient: mapValues(row, (value, j) => value - mean * gradientOfLogZ[j]),
    };
  });
}

function quantitiesAt(model: ExpectationModel, edge: number): SparseVector<Differentiable> {
  return mapValues(model.quantities(edge), (given) => {
    const quantity = typeof given === "number" ? { value: given } : given;
    checkDifferentiable(quantity, edge);
    return quantity;
  });
}

function checkPositive(Z: SignedLog): void {
  if (Z.log > -Infinity && Z.sign > 0) return;
  throw new InputError(`expected a total weight Z above 0, found ${Z.sign > 0 ? "0" : "less"}`);
}

function entry<V>(vector: SparseVector<V>, name: string, zero: V): V {
  return Object.hasOwn(vector, name) ? vector[name] : zero;
}

/** vector / Z in plain numbers, with an entry for each of `names`. */
function divide(vector: Vector, Z: SignedLog, names: Iterable<string>): Features {
  const { zero } = signedLogSemiring;
  return Object.fromEntries(
    Array.from(names, (name) => [name, signedLogRatio(entry(vector, name, zero), Z)]),
  );
}
