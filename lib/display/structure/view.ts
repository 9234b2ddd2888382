import { check, checkStrings } from "../../base/check.ts";
import type { StructureDistribution } from "../../structure/distribution.ts";
import type { Drawing, LegendEntry } from "../card.ts";

/** What a user has asked of a structure's picture. */
export interface ViewRequest {
  readonly title?: string;
  readonly maxEdges: number;
  readonly words?: readonly string[];
  readonly labels?: readonly string[];
}

/** The best structure amid the marginals, as a drawing and as lines of text. */
export interface ShapeView {
  readonly legend?: readonly LegendEntry[];
  readonly notes?: readonly string[];
  text(): string;
  draw(): Drawing | Promise<Drawing>;
}

export type ShapeViewer<Value> = (
  p: StructureDistribution<string, Value>,
  request: ViewRequest,
) => ShapeView;

/** The names that the user gave under `option`, or else numbers that count from `first`. */
export function namesOf(
  request: ViewRequest,
  option: "words" | "labels",
  count: number,
  first: number = 0,
): readonly string[] {
  const names = request[option] ?? Array.from({ length: count }, (_, i) => String(first + i));
  checkStrings(names, option);
  check(names.length === count, `${option} to be ${count} names`, names);
  return names;
}

export const chance = (marginal: number): string => marginal.toFixed(2);
