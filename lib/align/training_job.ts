import { IntList } from "../base/lists.ts";
import type { Job } from "../parallel/job.ts";
import { type AlignmentModel, updateLexicon } from "./model.ts";
import { PairAligner, type Stage } from "./pair_aligner.ts";
import type { IndexRange } from "./side.ts";
import { growDiagFinalAnd } from "./symmetrize.ts";

/** An E-step or the decoding of a run of sentence pairs, or the M-step of a run of source words. */
export interface EmStep extends IndexRange {
  readonly kind: Stage | "decode" | "update";
}

/** The links of a run of sentence pairs, and how many of them each pair has. */
export interface RunLinks {
  readonly linkCounts: Int32Array;
  readonly links: Int32Array;
}

/** One job for every kind of task, so that its workers start and warm up only once. */
export const trainingJob: Job<AlignmentModel, EmStep, RunLinks | undefined> = {
  module: import.meta.url,
  name: "trainingJob",
  start(model) {
    const aligner = new PairAligner(model);

    function count({ start, end }: IndexRange, stage: Stage): void {
      // There are as many tallies as threads, so one is always free.
      let taken = 0;
      while (Atomics.exchange(model.isTaken, taken, 1) === 1) {
        taken = (taken + 1) % model.tallies.length;
      }
      for (let pair = start; pair < end; pair++) {
        if (aligner.infer(pair, stage)) aligner.count(model.tallies[taken], stage);
      }
      Atomics.store(model.isTaken, taken, 0);
    }

    function decode({ start, end }: IndexRange): RunLinks {
      const links = new IntList();
      const linkCounts = new Int32Array(end - start).map((_, offset) => {
        const before = links.length;
        if (aligner.infer(start + offset, "hmm")) growDiagFinalAnd(aligner.partners(), links);
        return links.length - before;
      });
      return { linkCounts, links: links.view().slice() };
    }

    return (task) => {
      if (task.kind === "decode") return decode(task);
      if (task.kind === "update") updateLexicon(model, task);
      else count(task, task.kind);
    };
  },
};
