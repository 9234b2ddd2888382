export {
  booleanSemiring,
  countingSemiring,
  logSemiring,
  realSemiring,
  tropicalSemiring,
  viterbiSemiring,
} from "./basic.ts";
export { type ExpectationSemiring, expectationSemiring, type FirstOrder } from "./expectation.ts";
export { kBestSemiring, type Ranking } from "./k_best.ts";
export { type BrokenLaw, findBrokenLaws, type LawOptions } from "./laws.ts";
export { type LiftedSemiring, liftedSemiring, type Nested } from "./lift.ts";
export {
  type DenseVectorModule,
  denseVectorModule,
  type Module,
  type Product,
  type ScalarModule,
  scalarModule,
  type SparseVector,
  type SparseVectorModule,
  sparseVectorModule,
} from "./module.ts";
export { type SecondOrder, type SecondOrderSemiring, secondOrderSemiring } from "./second_order.ts";
export type { ClosedSemiring, Semiring } from "./semiring.ts";
export {
  fromSignedLog,
  type SignedLog,
  signedLogRatio,
  signedLogSemiring,
  toSignedLog,
} from "./signed_log.ts";
