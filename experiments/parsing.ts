// A first-order dependency parser on gold tags, trained by three objectives.
import { pick } from "../lib/base/options.ts";
import { RUN_OPTIONS, titled } from "../lib/base/run.ts";
import type { Weights } from "../lib/forest/weights.ts";
import { type ExampleSet, exampleSet } from "../lib/model/example_set.ts";
import { expectedCost, likelihood, softmaxMargin } from "../lib/objective/example_objectives.ts";
import { withL2 } from "../lib/objective/l2.ts";
import type { Objective } from "../lib/objective/objective.ts";
import { optimize } from "../lib/train/optimize.ts";
import { projectiveTree } from "../lib/structure/projective_tree.ts";
import { ArcFeatures } from "./parsing_features.ts";
import type { Report, Result } from "./result.ts";
import {
  checkArguments,
  type TaggedSentence,
  type TaggedTreebank,
  type TreebankRunOptions,
  TreebankTask,
} from "./treebank_task.ts";

// These were chosen on the dev set of the English Web Treebank.
const LIKELIHOOD = { strength: 1, maxSteps: 60 };
const SOFTMAX_MARGIN = { strength: 1, maxSteps: 60, margin: 3 };
const RISK = { strength: 1, maxSteps: 30 };

type Trees = ExampleSet<readonly number[]>;

/** The projective tree with one root that has the most of these arcs. */
function nearestProjective(heads: readonly number[]): readonly number[] {
  const size = heads.length + 1;
  const arc = new Float64Array(size * size);
  heads.forEach((head, i) => arc[head * size + i + 1] = 1);
  return projectiveTree({ length: heads.length }).distribution({ arc }).best().value;
}

/** Dev and test are one set, without their trees. */
export function parsingExamples(
  { train, dev, test }: TaggedTreebank,
): { train: Trees; heldOut: Trees } {
  const features = new ArcFeatures(train);
  const example = (sentence: TaggedSentence, i: number) => ({
    shape: projectiveTree({ length: sentence.words.length }),
    features: { arc: features.of(sentence) },
    label: i < train.length ? nearestProjective(sentence.heads!) : undefined,
  });
  const all = exampleSet([...train, ...dev, ...test].map(example), {
    featureNames: features.names,
  });
  return {
    train: all.filter((i) => i < train.length),
    heldOut: all.filter((i) => i >= train.length),
  };
}

/**
 * Trains a first-order parser on gold tags by likelihood, softmax-margin and risk, and gives their
 * unlabelled attachment scores in that order.
 *
 * ```ts
 * import assert from "node:assert/strict";
 * const part = [{ words: ["Cats", "purr"], tags: ["NOUN", "VERB"], heads: [2, 0] }];
 * const { results } = await parsingExperiment({ name: "pets", train: part, dev: part, test: part });
 * assert.equal(results[0].test, 100);
 * ```
 */
export async function parsingExperiment(
  treebank: TaggedTreebank,
  options: TreebankRunOptions = {},
): Promise<Report> {
  checkArguments("parsing", treebank, options);
  const task = new TreebankTask("parsing", treebank, ({ heads }) => heads!);
  const { train, heldOut } = parsingExamples(treebank);

  async function learn(
    scheme: string,
    loss: Objective,
    { strength, maxSteps }: typeof LIKELIHOOD,
    weights?: Weights,
  ): Promise<Result[]> {
    const run = titled(pick(options, RUN_OPTIONS), scheme);
    const trained = await optimize(withL2(loss, { strength }), { ...run, maxSteps, weights });
    const lines = heldOut.map(trained.weights, (p) => p.best().value.join(" "));
    return [
      task.result(scheme, trained, { dev: lines.splice(0, treebank.dev.length), test: lines }),
    ];
  }

  const plain = await learn("Likelihood", likelihood(train), LIKELIHOOD);
  const { margin } = SOFTMAX_MARGIN;
  const schemes = [
    plain,
    await learn("Softmax-margin", softmaxMargin(train, { margin }), SOFTMAX_MARGIN),
    await learn("Risk", expectedCost(train), RISK, plain[0].weights),
  ];
  const table = task.comparison("Parsing, UAS", schemes.map((runs) => [runs, plain]), [
    `There are ${train.featureNames.length} weights. Tags are gold, and punctuation is counted.`,
    "The loss is the number of wrong heads. Risk starts from the weights of likelihood.",
  ]);
  const tables = { [`parsing-${treebank.name}`]: table };
  const report = { tables, figures: {}, results: schemes.flat() };
  options.onReport?.(report);
  return report;
}
