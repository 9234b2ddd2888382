// The probabilities of tags and of spans, from those of a chain's states.
import type { DenseChain } from "../inference/chain/dense_chain.ts";
import type { TagSpan } from "./schemes.ts";
import type { TagStates } from "./states.ts";

/** A span is one run of states: the marginal of its last, times each other's given the next. */
export function spanProbabilities(
  chain: DenseChain,
  path: readonly number[],
  spans: readonly TagSpan[],
): number[] {
  const marginals = spans.length > 0 ? chain.marginals()! : [];
  return spans.map(({ start, end }) => {
    let probability = marginals[(end - 1) * chain.sizes.states + path[end - 1]];
    for (let i = end - 1; i > start; i--) probability *= chain.sources(i, path[i])[path[i - 1]];
    return Math.min(1, probability);
  });
}

/** For each word, the probability of each tag in the scheme of the training data. */
export function tagProbabilities(chain: DenseChain, states: TagStates): Record<string, number>[] {
  const [marginals, count] = [chain.marginals()!, states.names.length];
  const plainTags = states.names.map((_, state) => states.tagOf(state));
  const words = Array.from({ length: chain.sizes.length }, () => new Map<string, number>());
  function add(position: number, tag: string, probability: number): void {
    words[position].set(tag, Math.max(0, (words[position].get(tag) ?? 0) + probability));
  }
  function retag(position: number, state: number, tag: string, probability: number): void {
    add(position, plainTags[state], -probability);
    add(position, tag, probability);
  }
  words.forEach((_, i) =>
    plainTags.forEach((tag, state) => add(i, tag, marginals[i * count + state]))
  );
  // These two schemes change a tag where two spans of one type touch.
  for (let i = 1; i < words.length && ["IOB1", "IOE1"].includes(states.scheme); i++) {
    states.roles.forEach(({ type, isFirst }, to) => {
      if (!isFirst) return;
      chain.sources(i, to).forEach((share, from) => {
        if (states.roles[from].type !== type) return;
        const both = share * marginals[i * count + to];
        retag(i - 1, from, states.tagOf(from, { touchesAfter: true }), both);
        retag(i, to, states.tagOf(to, { touchesBefore: true }), both);
      });
    });
  }
  return words.map((word) => Object.fromEntries(word));
}
