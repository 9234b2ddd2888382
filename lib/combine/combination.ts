import { check, checkStrings } from "../base/check.ts";
import { checkOptions } from "../base/options.ts";
import { distribution } from "../distribution/distribution.ts";
import type { Forest } from "../forest/forest.ts";
import { bestDerivation } from "../forest/k_best.ts";
import { scaleWeights, type Weights } from "../forest/weights.ts";
import { checkLogProbs } from "../select/sample_pool.ts";
import { splitWords } from "../text/words.ts";
import { analyse, type Analysis } from "./analysis.ts";
import { forestOf, UNTRAINED_WEIGHTS } from "./forest.ts";
import { findPath, type Spelling, spellPath } from "./spelling.ts";
import { checkCombinationWeights, checkSystemCount, type CombinationWeights } from "./weights.ts";

/** Options of `combine`. */
export interface CombineOptions {
  /** From `trainCombination`. Without them, every output has the same vote. */
  readonly weights?: CombinationWeights;
  /** One for each output. Their softmax weighs the outputs' votes. */
  readonly logProbs?: readonly number[];
  /** What pictures call the systems. The default is their names in the weights, or numbers. */
  readonly names?: readonly string[];
}

/** A word of a combined text. Systems are places among the outputs, from 0. */
export interface CombinedWord {
  /** The word as it is written. */
  readonly text: string;
  /** The index of its first character in the combined text. */
  readonly start: number;
  /** The index after its last. */
  readonly end: number;
  /** The probability, under the forest's distribution, of this word at this place. */
  readonly posterior: number;
  /** The system that it was copied from. */
  readonly system: number;
  /** All the systems that have this word at this place. */
  readonly systems: readonly number[];
}

/** @internal A word of an output, and its place among the combined words if it is one of them. */
export interface AlignedWord {
  readonly start: number;
  readonly end: number;
  readonly place: number | undefined;
}

/**
 * CoBLEU needs a sharp distribution, under which nearly every word would look sure. At this scale,
 * a vote of two to one on a word gives it odds of about five to one.
 */
const POSTERIOR_SCALE = 0.15;
const UNTRAINED: CombinationWeights = { matches: {}, forest: UNTRAINED_WEIGHTS };

/** The nodes of the word graph on a forest's best path, after START. */
function bestNodes(
  { forest, nodes }: { readonly forest: Forest; readonly nodes: Int32Array },
  weights: Weights,
): number[] {
  return bestDerivation(forest, weights).edges.slice(0, -1).map((edge) => nodes[edge]).reverse();
}

/** One input's outputs, combined. Make one with `combine`. A notebook shows where it came from. */
export class Combination {
  /** The best splice of the outputs, as raw text. */
  readonly text: string;
  /** The outputs as they were given. */
  readonly outputs: readonly string[];
  /** A name for each output. */
  readonly names: readonly string[];
  /** The likeliest outputs and their splices, in the words that `combinationWords` gives. */
  readonly forest: Forest;
  /** The weights of the forest's features, under which `text` is its best derivation. */
  readonly weights: Weights;
  readonly #analysis: Analysis;
  readonly #nodes: Int32Array;
  readonly #path: readonly number[];
  readonly #spelling: Spelling;
  #words: readonly CombinedWord[] | undefined;

  /** @internal */
  constructor(outputs: readonly string[], options: CombineOptions) {
    const { weights: { systems, matches, forest: weights } = UNTRAINED, logProbs } = options;
    this.#analysis = analyse(outputs, { systems, logProbs });
    const { unscored, features } = this.#analysis;
    const built = forestOf({ ...unscored, probabilities: features.probabilities(matches) });
    this.forest = built.forest;
    this.weights = scaleWeights(weights, POSTERIOR_SCALE);
    this.#nodes = built.nodes;
    this.#path = bestNodes(built, this.weights);
    this.#spelling = spellPath(this.#analysis, this.#path);
    this.text = this.#spelling.text;
    this.outputs = [...outputs];
    this.names = options.names ?? outputs.map((_, i) => systems?.[i].name ?? `system ${i}`);
  }

  /** Each word of the text, with where it came from and how sure it is. */
  get words(): readonly CombinedWord[] {
    return this.#words ??= this.#describeWords();
  }

  /**
   * The raw text of any translation in the forest, such as another decision rule chooses.
   *
   * ```ts
   * import assert from "node:assert/strict";
   * const combination = combine(["Yes, please!", "Yes, thanks!"]);
   * assert.equal(combination.spell("Yes , thanks !"), "Yes, thanks!");
   * ```
   */
  spell(translation: string): string {
    check(typeof translation === "string", "a translation as a string", translation);
    return spellPath(this.#analysis, findPath(this.#analysis, splitWords(translation))).text;
  }

  /** The text and its words, as `combine apply --json` prints them. */
  toJSON(): { text: string; words: readonly CombinedWord[] } {
    return { text: this.text, words: this.words };
  }

  /** @internal Each output's words, or undefined for an output that was left out. */
  alignedOutputs(): (AlignedWord[] | undefined)[] {
    const { votes: { voters }, columns, graph } = this.#analysis;
    const places = new Map(this.#path.map((node, place) => [graph.columns[node], place]));
    const aligned = this.outputs.map((): AlignedWord[] | undefined => undefined);
    voters.forEach(({ system, starts, ends }, voter) => {
      aligned[system] = starts.map((start, i) => (
        { start, end: ends[i], place: places.get(columns.paths[voter][i]) }
      ));
    });
    return aligned;
  }

  #describeWords(): CombinedWord[] {
    const { votes: { voters }, columns, graph } = this.#analysis;
    const posteriors = new Float64Array(columns.positions.length);
    distribution(this.forest, this.weights).edgePosteriors().forEach((posterior, edge) => {
      const column = graph.columns[this.#nodes[edge]];
      if (column >= 0) posteriors[column] += posterior;
    });
    const holders = columns.positions.map((): number[] => []);
    columns.paths.forEach((path, voter) =>
      path.forEach((column) => holders[column].push(voters[voter].system))
    );
    return this.#spelling.words.map(({ start, end, voter }, i) => {
      const column = graph.columns[this.#path[i]];
      return {
        text: this.text.slice(start, end),
        start,
        end,
        posterior: Math.min(1, posteriors[column]),
        system: voters[voter].system,
        systems: holders[column].sort((a, b) => a - b),
      };
    });
  }
}

/**
 * Splices several translations of one input into the text that they most agree on. Each piece is
 * copied as its system wrote it. An output that is empty, cut short or unrelated is left out.
 *
 * ```ts
 * import assert from "node:assert/strict";
 * const { text } = combine([
 *   "The old cat sat on a rug.",
 *   "An aged cat sat on the mat.",
 *   "The old cat lay upon the mat.",
 * ]);
 * assert.equal(text, "The old cat sat on the mat.");
 * ```
 */
export function combine(outputs: readonly string[], options: CombineOptions = {}): Combination {
  checkOptions("combine", options, { weights: true, logProbs: true, names: true });
  check(options instanceof Object, "options as { weights, logProbs, names }", options);
  checkStrings(outputs, "the outputs of one input");
  check(outputs.length > 0, "at least one output", outputs);
  const { weights = UNTRAINED, logProbs, names = outputs } = options;
  checkCombinationWeights(weights);
  checkSystemCount(weights, outputs.length);
  if (logProbs !== undefined) checkLogProbs(logProbs, outputs.length, "logProbs");
  checkStrings(names, "names");
  check(names.length === outputs.length, `${outputs.length} names, one for each output`, names);
  return new Combination(outputs, options);
}
