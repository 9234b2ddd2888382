// The messages of the TypeScript compiler (Microsoft, Apache-2.0), with their translations.
import { checkChoice } from "../base/check.ts";
import { displayable } from "../base/displayable.ts";
import { seededRandom } from "../base/random.ts";
import { needDeno } from "../base/runtime.ts";
import { tokenize } from "../text/tokenize.ts";
import type { Corpus } from "./corpus.ts";
import { splitBitext } from "./split.ts";

/** The languages that {@link defaultCorpus} translates from. */
export type DefaultLanguage = "es" | "fr" | "zh";

interface Message {
  readonly key: string;
  readonly message: string;
}

const HELD_OUT = 200;
const SHUFFLE_SEED = 2009;

// Each specifier is spelt out, so that packing and the lock file can see it.
const TRANSLATIONS: Record<DefaultLanguage, () => Promise<{ default: Record<string, string> }>> = {
  es: () =>
    import("npm:typescript@5.9.3/lib/es/diagnosticMessages.generated.json", {
      with: { type: "json" },
    }),
  fr: () =>
    import("npm:typescript@5.9.3/lib/fr/diagnosticMessages.generated.json", {
      with: { type: "json" },
    }),
  zh: () =>
    import("npm:typescript@5.9.3/lib/zh-cn/diagnosticMessages.generated.json", {
      with: { type: "json" },
    }),
};

/** Shuffled, because neighbouring messages are near twins. */
async function englishMessages(): Promise<Message[]> {
  const { default: compiler } = await import("npm:typescript@5.9.3");
  // The package's type declarations leave this table out.
  const { Diagnostics } = compiler as unknown as { Diagnostics: Record<string, Message> };
  const random = seededRandom(SHUFFLE_SEED);
  return Object.values(Diagnostics).map((message) => ({ ...message, rank: random() }))
    .sort((a, b) => a.rank - b.rank);
}

/**
 * A small real corpus into English that needs no download: the TypeScript compiler's messages, about
 * 1,700 for training and 200 each for dev and test. It is not the papers' data.
 *
 * ```ts
 * import assert from "node:assert/strict";
 * assert.equal((await defaultCorpus("es")).dev.sources.length, 200);
 * ```
 */
export async function defaultCorpus(language: DefaultLanguage): Promise<Corpus> {
  needDeno("defaultCorpus");
  checkChoice(language, "the language", Object.keys(TRANSLATIONS));
  const { default: translations } = await TRANSLATIONS[language]();
  const messages = (await englishMessages()).filter(({ key }) => Object.hasOwn(translations, key));
  const raw = {
    source: messages.map(({ key }) => translations[key]),
    target: messages.map(({ message }) => message),
  };
  // A user can do nothing about the few pairs that cleaning drops.
  const { train, dev, test } = splitBitext(raw, { heldOut: HELD_OUT, onWarning: () => {} });
  const spellings = new Map(raw.target.map((line) => [tokenize(line), line]));
  const rawOf = (lines: readonly string[]): string[] => lines.map((line) => spellings.get(line)!);
  return displayable({
    name: `typescript-${language}-en`,
    sourceLanguage: language,
    targetLanguage: "en",
    train,
    dev,
    test,
    preparation: { source: "tokenize", target: "tokenize" },
    rawTarget: {
      train: rawOf(train.target),
      dev: dev.references.map(rawOf),
      test: test.references.map(rawOf),
    },
  });
}
