// A user's function of each example's distribution.
import { check } from "../base/check.ts";
import { InputError } from "../base/errors.ts";
import type { StructureDistribution } from "../structure/distribution.ts";
import type { PerPart, Scores } from "../structure/parts.ts";

/** What is known of an example. */
export interface KnownExample<Value = unknown> {
  /** Its place among those that `exampleSet` was given. */
  readonly index: number;
  /** The right structure, if it has one. */
  readonly label: Value | undefined;
  /** Those that it was given, or else those that its label implies. Do not change them. */
  readonly costs: PerPart<string> | undefined;
}

/** One example's value, and its gradient in the scores, as `p.gradient` returns them. */
export type ExampleFunction<Value = unknown> = (
  p: StructureDistribution<string, Value>,
  example: KnownExample<Value>,
) => { readonly value: number; readonly gradient: Scores<string> };

/** A function cannot be sent to a worker, so each thread loads it. */
export async function loadFunction(module: string): Promise<ExampleFunction> {
  const { default: evaluate } = await import(module).catch((error) => {
    throw new InputError(`expected a module at ${module}, found: ${error?.message ?? error}`);
  });
  check(typeof evaluate === "function", `a function as the default export of ${module}`, evaluate);
  return evaluate;
}
