// Catches weights that use another decoder's feature names, which would leave every weight at 0.
import { InputError, quote } from "../base/errors.ts";
import type { Features } from "./forest.ts";

/** Each entry has another decoder's names, Coppice's names for those features, and advice. */
const FOREIGN_NAMES: readonly (readonly [RegExp, RegExp, string])[] = [
  [
    /^tm_\w+_\d+$/,
    /^PhraseModel_\d+$/,
    "Joshua's tm_pt_k is PhraseModel_k here, with the opposite sign, and lm_0 is LanguageModel",
  ],
  [
    /^((TM|TranslationModel|PhraseDictionary[A-Za-z]*)\d+(_\d+)?|(tm|Feature)_\d+)$/,
    /^PhraseModel_\d+$/,
    "a table's scores are PhraseModel_0, PhraseModel_1 and so on here",
  ],
  [/^lm_\d+$/, /^LanguageModel$/, "the language model is LanguageModel here, a log10 probability"],
  [/^(KEN)?LM\d+$/, /^LanguageModel$/, "Moses's LM0 times ln 10 is LanguageModel here"],
];

export class ForeignNamesError extends InputError {}

/** `unknown` are the names of weights that no feature has. */
export function refuseForeignNames(
  weights: Features,
  unknown: readonly string[],
  featureNames: ReadonlySet<string>,
): void {
  for (const [theirs, ours, advice] of FOREIGN_NAMES) {
    const name = unknown.find((name) => theirs.test(name));
    const meant = name === undefined ? [] : [...featureNames].filter((each) => ours.test(each));
    if (meant.length === 0 || meant.some((each) => Object.hasOwn(weights, each))) continue;
    throw new ForeignNamesError(
      `expected a weight for ${quote(meant[0])}, found another decoder's ${quote(name!)}, which ` +
        `would have no effect; rename the weights: ${advice}`,
    );
  }
}
