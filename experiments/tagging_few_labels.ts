// Two uses that Li and Eisner name for entropy and its gradient, both for when labels are scarce.
import { seededRandom, shuffled } from "../lib/base/random.ts";
import { type RunOptions, titled } from "../lib/base/run.ts";
import { conditionalEntropy, likelihood } from "../lib/objective/example_objectives.ts";
import { addObjectives, scaleObjective } from "../lib/objective/compose.ts";
import type { Tagger } from "../lib/tagger/tagger.ts";
import { optimize } from "../lib/train/optimize.ts";
import type { Result } from "./result.ts";
import { tagHeldOut, trainingSetOf, withPenalty } from "./tagging_model.ts";
import type { TaggedSentence, TreebankTask } from "./treebank_task.ts";

/** In percent of the training words. */
const FEW = 5;
export const BUDGETS = [1, 2, 3, 5, 10];
export const ENTROPY_FACTORS = [0.003, 0.01, 0.03];
const MOST_STEPS = 200;
const MOST_ENTROPY_STEPS = 25;

type Sentences = readonly TaggedSentence[];

interface Setting {
  readonly task: TreebankTask;
  readonly seed: number;
  readonly run: RunOptions;
}

/** The first sentences that together have some percentage of all the words, and the others. */
function cut(sentences: Sentences, percent: number): [Sentences, Sentences] {
  let wanted = percent / 100 * sentences.reduce((sum, { words }) => sum + words.length, 0);
  const count = 1 + sentences.findIndex(({ words }) => (wanted -= words.length) <= 0);
  return [sentences.slice(0, count), sentences.slice(count)];
}

async function learnFrom(
  labelled: Sentences,
  scheme: string,
  { task, seed, run }: Setting,
): Promise<{ tagger: Tagger; result: Result }> {
  const set = trainingSetOf(labelled);
  const trained = await optimize(withPenalty(likelihood(set.examples)), {
    ...titled(run, scheme),
    maxSteps: MOST_STEPS,
  });
  const tagger = set.tagger(trained.weights);
  return { tagger, result: task.result(scheme, trained, tagHeldOut(task.treebank, tagger), seed) };
}

/** The tagger on few labels, and then with the others' entropy at the factor that is best on dev. */
export async function regulariseEntropy(
  setting: Setting,
): Promise<{ plain: Result; regularised: Result; factor: number }> {
  const { task, seed, run } = setting;
  const [labelled, others] = cut(shuffled(task.treebank.train, seededRandom(seed)), FEW);
  const { tagger, result: plain } = await learnFrom(labelled, `${FEW}% of the labels`, setting);
  // The guesses only add features, so that the tagger can learn words that no label has.
  const guessed = others.map(({ words }) => ({ words, tags: tagger.tag(words) }));
  const set = trainingSetOf([...labelled, ...guessed]);
  const loss = likelihood(set.examples.filter((i) => i < labelled.length));
  const entropy = conditionalEntropy(set.examples.filter((i) => i >= labelled.length));
  const scheme = `${plain.scheme} with entropy regularisation`;
  const tried = [];
  for (const factor of ENTROPY_FACTORS) {
    const trained = await optimize(
      withPenalty(addObjectives([loss, scaleObjective(entropy, factor)])),
      {
        ...titled(run, `Entropy × ${factor}`),
        weights: plain.weights,
        maxSteps: MOST_ENTROPY_STEPS,
      },
    );
    const tags = tagHeldOut(task.treebank, set.tagger(trained.weights));
    const regularised = task.result(scheme, trained, tags, seed);
    tried.push({ plain, regularised, factor });
  }
  return tried.reduce((best, next) => next.regularised.dev > best.regularised.dev ? next : best);
}

/** Labels are paid for by the word, so sentences are ranked by their entropy for each word. */
function leastSureFirst(sentences: Sentences, tagger: Tagger): Sentences {
  const doubts = sentences.map(({ words }) => tagger.distribution(words).entropy() / words.length);
  return [...sentences.keys()].sort((a, b) => doubts[b] - doubts[a]).map((i) => sentences[i]);
}

/** A result for each budget. Both ways of choosing start from the same random sentences. */
export async function chooseLabels(by: "random" | "entropy", setting: Setting): Promise<Result[]> {
  let queue: Sentences = shuffled(setting.task.treebank.train, seededRandom(setting.seed));
  const results: Result[] = [];
  for (const budget of BUDGETS) {
    const [labelled, others] = cut(queue, budget);
    const scheme = `${budget}% chosen ${by === "random" ? "at random" : "by entropy"}`;
    const { tagger, result } = await learnFrom(labelled, scheme, setting);
    if (results.push(result) < BUDGETS.length && by === "entropy") {
      queue = [...labelled, ...leastSureFirst(others, tagger)];
    }
  }
  return results;
}
