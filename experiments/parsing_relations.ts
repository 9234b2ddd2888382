// Names each arc's relation once the tree is known, so that features can read a word's children and
// siblings (McDonald, Lerman and Pereira 2006).
import { groupBy } from "../lib/base/group.ts";
import type { RunOptions } from "../lib/base/run.ts";
import type { Example } from "../lib/model/example.ts";
import { exampleSet } from "../lib/model/example_set.ts";
import { labelFeatures } from "../lib/model/label_features.ts";
import { likelihood } from "../lib/objective/example_objectives.ts";
import { withL2 } from "../lib/objective/l2.ts";
import { linearChain } from "../lib/structure/linear_chain.ts";
import { optimize } from "../lib/train/optimize.ts";
import { agreement, morphologyOf, slotsOf } from "./parsing_slots.ts";
import type { TaggedSentence } from "./treebank_task.ts";

const STRENGTH = 0.1;
const MAX_STEPS = 60;

/** What a template reads of the head, and of the dependent. */
const TEMPLATES = [
  ...["/t", "/fine", "/full", "/w", "/lemma", "/t end", "/t marker", "/t-1 t", "/t t+1"],
  ...["t/", "t/t", "t/fine", "fine/fine", "full/fine", "lemma/t", "lemma/fine", "t/lemma"],
  "lemma/lemma",
].map((template) => template.split("/").map((side) => side.split(" ").filter(Boolean)));

/** Gives the relations of sentences that have heads. */
type RelationNamer = (sentences: readonly TaggedSentence[]) => string[][];

function attributesOf(sentence: TaggedSentence): (i: number) => string[] {
  const heads = sentence.heads!;
  const [slots, morphology] = [slotsOf(sentence), morphologyOf(sentence)];
  const { t, fine, lemma } = slots;
  const childrenOf = groupBy(heads.map((_, i) => i + 1), (word) => heads[word - 1]);
  return (i) => {
    const [word, head] = [i + 1, heads[i]];
    const pair = `${t[head]} ${head < word ? "→" : "←"} ${t[word]}`;
    const children = childrenOf.get(word) ?? [];
    const siblings = childrenOf.get(head)!.filter((other) => other !== word);
    return [
      ...new Set([
        ...TEMPLATES.map(([ofHead, ofWord], template) =>
          [
            template,
            ...ofHead.map((slot) => slots[slot][head]),
            ...ofWord.map((slot) => slots[slot][word]),
          ].join(" ")
        ),
        `${pair} length ${Math.min(4, Math.abs(head - word))}`,
        `${pair} under ${t[heads[head - 1]]}`,
        `${pair} children ${Math.min(2, children.length)}`,
        `${fine[head]} ${head < word ? "→" : "←"} ${fine[word]}`,
        ...agreement(morphology[head], morphology[word]).map((match) => `${pair} ${match}`),
        ...[...morphology[word]].map((value) => `${t[word]} has ${value}`),
        ...[...morphology[head]].map((value) => `${fine[word]} head has ${value}`),
        ...children.flatMap((child) => [
          `${t[head]} ${t[word]} child ${child < word} ${fine[child]}`,
          `${t[word]} child ${lemma[child]}`,
        ]),
        ...siblings.map((other) =>
          `${t[head]} ${fine[word]} sibling ${other < word} ${fine[other]}`
        ),
      ]),
    ];
  };
}

export async function trainRelations(
  train: readonly TaggedSentence[],
  options: RunOptions,
): Promise<RelationNamer> {
  const labels = [...new Set(train.flatMap(({ relations }) => relations!))];
  const input = (sentence: TaggedSentence): Example<readonly number[]> => ({
    shape: linearChain({ length: sentence.words.length, states: labels.length }),
    features: { emission: { attributes: attributesOf(sentence), labels } },
  });
  const examples = train.map((sentence) => ({
    ...input(sentence),
    label: sentence.relations!.map((relation) => labels.indexOf(relation)),
  }));
  const featureNames = labelFeatures(examples);
  const loss = withL2(likelihood(exampleSet(examples, { featureNames })), { strength: STRENGTH });
  const { weights } = await optimize(loss, { ...options, maxSteps: MAX_STEPS });
  return (sentences) =>
    exampleSet(sentences.map(input), { featureNames })
      .map(weights, (p) => p.best().value.map((label) => labels[label]));
}
