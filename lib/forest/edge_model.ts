// Turns users' edge weights and their derivatives into signed logs, for the cases of section 5.
import { check } from "../base/check.ts";
import { logSemiring } from "../semiring/basic.ts";
import { mapValues, type SparseVector, sparseVectorModule } from "../semiring/module.ts";
import { type SignedLog, signedLogSemiring, toSignedLog } from "../semiring/signed_log.ts";
import { checkForest, type Features, type Forest } from "./forest.ts";
import { inside } from "./inside_outside.ts";

/** A function's value at θ, and its derivatives by parameter name. What is left out is 0. */
export interface Differentiable {
  /** f(θ). */
  readonly value: number;
  /** ∂f/∂θᵢ at `gradient[i]`. */
  readonly gradient?: Features;
  /** ∂²f/∂θᵢ∂θⱼ at both `hessian[i][j]` and `hessian[j][i]`. */
  readonly hessian?: SparseVector<Features>;
}

/** How edges' weights depend on θ, in any smooth way. Give one of the two. */
export interface EdgeModel {
  /** pₑ and its derivatives. */
  readonly weight?: (edge: number) => Differentiable;
  /** log pₑ and its derivatives. A log-linear model's are θ·Φₑ and Φₑ. */
  readonly score?: (edge: number) => Differentiable;
}

export type Vector = SparseVector<SignedLog>;
export const vectors = sparseVectorModule(signedLogSemiring);
export const outerProduct = vectors.outer(vectors);
export const matrices = outerProduct.t;

/** pₑ, ∇pₑ and, on demand, ∇²pₑ. */
interface EdgeWeight {
  readonly p: SignedLog;
  readonly gradient: Vector;
  hessian(): SparseVector<Vector>;
}

export function toVector(features: Features = {}): Vector {
  return mapValues(features, toSignedLog);
}

export function checkDifferentiable(f: Differentiable, edge: number): void {
  if (typeof f?.value === "number" && !Number.isNaN(f.value)) return;
  check(false, `{ value, gradient } with a number as its value for edge ${edge}`, f?.value ?? f);
}

/** exp(shift) · f */
function fromWeight({ value, gradient, hessian = {} }: Differentiable, shift: number): EdgeWeight {
  const factor: SignedLog = { sign: 1, log: shift };
  return {
    p: signedLogSemiring.times(factor, toSignedLog(value)),
    gradient: vectors.scale(factor, toVector(gradient)),
    hessian: () => matrices.scale(factor, mapValues(hessian, toVector)),
  };
}

/** p = exp(shift + f), so ∇p = p ∇f and ∇²p = p (∇²f + ∇f ∇fᵀ). */
function fromScore({ value, gradient, hessian = {} }: Differentiable, shift: number): EdgeWeight {
  const p: SignedLog = { sign: 1, log: shift + value };
  const slope = toVector(gradient);
  const curvature = (): SparseVector<Vector> =>
    matrices.plus(mapValues(hessian, toVector), outerProduct.multiply(slope, slope));
  return { p, gradient: vectors.scale(p, slope), hessian: () => matrices.scale(p, curvature()) };
}

/**
 * The edges' weights, rescaled so that every derivation's is divided by exp(`logScale`), and the
 * names in their derivatives. A log near 10⁵ has lost five digits, so the rescaling brings each
 * node's inside weight near 1.
 */
export function evaluateModel(
  forest: Forest,
  model: EdgeModel,
): { edges: EdgeWeight[]; logScale: number; parameters: string[] } {
  checkForest(forest);
  const { weight, score } = model ?? {};
  const evaluate = weight ?? score;
  const hasOne = typeof evaluate === "function" && (weight === undefined || score === undefined);
  check(hasOne, "either { weight: (edge) => … } or { score: (edge) => … }", model);

  const given = Array.from({ length: forest.edgeCount }, (_, edge) => evaluate(edge));
  given.forEach(checkDifferentiable);
  const logSizes = given.map(({ value }) => score ? value : Math.log(Math.abs(value)));
  const infinite = logSizes.indexOf(Infinity);
  check(infinite < 0, `a finite weight for edge ${infinite}`, given[infinite]?.value);

  // Whole numbers, so that along a derivation all but the root's cancel exactly.
  const scales = inside(forest, { semiring: logSemiring, weight: (edge) => logSizes[edge] })
    .map((logBeta) => logBeta === -Infinity ? 0 : Math.round(logBeta));
  const shiftOf = (edge: number): number =>
    forest.tails(edge).reduce((sum, tail) => sum + scales[tail], -scales[forest.head(edge)]);
  const names = given.flatMap(({ gradient, hessian }) => Object.keys({ ...gradient, ...hessian }));
  return {
    edges: given.map((f, edge) => (score ? fromScore : fromWeight)(f, shiftOf(edge))),
    logScale: scales[forest.root],
    parameters: [...new Set(names)],
  };
}
