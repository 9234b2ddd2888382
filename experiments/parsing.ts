// A first-order dependency parser on gold tags and morphology, trained by three objectives.
import { pick } from "../lib/base/options.ts";
import { RUN_OPTIONS, type RunOptions, titled } from "../lib/base/run.ts";
import { blockOf } from "../lib/corpus/treebank.ts";
import type { Weights } from "../lib/forest/weights.ts";
import { conlluLines } from "../lib/format/text/conllu.ts";
import type { Example } from "../lib/model/example.ts";
import { type ExampleSet, exampleSet } from "../lib/model/example_set.ts";
import { expectedCost, likelihood, softmaxMargin } from "../lib/objective/example_objectives.ts";
import { withL2 } from "../lib/objective/l2.ts";
import type { Objective } from "../lib/objective/objective.ts";
import { optimize } from "../lib/train/optimize.ts";
import { projectiveTree } from "../lib/structure/projective_tree.ts";
import type { Shape } from "../lib/structure/shape.ts";
import { spanningTree } from "../lib/structure/spanning_tree.ts";
import { ArcFeatures } from "./parsing_features.ts";
import { trainRelations } from "./parsing_relations.ts";
import type { Report, Result } from "./result.ts";
import {
  checkArguments,
  type TaggedSentence,
  type TaggedTreebank,
  type TreebankRunOptions,
  TreebankTask,
} from "./treebank_task.ts";

// These were chosen on the dev sets.
const LIKELIHOOD = { strength: 1, maxSteps: 60 };
const SOFTMAX_MARGIN = { strength: 1, maxSteps: 60, margin: 3 };
const RISK = { strength: 1, maxSteps: 30 };

const KINDS = { "non-projective": spanningTree, "projective": projectiveTree };
type Kind = keyof typeof KINDS;
type Heads = readonly number[];
/** The held-out sentences with the parser's heads and relations. */
type Parsed = Record<"dev" | "test", TaggedSentence[]>;

/** One scheme, scored without relations and, if the treebank has them, with. */
interface Scores {
  readonly unlabelled: Result[];
  readonly labelled: Result[];
}

/** The tree of this kind that has the most of these arcs, which is the tree itself if it can be. */
function nearestTree(shape: Shape<"arc", Heads>, heads: Heads): Heads {
  const size = heads.length + 1;
  const arc = new Float64Array(size * size);
  heads.forEach((head, i) => arc[head * size + i + 1] = 1);
  return shape.distribution({ arc }).best().value;
}

interface Examples {
  readonly kind: Kind;
  readonly train: ExampleSet<Heads>;
  /** Dev and test as one set, without their trees. */
  readonly heldOut: ExampleSet<Heads>;
}

function examplesOf(
  { train, dev, test }: TaggedTreebank,
  features: ArcFeatures,
  kind: Kind,
): Examples {
  function* examples(): Generator<Example<Heads>> {
    for (const [i, sentence] of [...train, ...dev, ...test].entries()) {
      const shape = KINDS[kind]({ length: sentence.words.length });
      const label = i < train.length ? nearestTree(shape, sentence.heads!) : undefined;
      yield { shape, features: { arc: features.of(sentence) }, label };
    }
  }
  const all = exampleSet(examples(), { featureNames: features.names });
  return {
    kind,
    train: all.filter((i) => i < train.length),
    heldOut: all.filter((i) => i >= train.length),
  };
}

/** As in the CoNLL 2018 evaluation, a relation's subtype does not count. */
function labelledArcs({ heads, relations }: TaggedSentence): string[] {
  return heads!.map((head, i) => `${head}:${encodeURIComponent(relations![i].split(":")[0])}`);
}

function hasRelations({ words, relations }: TaggedSentence): boolean {
  return relations?.length === words.length && relations.some((relation) => relation !== "_");
}

/** The files of dev and test with the parser's trees in them, where they came from files. */
function conlluFiles(treebank: TaggedTreebank, parsed: Parsed): Record<string, string[]> {
  const parts = (["dev", "test"] as const).filter((part) => treebank[part].every(blockOf));
  return Object.fromEntries(parts.map((part) => [
    `${part}.conllu`,
    parsed[part].flatMap(({ heads, relations }, i) => {
      const block = blockOf(treebank[part][i])!;
      const unnamed = block.columns.includes("DEPREL") ? heads!.map(() => "_") : undefined;
      return conlluLines(block, { heads, relations: relations ?? unnamed });
    }),
  ]));
}

/**
 * Trains a first-order parser on gold tags and morphology by likelihood, softmax-margin and risk,
 * and gives their attachment scores in that order. Its trees are projective or not, whichever does
 * better on dev under likelihood. A last result is likelihood with the other kind of tree.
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
  const runOptions = (title: string): RunOptions => titled(pick(options, RUN_OPTIONS), title);
  const uas = new TreebankTask("parsing", treebank, ({ heads }) => heads!);
  const las = new TreebankTask("parsing", treebank, labelledArcs);
  const sentences = [...treebank.dev, ...treebank.test];
  const nameRelations = [...treebank.train, ...sentences].every(hasRelations)
    ? await trainRelations(treebank.train, runOptions("Relations"))
    : undefined;
  const features = new ArcFeatures(treebank.train);
  let examples = examplesOf(treebank, features, "projective");

  async function learn(
    scheme: string,
    loss: Objective,
    { strength, maxSteps }: typeof LIKELIHOOD,
    weights?: Weights,
  ): Promise<Scores> {
    const run = runOptions(`${scheme}, ${examples.kind}`);
    const trained = await optimize(withL2(loss, { strength }), { ...run, maxSteps, weights });
    const trees = examples.heldOut
      .map(trained.weights, (p, i) => ({ ...sentences[i], heads: p.best().value }));
    const relations = nameRelations?.(trees);
    const all = trees.map((tree, i) => ({ ...tree, relations: relations?.[i] }));
    const parsed = { dev: all.splice(0, treebank.dev.length), test: all };
    function scored(task: TreebankTask): Result {
      const lineOf = (sentence: TaggedSentence): string => task.answersOf(sentence).join(" ");
      return task.result(scheme, trained, {
        dev: parsed.dev.map(lineOf),
        test: parsed.test.map(lineOf),
      });
    }
    const unlabelled = [{ ...scored(uas), files: conlluFiles(treebank, parsed) }];
    return { unlabelled, labelled: relations ? [scored(las)] : [] };
  }

  const projective = await learn("Likelihood", likelihood(examples.train), LIKELIHOOD);
  examples = examplesOf(treebank, features, "non-projective");
  const crossing = await learn("Likelihood", likelihood(examples.train), LIKELIHOOD);
  const isProjective = projective.unlabelled[0].dev > crossing.unlabelled[0].dev;
  // A large treebank's examples take gigabytes, so only one kind's are kept at a time.
  if (isProjective) examples = examplesOf(treebank, features, "projective");
  const [plain, other] = isProjective ? [projective, crossing] : [crossing, projective];
  const scheme = `${isProjective ? "Non-projective" : "Projective"} likelihood`;
  const renamed = (runs: Result[]): Result[] => runs.map((result) => ({ ...result, scheme }));
  const { margin } = SOFTMAX_MARGIN;
  const schemes = [
    plain,
    await learn("Softmax-margin", softmaxMargin(examples.train, { margin }), SOFTMAX_MARGIN),
    await learn("Risk", expectedCost(examples.train), RISK, plain.unlabelled[0].weights),
    { unlabelled: renamed(other.unlabelled), labelled: renamed(other.labelled) },
  ];
  const rows = (key: keyof Scores): [Result[], Result[]][] =>
    schemes.map((scores) => [scores[key], plain[key]]);
  const tables = {
    [`parsing-${treebank.name}`]: uas.comparison("Parsing, UAS", rows("unlabelled"), [
      `Except in the last row, trees are ${examples.kind}, which did better on dev.`,
      `There are ${features.names.length} weights. Tags and morphology are gold, and punctuation is counted.`,
      "The loss is the number of wrong heads. Risk starts from the weights of likelihood.",
    ]),
    ...nameRelations && {
      [`parsing-las-${treebank.name}`]: las.comparison("Parsing, LAS", rows("labelled"), [
        "A second model names the relations in each tree. Their subtypes are not counted.",
      ]),
    },
  };
  const report = { tables, figures: {}, results: schemes.flatMap(({ unlabelled }) => unlabelled) };
  options.onReport?.(report);
  return report;
}
