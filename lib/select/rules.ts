import { check, checkChoice, checkInteger } from "../base/check.ts";
import { type Names, pick } from "../base/options.ts";
import { Forest, type ForestArrays } from "../forest/forest.ts";
import { bestDerivation } from "../forest/k_best.ts";
import type { Weights } from "../forest/weights.ts";
import { type LinearBleuOptions, matchGains } from "../metric/linear_bleu.ts";
import type { Job } from "../parallel/job.ts";
import { BestStrings } from "./best_strings.ts";
import { consensusAmong, type ConsensusOptions } from "./consensus.ts";
import { forestMbr } from "./forest_mbr.ts";
import { listMbr } from "./list_mbr.ts";
import { DECISION_RULES, type DecisionRule } from "./rule_names.ts";
import { checkUtility, type Utility } from "./utility.ts";
import { checkVariational, variational, type VariationalOptions } from "./variational.ts";

export { DECISION_RULES, type DecisionRule };

/** A decision rule and its settings. Each rule reads only its own. */
export interface RuleOptions extends ConsensusOptions, LinearBleuOptions, VariationalOptions {
  /** The default is "viterbi" in `translate`, and "consensus" in `chooseScale`. */
  readonly rule?: DecisionRule;
  /** How many strings are candidates: 1,000 for "consensus" and 200 for "kbest-mbr" by default. */
  readonly k?: number;
  /** For "kbest-mbr". The default is "bleu". A function is called on the calling thread. */
  readonly utility?: Utility;
}

export const DECISION_OPTIONS: Names<RuleOptions> = {
  ...{ rule: true, k: true, maxEdges: true, utility: true, precisions: true },
  ...{ ngramWeights: true, viterbiWeight: true, wordBonus: true },
};

/** A rule, as plain data but for a user's utility, and the scales to apply it at. */
export interface RuleRequest extends RuleOptions {
  readonly rule: DecisionRule;
  readonly scales: readonly number[];
}

interface RuleRequests {
  readonly weights: Weights;
  readonly requests: readonly RuleRequest[];
}

const RULES: Record<DecisionRule, (candidates: BestStrings, request: RuleRequest) => string[]> = {
  "viterbi": ({ forest, weights }, { scales }) =>
    new Array(scales.length).fill(bestDerivation(forest, weights).text),
  "consensus": (candidates, request) =>
    request.scales.map(consensusAmong(candidates, request)).map(({ text }) => text),
  "kbest-mbr": (candidates, request) => listMbr(candidates, request.scales, request),
  "forest-mbr": ({ forest, weights }, request) =>
    request.scales.map(forestMbr(forest, weights, request)),
  "variational": ({ forest, weights }, request) =>
    request.scales.map(variational(forest, weights, request)),
};

/** Checks a rule's settings, and parts them from any other options that they came with. */
export function requestFor(
  options: RuleOptions,
  rule: DecisionRule,
  scales: number[],
): RuleRequest {
  checkChoice(rule, "rule", DECISION_RULES);
  for (const scale of scales) check(Number.isFinite(scale) && scale > 0, "a scale above 0", scale);
  checkInteger(options.k ?? 1, "k", 1);
  checkUtility(options.utility ?? "bleu");
  matchGains(options);
  checkVariational(options);
  return { ...pick(options, DECISION_OPTIONS), rule, scales };
}

/** A forest's translation under each request, at each of its scales. */
export function applyRules(forest: Forest, { weights, requests }: RuleRequests): string[][] {
  const candidates = new BestStrings(forest, weights);
  return requests.map((request) => RULES[request.rule](candidates, request));
}

export const rulesJob: Job<RuleRequests, ForestArrays, string[][]> = {
  module: import.meta.url,
  name: "rulesJob",
  start: (requests) => (arrays) => applyRules(new Forest(arrays), requests),
};
