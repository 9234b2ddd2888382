import { seededRandom } from "../base/random.ts";
import type { WarningOptions } from "../base/run.ts";
import type { Bitext } from "../format/text/bitext.ts";
import { tokenize } from "../text/tokenize.ts";
import { splitWords } from "../text/words.ts";
import { cleanPairs, pairsAt } from "./clean.ts";
import type { TestSet } from "../text/test_set.ts";

export interface SplitBitext {
  readonly train: Bitext;
  readonly dev: TestSet;
  readonly test: TestSet;
}

export interface SplitOptions extends WarningOptions {
  /** The size of dev and of test. Neither takes more than a tenth of the pairs. */
  readonly heldOut: number;
  /** Training text ends once it has this many target words. */
  readonly trainWords?: number;
}

/** As in Pauls et al. (2009). */
const LONGEST_HELD_OUT_SOURCE = 25;
/** Held-out sentences further apart in length are seldom translations of each other. */
const HELD_OUT_RATIO = 3;

function suitsTesting(source: string, target: string): boolean {
  const [sourceLength, targetLength] = [source, target].map((side) => splitWords(side).length);
  return sourceLength > 0 && sourceLength <= LONGEST_HELD_OUT_SOURCE &&
    Math.max(sourceLength, targetLength) <= HELD_OUT_RATIO * Math.min(sourceLength, targetLength);
}

/**
 * Tokenises a raw bitext and deals its first short pairs in turn to dev and test. The rest is for
 * training, except for any pair that shares a side with a held-out one.
 */
export function splitBitext(raw: Bitext, options: SplitOptions): SplitBitext {
  const { trainWords = Infinity } = options;
  const wanted = 2 * Math.min(options.heldOut, Math.floor(raw.source.length / 10));
  const heldSources = new Set<string>();
  const heldTargets = new Set<string>();
  const isHeld = ([source, target]: string[]): boolean =>
    heldSources.has(source) || heldTargets.has(target);
  const rest: string[][] = [];
  let words = 0;
  for (let i = 0; i < raw.source.length && (words < trainWords || heldSources.size < wanted); i++) {
    const [source, target] = [tokenize(raw.source[i]), tokenize(raw.target[i])];
    if (isHeld([source, target])) continue;
    if (heldSources.size < wanted && suitsTesting(source, target)) {
      heldSources.add(source);
      heldTargets.add(target);
    } else if (words < trainWords) {
      rest.push([source, target]);
      words += splitWords(target).length;
    }
  }
  const train = rest.filter((pair) => !isHeld(pair));
  const [dev, test] = [0, 1].map((turn) => ({
    sources: [...heldSources].filter((_, i) => i % 2 === turn),
    references: [...heldTargets].filter((_, i) => i % 2 === turn).map((target) => [target]),
  }));
  const [source, target] = [0, 1].map((side) => train.map((pair) => pair[side]));
  return { train: pairsAt({ source, target }, cleanPairs({ source, target }, options)), dev, test };
}

const MOST_DRAWN = 1000;

/**
 * Draws sets of a tokenised bitext's pairs, by default a tenth of them and at most 1,000, from those
 * that suit testing if there are enough. The rest share no side with them.
 */
export function drawHeldOut(
  { source, target }: Bitext,
  options: { readonly sets: number; readonly seed: number; readonly size?: number },
): { held: number[][]; rest: number[] } {
  const usualSize = Math.max(1, Math.min(MOST_DRAWN, Math.floor(source.length / 10)));
  const { sets, seed, size = usualSize } = options;
  const random = seededRandom(seed);
  const ranks = source.map((line, pair) => random() + Number(!suitsTesting(line, target[pair])));
  const [sources, targets] = [new Set<string>(), new Set<string>()];
  const isFree = (pair: number): boolean =>
    !sources.has(source[pair]) && !targets.has(target[pair]);
  const held = Array.from({ length: sets }, (): number[] => []);
  for (const pair of [...source.keys()].sort((a, b) => ranks[a] - ranks[b])) {
    if (sources.size === sets * size) break;
    if (!isFree(pair)) continue;
    held[sources.size % sets].push(pair);
    sources.add(source[pair]);
    targets.add(target[pair]);
  }
  return { held, rest: [...source.keys()].filter(isFree) };
}
