import { check, checkInteger } from "../base/check.ts";
import { InputError } from "../base/errors.ts";
import { checkOptions } from "../base/options.ts";
import { needDeno } from "../base/runtime.ts";
import { Combination } from "../combine/combination.ts";
import type { Derivation } from "../forest/derivation.ts";
import { Forest } from "../forest/forest.ts";
import { Distribution } from "../distribution/distribution.ts";
import { NamedMatrix } from "../distribution/named_matrix.ts";
import { StructureDistribution } from "../structure/distribution.ts";
import { Shape } from "../structure/shape.ts";
import type { Optimized } from "../train/optimize.ts";
import type { Tuned } from "../tune/tune.ts";
import { type AlignedPair, alignmentFigure, withWords, type WordLinks } from "./alignment.ts";
import { combinationFigure } from "./combination.ts";
import { derivationFigure } from "./derivation.ts";
import { excerptOf } from "./excerpt.ts";
import type { Figure } from "./figure.ts";
import { forestFigure } from "./forest.ts";
import { heatMapFigure } from "./heat_map.ts";
import { structureFigure } from "./structure/figure.ts";
import { descentFigure, tuningFigure } from "./training.ts";

/** What `draw` takes. */
export type Drawable =
  | Forest
  | Distribution<unknown>
  | Pick<Shape | StructureDistribution, "spec" | "dimensions">
  | Derivation
  | Combination
  | NamedMatrix
  | Tuned
  | Optimized
  | AlignedPair
  | WordLinks;

/** Options of `draw`. */
export interface DrawOptions {
  /** Replaces the line above the picture. */
  readonly title?: string;
  /** The most edges to show: by default 30 of a forest or automaton, and 120 of a derivation. */
  readonly maxEdges?: number;
  /** For a structure: what to call its positions, words, frames or rows. */
  readonly words?: readonly string[];
  /** For a structure: what to call its states, labels, symbols or columns. */
  readonly labels?: readonly string[];
}

const FOREST_EDGES = 30;
const DERIVATION_EDGES = 120;
const EXPECTED = "a forest, a distribution, a shape, a derivation, a combination, a matrix, " +
  "the result of tune, optimize or wordAlignment, or { source, target, links }";

/**
 * The picture of a thing, to show or to save.
 *
 * ```ts
 * import assert from "node:assert/strict";
 * import { distribution, draw, ForestBuilder } from "../../mod.ts";
 * const forest = new ForestBuilder()
 *   .edge("S", { target: "rhyme", features: { TM: -1 } })
 *   .edge("S", { target: "time", features: { TM: -3 } })
 *   .build();
 * const figure = draw(distribution(forest, { TM: 1 }), { title: "Two words" });
 * assert.match(String(figure), /rhyme +0\.881/);
 * ```
 */
export function draw(thing: Drawable, options: DrawOptions = {}): Figure {
  // Node.js 20 lacks built-ins that the figures use.
  if (!("groupBy" in Map)) needDeno("draw");
  try {
    checkOptions("draw", options, { title: true, maxEdges: true, words: true, labels: true });
  } catch (error) {
    const hint = "for weights, draw distribution(forest, weights)";
    throw new InputError(`${(error as InputError).message} (${hint})`);
  }
  check(typeof thing === "object" && thing !== null, EXPECTED, thing);
  check(options instanceof Object, "options as { title, maxEdges }", options);
  const { title, maxEdges = FOREST_EDGES } = options;
  check(title === undefined || typeof title === "string", "title to be a string", title);
  if (maxEdges !== Infinity) checkInteger(maxEdges, "maxEdges", 1);

  if (Array.isArray(thing)) return alignmentFigure(withWords(thing), title ?? "Word alignment");
  if (thing instanceof Forest) {
    return forestFigure(excerptOf(thing, { maxEdges }), title ?? "Forest");
  }
  if (thing instanceof Distribution) {
    const excerpt = excerptOf(thing.forest, { weighted: thing, maxEdges });
    return forestFigure(excerpt, title ?? "Distribution over derivations");
  }
  if (thing instanceof StructureDistribution || thing instanceof Shape) {
    return structureFigure(thing, {
      title,
      maxEdges,
      words: options.words,
      labels: options.labels,
    });
  }
  if (thing instanceof Combination) return combinationFigure(thing, title);
  if (thing instanceof NamedMatrix) return heatMapFigure(thing, title ?? "Feature by feature");
  if ("edges" in thing && "score" in thing) {
    return derivationFigure(thing, { title, maxEdges: options.maxEdges ?? DERIVATION_EDGES });
  }
  if ("rounds" in thing && Array.isArray(thing.rounds)) {
    return tuningFigure(thing, title ?? `Tuning for ${thing.objectiveName}`);
  }
  if ("trace" in thing && Array.isArray(thing.trace)) {
    return descentFigure(thing, title ?? "Training");
  }
  check("links" in thing, EXPECTED, thing);
  return alignmentFigure(thing, title ?? "Word alignment");
}
