// The training text's translations may run longer or shorter than those of new text, so the last
// step sets one weight on dev.
import { pick } from "../base/options.ts";
import { RUN_OPTIONS, type RunOptions } from "../base/run.ts";
import { PENALTY_PER_WORD, WORD_PENALTY } from "../decoder/rule_cache.ts";
import type { Forest } from "../forest/forest.ts";
import type { Weights } from "../forest/weights.ts";
import { corpusBleu } from "../metric/bleu.ts";
import { translate } from "../select/translate.ts";
import type { TestSet } from "../text/test_set.ts";
import type { Translator } from "./candidates.ts";

/** The search is repeated once, since its forests lean to the length that it was run for. */
const SEARCHES = 2;
const TOLERANCE = 0.001;
const MOST_TRIALS = 6;
/** About how much a word's bonus must grow to make the output longer by the references' length. */
const FIRST_SLOPE = 20;
/**
 * The references' length may be out of reach, since no rule drops a word. A larger bonus or penalty
 * than this then changes the length no further, and only drowns the other features.
 */
const MOST_BONUS = 3;
/** Where the references have fewer and longer words, their characters are the better measure. */
const LEAST_SHARE_OF_CHARACTERS = 0.97;

const charactersIn = (line: string): number => line.replaceAll(" ", "").length;

function withBonus(weights: Weights, bonus: number): Weights {
  return { ...weights, [WORD_PENALTY]: weights[WORD_PENALTY] + bonus / PENALTY_PER_WORD };
}

/** The nearest that it comes to a root of a falling function: by strides, then by false position. */
async function findRoot(shortfallAt: (bonus: number) => Promise<number>): Promise<number> {
  const trials: { bonus: number; shortfall: number }[] = [];
  for (let bonus = 0; trials.length < MOST_TRIALS;) {
    const shortfall = await shortfallAt(bonus);
    trials.push({ bonus, shortfall });
    if (Math.abs(shortfall) < TOLERANCE) break;
    const low = trials.findLast((trial) => trial.shortfall > 0);
    const high = trials.findLast((trial) => trial.shortfall < 0);
    if (!(low && high) && Math.abs(bonus) === MOST_BONUS) break;
    bonus = low && high
      ? low.bonus + (high.bonus - low.bonus) * low.shortfall / (low.shortfall - high.shortfall)
      : Math.max(
        -MOST_BONUS,
        Math.min(MOST_BONUS, bonus + FIRST_SLOPE * trials.length * shortfall),
      );
  }
  return trials.reduce((a, b) => Math.abs(b.shortfall) < Math.abs(a.shortfall) ? b : a).bonus;
}

/** The weights with the WordPenalty that makes dev's translations as long as its references. */
export async function fitLength(
  { decoder, weights, decision }: Translator,
  dev: TestSet,
  options: RunOptions,
): Promise<Weights> {
  const running = pick(options, RUN_OPTIONS);
  const referenceCharacters = dev.references
    .reduce((sum, lines) => sum + charactersIn(lines.join("")) / lines.length, 0);
  async function shortfall(forests: readonly Forest[], weights: Weights): Promise<number> {
    const texts = await translate(forests, { ...running, ...decision, weights });
    const { length, referenceLength } = corpusBleu(texts, dev.references, { tokenize: "none" });
    const characters = charactersIn(texts.join("")) / referenceCharacters;
    return Math.max(1 - length / referenceLength, LEAST_SHARE_OF_CHARACTERS - characters);
  }
  for (let search = 0; search < SEARCHES; search++) {
    const forests = await decoder.forests(dev.sources, weights, running);
    const bonus = await findRoot((bonus) => shortfall(forests, withBonus(weights, bonus)));
    weights = withBonus(weights, bonus);
    if (bonus === 0 || Math.abs(bonus) === MOST_BONUS) break;
  }
  return weights;
}
