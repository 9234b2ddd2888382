// `combine` on a stream of inputs.
import { located } from "../base/errors.ts";
import type { Job } from "../parallel/job.ts";
import type { SampleSet } from "../select/sample_job.ts";
import { combine, type CombinedWord } from "./combination.ts";
import type { CombinationWeights } from "./weights.ts";

interface Settings {
  readonly weights?: CombinationWeights;
  readonly withWords?: boolean;
}

interface CombinedLine {
  readonly id?: string;
  readonly text: string;
  readonly words?: readonly CombinedWord[];
}

export const combineJob: Job<Settings, SampleSet, CombinedLine> = {
  module: import.meta.url,
  name: "combineJob",
  start: ({ weights, withWords }) => ({ id, place, samples, logProbs }) => {
    try {
      const combination = combine(samples, { weights, logProbs });
      return { id, text: combination.text, words: withWords ? combination.words : undefined };
    } catch (error) {
      throw located(error, place);
    }
  },
};
