// The outputs for one input as voters: which of them count, for how much, and for which n-grams.
import { groupByKey, type Groups } from "../base/group.ts";
import { IntList } from "../base/lists.ts";
import { BLEU_ORDER } from "../metric/bleu.ts";
import { EMPTY_NGRAM, NgramIndex } from "../text/ngram_index.ts";
import { type SplitOutput, splitOutput } from "./words.ts";

export const NO_NGRAM = -1;

/** An output that takes part. */
export interface Voter extends SplitOutput {
  /** Its place among the outputs that were given. */
  readonly system: number;
  /** The voters' weights add up to 1. */
  readonly weight: number;
  /** The n-gram of n + 1 words that ends at word i is at `BLEU_ORDER * i + n`. */
  readonly ngrams: Int32Array;
  /** The share of its n-grams that the other voters have, on average. */
  readonly agreement: number;
}

/** For each n-gram of some outputs, how they vote on it. */
interface Tally {
  /** The weight of the outputs that have it. */
  readonly shares: Float64Array;
  /** How often those outputs have it, on average. */
  readonly counts: Float64Array;
  /** Their places among the outputs. */
  readonly holders: Groups;
}

export interface Votes extends Tally {
  readonly index: NgramIndex;
  /** From the most trusted down. */
  readonly voters: readonly Voter[];
  /** The systems whose output is empty or of no use. */
  readonly absent: readonly number[];
}

type Candidate = Omit<Voter, "agreement">;

/** An output is of no use below these fractions of the usual size, and of the best agreement. */
const LEAST_SIZE = 0.55;
const LEAST_AGREEMENT = 0.4;

function ngramsOf(words: readonly string[], index: NgramIndex): Int32Array {
  const ids = words.map((word) => index.vocabulary.intern(word));
  const ngrams = new Int32Array(BLEU_ORDER * ids.length).fill(NO_NGRAM);
  for (let last = 0; last < ids.length; last++) {
    for (let n = 0, id = EMPTY_NGRAM; n < BLEU_ORDER && n <= last; n++) {
      ngrams[BLEU_ORDER * last + n] = id = index.intern(ids[last - n], id);
    }
  }
  return ngrams;
}

function tally(outputs: readonly Candidate[], size: number): Tally {
  const [shares, counts] = [new Float64Array(size), new Float64Array(size)];
  const [held, holder] = [new IntList(), new IntList()];
  const lastHolder = new Int32Array(size).fill(-1);
  outputs.forEach(({ ngrams, weight }, place) => {
    for (const id of ngrams) {
      if (id === NO_NGRAM) continue;
      counts[id] += weight;
      if (lastHolder[id] === place) continue;
      lastHolder[id] = place;
      shares[id] += weight;
      held.push(id);
      holder.push(place);
    }
  });
  for (let id = 0; id < size; id++) counts[id] = shares[id] > 0 ? counts[id] / shares[id] : 1;
  const { first, items } = groupByKey(held.view(), size);
  return { shares, counts, holders: { first, items: items.map((item) => holder.data[item]) } };
}

function normalised(outputs: readonly Candidate[]): Candidate[] {
  const total = outputs.reduce((sum, { weight }) => sum + weight, 0);
  return outputs.map((output) => ({ ...output, weight: output.weight / total }));
}

/** The greater of two, where they weigh the same. */
function weightedMedian(outputs: readonly Candidate[], values: readonly number[]): number {
  let below = 0;
  const order = [...values.keys()].sort((a, b) => values[a] - values[b]);
  return values[order.find((i) => (below += outputs[i].weight) > 0.5 + 1e-9) ?? order.at(-1)!];
}

/** Its distinct pairs of words, so that an output that runs in a loop counts as short. */
function sizeOf({ ngrams }: Candidate): number {
  const pairs = new Set<number>();
  for (let i = 1; i < ngrams.length; i += BLEU_ORDER) pairs.add(ngrams[i]);
  return pairs.size;
}

function withAgreement(outputs: readonly Candidate[], { shares }: Tally): Voter[] {
  const usualLength = weightedMedian(outputs, outputs.map(({ words }) => words.length));
  const lastReader = new Int32Array(shares.length).fill(-1);
  return outputs.map((output, place) => {
    let sum = 0;
    for (const id of output.ngrams) {
      if (id === NO_NGRAM || lastReader[id] === place) continue;
      lastReader[id] = place;
      sum += shares[id] - output.weight;
    }
    const most = BLEU_ORDER * Math.max(usualLength, output.words.length) * (1 - output.weight);
    return { ...output, agreement: most > 1e-9 ? sum / most : 1 };
  });
}

/** Without those that are cut short, and those that have little to do with the others. */
function useful(outputs: readonly Candidate[], ngramCount: number): Candidate[] {
  const voters = withAgreement(outputs, tally(outputs, ngramCount));
  const mostAgreement = voters.reduce((most, { agreement }) => Math.max(most, agreement), 0);
  const related = normalised(
    voters.filter(({ agreement, weight }) =>
      agreement >= LEAST_AGREEMENT * mostAgreement - 1e-9 || weight > 0.5
    ),
  );
  const sizes = related.map(sizeOf);
  const leastSize = Math.floor(LEAST_SIZE * weightedMedian(related, sizes));
  return normalised(related.filter((_, i) => sizes[i] >= leastSize));
}

/** `weights` has a number above 0 for some output. If no output has a word, they all vote. */
export function countVotes(texts: readonly string[], weights: ArrayLike<number>): Votes {
  const index = new NgramIndex();
  const all = texts.map((text, system): Candidate => {
    const output = splitOutput(text);
    // An output that is given no chance is still better than none.
    const weight = Math.max(weights[system], 1e-12);
    return { ...output, system, weight, ngrams: ngramsOf(output.words, index) };
  });
  const written = all.filter(({ words }) => words.length > 0);
  const outputs = written.length > 0 ? useful(normalised(written), index.size) : normalised(all);
  const textWeights = new Map<string, number>();
  for (const { text, weight } of outputs) {
    textWeights.set(text, (textWeights.get(text) ?? 0) + weight);
  }
  const trust = ({ agreement, weight }: Voter): number => agreement * (1 - weight) + weight;
  const voters = withAgreement(outputs, tally(outputs, index.size)).sort((a, b) =>
    Math.round(1e9 * (trust(b) - trust(a))) || textWeights.get(b.text)! - textWeights.get(a.text)!
  );
  const present = new Set(voters.map(({ system }) => system));
  const absent = [...texts.keys()].filter((system) => !present.has(system));
  return { index, voters, absent, ...tally(voters, index.size) };
}
