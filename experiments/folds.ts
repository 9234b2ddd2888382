// Forests of the training text. A model that has seen a sentence finds its reference at once, and
// so teaches nothing, so each fold is decoded by a model that is trained on the others.
import type { Bitext } from "../lib/corpus/corpus.ts";
import type { TrainingData } from "../lib/objective/objective.ts";
import { alignBitext, trainHiero } from "../lib/system/train.ts";
import { Vocabulary } from "../lib/text/vocabulary.ts";
import { splitWords } from "../lib/text/words.ts";
import { type SecondStage, toSecondStage } from "./second_stage.ts";
import { hieroSettings } from "./systems.ts";
import { withTask, type Workbench } from "./workbench.ts";

export const FOLDS = 10;
/** The size of the paper's training text. Of a larger one, an even sample is decoded. */
const MOST_SENTENCES = 40_000;
/** Bounds the rules and the unpruned forests that are in memory at once. */
const BATCH = 1000;

/** The pairs of a bitext that are decoded. */
export function trainingSample({ source }: Bitext): number[] {
  const stride = Math.max(1, source.length / MOST_SENTENCES);
  return Array.from(
    { length: Math.min(source.length, MOST_SENTENCES) },
    (_, i) => Math.floor(i * stride),
  );
}

export async function* foldedForests(
  bench: Workbench,
  stage: SecondStage,
): AsyncGenerator<TrainingData> {
  const { source, target, alignments } = await alignBitext(bench.corpus.train!, bench.options);
  // Pairs with one source sentence go in one fold.
  const distinct = new Vocabulary();
  const foldOf = source.map((sentence) => distinct.intern(splitWords(sentence).join(" ")) % FOLDS);
  const sample = trainingSample({ source, target });
  for (let fold = 0; fold < Math.min(FOLDS, distinct.size); fold++) {
    const options = withTask(bench.options, `Fold ${fold + 1} of ${FOLDS}`);
    const others = (lines: readonly string[]): string[] =>
      lines.filter((_, i) => foldOf[i] !== fold);
    const decoder = await trainHiero(
      { source: others(source), target: others(target), alignments: others(alignments) },
      // The whole text has had its warnings, and these models are used once.
      { ...options, ...hieroSettings(options), cache: undefined, onWarning: () => {} },
    );
    const heldOut = sample.filter((i) => foldOf[i] === fold);
    for (let first = 0; first < heldOut.length; first += BATCH) {
      const batch = heldOut.slice(first, first + BATCH);
      const forests = await decoder.forests(batch.map((i) => source[i]), stage.baseline, options);
      yield {
        forests: await toSecondStage(forests, stage, options),
        references: batch.map((i) => [target[i]]),
      };
    }
  }
}
