import { check } from "../base/check.ts";
import { type Names, pick, warnOfOptions } from "../base/options.ts";
import { RUN_OPTIONS, type RunOptions } from "../base/run.ts";
import { checkForest, type Forest } from "../forest/forest.ts";
import { largestWeight, type Weights, weightsNeeded } from "../forest/weights.ts";
import {
  bleuFromStatistics,
  BleuReferences,
  checkReferences,
  STATISTICS,
  sumStatistics,
} from "../metric/bleu.ts";
import { splitAtWhiteSpace } from "../metric/tokenize.ts";
import type { TrainingData } from "../forest/training_data.ts";
import { runJob } from "../parallel/pool.ts";
import {
  applyRules,
  DECISION_OPTIONS,
  requestFor,
  type RuleOptions,
  type RuleRequest,
  rulesJob,
} from "./rules.ts";
import { highest } from "./scores.ts";

export { DECISION_RULES, type DecisionRule } from "./rules.ts";

/** Options of `translate` and `chooseScale`. */
export interface SelectOptions extends RuleOptions, RunOptions {
  /** Their norm matters to every rule but Viterbi's: see `chooseScale`. */
  readonly weights: Weights;
}

/** A decision rule at one scale. */
export interface ScaledRule extends RuleOptions {
  /** γ, which multiplies the weights. The default is 1. */
  readonly scale?: number;
}

/** Options of `translateEach` and `chooseScales`. */
export interface SeveralRules<Rule> extends RunOptions {
  /** The same for every rule. */
  readonly weights: Weights;
  /** Such as `[{ rule: "consensus" }, { rule: "kbest-mbr", utility: "chrf" }]`. */
  readonly rules: readonly Rule[];
}

const SHARED = { ...RUN_OPTIONS, weights: true } as const;
const SCALED_RULE = { ...DECISION_OPTIONS, scale: true } as const;

function checkRules(
  caller: string,
  options: SeveralRules<RuleOptions>,
  known: Names<RuleOptions>,
): void {
  warnOfOptions(caller, options, { ...SHARED, rules: true });
  check(Array.isArray(options?.rules), "rules as an array", options?.rules);
  for (const rule of options.rules) {
    check(rule instanceof Object, "a rule as { rule, … }", rule);
    warnOfOptions(`a rule of ${caller}`, rule, known);
  }
}

function checkedWeights(forests: readonly Forest[], weights: Weights): Weights {
  check(Array.isArray(forests), "forests as an array", forests);
  forests.forEach(checkForest);
  return weightsNeeded(weights, forests);
}

function atItsScale(options: ScaledRule): RuleRequest {
  const { rule = "viterbi", scale = 1 } = options;
  return requestFor(options, rule, [scale]);
}

/**
 * One forest's translation, chosen on the calling thread.
 *
 * ```ts
 * import assert from "node:assert/strict";
 * import { ForestBuilder } from "../forest/mod.ts";
 * const forest = new ForestBuilder().edge("S", { target: "yes" }).build();
 * assert.equal(translateForest(forest, { weights: {}, rule: "consensus" }), "yes");
 * ```
 */
export function translateForest(
  forest: Forest,
  options: ScaledRule & Pick<SelectOptions, "weights">,
): string {
  warnOfOptions("translateForest", options, { ...SCALED_RULE, weights: true });
  const weights = checkedWeights([forest], options?.weights);
  return applyRules(forest, { weights, requests: [atItsScale(options)] })[0][0];
}

/** For each forest, its translation under each request at each scale. */
async function decide(
  forests: readonly Forest[],
  requests: readonly RuleRequest[],
  options: SeveralRules<RuleOptions>,
): Promise<string[][][]> {
  const context = { weights: options.weights, requests };
  // Workers would take longer to start than these take.
  if (requests.every(({ rule }) => rule === "viterbi")) {
    return forests.map((forest) => applyRules(forest, context));
  }
  const holdsFunction = requests.some(({ utility }) => typeof utility === "function");
  return await runJob(rulesJob, {
    ...pick(options, RUN_OPTIONS),
    threads: holdsFunction ? 1 : options.threads,
    task: "Choosing translations",
    context,
    inputs: forests.map(({ arrays }) => arrays),
  });
}

/**
 * The translations under each of several rules, which share each forest's k-best search.
 *
 * ```ts
 * import assert from "node:assert/strict";
 * import { ForestBuilder } from "../forest/mod.ts";
 * const forests = [new ForestBuilder().edge("S", { target: "yes" }).build()];
 * assert.deepEqual(await translateEach(forests, { weights: {}, rules: [{}] }), [["yes"]]);
 * ```
 */
export async function translateEach(
  forests: readonly Forest[],
  options: SeveralRules<ScaledRule>,
): Promise<string[][]> {
  checkRules("translateEach", options, SCALED_RULE);
  const weights = checkedWeights(forests, options.weights);
  const requests = options.rules.map(atItsScale);
  const choices = await decide(forests, requests, { ...options, weights });
  return requests.map((_, rule) => choices.map((texts) => texts[rule][0]));
}

/**
 * A translation from each forest, by Viterbi decoding unless `rule` says otherwise.
 *
 * ```ts
 * import assert from "node:assert/strict";
 * import { ForestBuilder } from "../forest/mod.ts";
 * const forests = [new ForestBuilder().edge("S", { target: "yes" }).build()];
 * assert.deepEqual(await translate(forests, { weights: {} }), ["yes"]);
 * ```
 */
export async function translate(
  forests: readonly Forest[],
  options: SelectOptions & ScaledRule,
): Promise<string[]> {
  warnOfOptions("translate", options, { ...SHARED, ...SCALED_RULE });
  const rules = [pick(options, SCALED_RULE)];
  return (await translateEach(forests, { ...pick(options, SHARED), rules }))[0];
}

/** Multiples of the scale at which the largest weight is ±1. */
const SCALE_GRID = Array.from({ length: 15 }, (_, step) => 2 ** (step / 2 - 1.5));

/**
 * `chooseScale` for several rules, which share each forest's k-best search.
 *
 * ```ts
 * import assert from "node:assert/strict";
 * import { ForestBuilder } from "../forest/mod.ts";
 * const forests = [new ForestBuilder().edge("S", { target: "yes" }).build()];
 * const dev = { forests, references: [["yes"]] };
 * assert.deepEqual(await chooseScales(dev, { weights: {}, rules: [{ rule: "viterbi" }] }), [1]);
 * ```
 */
export async function chooseScales(
  data: Required<TrainingData>,
  options: SeveralRules<RuleOptions>,
): Promise<number[]> {
  checkRules("chooseScales", options, DECISION_OPTIONS);
  const weights = checkedWeights(data?.forests, options.weights);
  checkReferences(data.references, data.forests.length);
  const largest = largestWeight(weights);
  const grid = SCALE_GRID.map((multiple) => multiple / (largest || 1));
  const requests = options.rules.map((settings) => {
    const { rule = "consensus" } = settings;
    return requestFor(settings, rule, rule === "viterbi" ? [1] : grid);
  });
  const choices = await decide(data.forests, requests, { ...options, weights });
  const references = data.references.map((list) => new BleuReferences(list.map(splitAtWhiteSpace)));
  const bleuAt = (rule: number, step: number): number => {
    const rows = choices.map((texts, i) =>
      references[i].statistics(splitAtWhiteSpace(texts[rule][step]))
    );
    return bleuFromStatistics(sumStatistics(rows, STATISTICS));
  };
  return requests.map(({ scales }, rule) =>
    scales[highest(scales.map((_, step) => bleuAt(rule, step)))]
  );
}

/**
 * The γ at which a rule, by default consensus decoding, scores best on these forests. MERT's weights
 * need one, since their norm is arbitrary: pass the result to `translate` or `scaleWeights`.
 *
 * ```ts
 * import assert from "node:assert/strict";
 * import { ForestBuilder } from "../forest/mod.ts";
 * const forests = [new ForestBuilder().edge("S", { target: "yes" }).build()];
 * assert.ok(await chooseScale({ forests, references: [["yes"]] }, { weights: {} }) > 0);
 * ```
 */
export async function chooseScale(
  data: Required<TrainingData>,
  options: SelectOptions,
): Promise<number> {
  warnOfOptions("chooseScale", options, { ...SHARED, ...DECISION_OPTIONS });
  const rules = [pick(options, DECISION_OPTIONS)];
  return (await chooseScales(data, { ...pick(options, SHARED), rules }))[0];
}
