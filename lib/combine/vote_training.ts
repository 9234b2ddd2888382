// The systems' votes: the weights, none below 0, whose sum over the systems that have an n-gram
// best predicts that a reference has it. Systems that copy each other come to share one vote.
import { dot } from "../base/vector.ts";
import { BLEU_ORDER } from "../metric/bleu.ts";
import { NgramIndex } from "../text/ngram_index.ts";
import { splitOutput } from "./words.ts";

interface Line {
  readonly outputs: readonly string[];
  readonly references: readonly string[];
}

/** So few numbers need no more lines than this. */
const MOST_LINES = 400;
/** The votes are drawn together as if by this many n-grams of each system. */
const PENALTY = 300;
/** Least squares gives many systems no vote, but they still show which words are usual. */
const EVEN_PART = 0.5;
const SWEEPS = 200;

/** The normal equations: how many n-grams each two systems share, and each with the references. */
function countShared(lines: readonly Line[]): { shared: Float64Array[]; right: Float64Array } {
  const right = new Float64Array(lines[0].outputs.length);
  const shared = Array.from(right, () => new Float64Array(right.length));
  for (const { outputs, references } of lines) {
    const index = new NgramIndex();
    const ngramsOf = (text: string): number[] =>
      index.internSentence(splitOutput(text).words, BLEU_ORDER);
    references.forEach(ngramsOf);
    const rightCount = index.size;
    const holders: number[][] = [];
    outputs.forEach((text, system) => {
      for (const id of ngramsOf(text)) {
        if ((holders[id] ??= []).at(-1) === system) continue;
        if (id < rightCount) right[system]++;
        for (const other of holders[id]) shared[other][system] = ++shared[system][other];
        shared[system][system]++;
        holders[id].push(system);
      }
    });
  }
  return { shared, right };
}

/** A vote for each system, of which the greatest is 1. It is found by coordinate descent. */
export function trainVotes(lines: readonly Line[]): number[] {
  const stride = Math.ceil(lines.length / MOST_LINES);
  const { shared, right } = countShared(lines.filter((_, i) => i % stride === 0));
  const votes = new Float64Array(right.length);
  const mean = (): number => votes.reduce((sum, vote) => sum + vote) / votes.length;
  for (let sweep = 0; sweep < SWEEPS; sweep++) {
    shared.forEach((row, system) => {
      const slope = right[system] - dot(row, votes) - PENALTY * (votes[system] - mean());
      votes[system] = Math.max(0, votes[system] + slope / (row[system] + PENALTY));
    });
  }
  const precisions = right.map((count, system) => count / (shared[system][system] || 1));
  const scale = EVEN_PART * mean() / (Math.max(...precisions) || 1);
  const blended = Array.from(votes, (vote, system) => vote + scale * precisions[system]);
  const greatest = Math.max(...blended);
  return blended.map((vote) => greatest > 0 ? vote / greatest : 1);
}
