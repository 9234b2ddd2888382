// A decision list that is learnt as corrections to a default, from general contexts to specific.

/** For each kind of context, the value to take in some contexts. A later kind overrules. */
export type Corrections = readonly (readonly (readonly [context: string, value: string])[])[];

/** A choice to make at each token of a sentence. */
export interface Choice<Sentence> {
  byDefault(sentence: Sentence, at: number): string;
  readonly contexts: readonly ((sentence: Sentence, at: number) => string)[];
}

/** A sentence, and for each token the values that would be right. None means that any would. */
export interface LabelledSentence<Sentence> {
  readonly sentence: Sentence;
  readonly right: readonly (readonly string[])[];
}

/** One instance may be a typing error. */
const LEAST_GAIN = 2;

/** Keeps a correction if it mends more of the examples than it breaks. */
export function learnCorrections<Sentence>(
  choice: Choice<Sentence>,
  examples: readonly LabelledSentence<Sentence>[],
): Corrections {
  const chosen = examples
    .map(({ sentence, right }) => right.map((_, at) => choice.byDefault(sentence, at)));
  return choice.contexts.map((contextOf) => {
    const gains = new Map<string, Map<string, number>>();
    const contexts = examples.map(({ sentence, right }, i) =>
      right.map((values, at) => {
        const context = contextOf(sentence, at);
        for (const value of values.includes(chosen[i][at]) ? [] : values) {
          const gain = gains.get(context) ?? new Map<string, number>();
          gains.set(context, gain.set(value, (gain.get(value) ?? 0) + 1));
        }
        return context;
      })
    );
    examples.forEach(({ right }, i) =>
      right.forEach((values, at) => {
        if (!values.includes(chosen[i][at])) return;
        gains.get(contexts[i][at])?.forEach((gain, value, all) => {
          if (!values.includes(value)) all.set(value, gain - 1);
        });
      })
    );
    const kept = new Map<string, string>();
    for (const [context, gain] of gains) {
      const value = commonest(gain);
      if (gain.get(value)! >= LEAST_GAIN) kept.set(context, value);
    }
    contexts.forEach((row, i) => chosen[i] = row.map((key, at) => kept.get(key) ?? chosen[i][at]));
    return [...kept];
  });
}

/** The first on a tie. */
export function commonest(counts: ReadonlyMap<string, number>): string {
  return [...counts].reduce((best, next) => next[1] > best[1] ? next : best)[0];
}

export function chooser<Sentence>(
  choice: Choice<Sentence>,
  corrections: Corrections,
): (sentence: Sentence, at: number) => string {
  const tables = corrections.map((pairs) => new Map(pairs));
  return (sentence, at) =>
    choice.contexts.reduce(
      (value, contextOf, kind) => tables[kind].get(contextOf(sentence, at)) ?? value,
      choice.byDefault(sentence, at),
    );
}
