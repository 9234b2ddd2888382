// Cherry and Foster's (2012) algorithm 1.
import { addScaled, atLeast } from "../../base/vector.ts";
import { scoreRows } from "../../forest/scores.ts";
import { merit, type Metric } from "../../metric/metric.ts";
import { highest } from "../../select/scores.ts";
import type { ScoredList } from "../scored_lists.ts";
import { difference } from "./difference.ts";

export interface MiraSentence {
  readonly list: ScoredList;
  /** The mean length of its references. */
  readonly words: number;
}

interface MiraSettings {
  readonly isTuned: readonly boolean[];
  readonly largestStep: number;
  readonly metric: Metric;
}

const BACKGROUND_DECAY = 0.999;

export class MiraLearner {
  readonly #weights: Float64Array;
  readonly #settings: MiraSettings;
  /** Each update times the number of visits before it, from which the mean follows. */
  readonly #timedUpdates: Float64Array;
  #visits = 0;
  /** The decayed statistics of earlier hopes: the document that a hypothesis is scored in. */
  readonly #background: Float64Array;
  #backgroundWords = 1;
  readonly #sums: Float64Array;
  #scores: Float64Array = new Float64Array(0);

  constructor(start: Float64Array, settings: MiraSettings) {
    this.#weights = start.slice();
    this.#settings = settings;
    this.#timedUpdates = new Float64Array(start.length);
    this.#background = new Float64Array(settings.metric.width).fill(1);
    this.#sums = new Float64Array(settings.metric.width);
  }

  /** The mean of the weights after each visit. */
  averaged(): Float64Array {
    return this.#weights.map((weight, id) => weight - this.#timedUpdates[id] / this.#visits);
  }

  /** Moves the hope, high in score and in gain, above the fear, high in score and low in gain. */
  visit({ list, words }: MiraSentence): void {
    const scores = this.#score(list, this.#weights);
    // The same for every hypothesis. Its own closest reference would pay it for being long.
    const allWords = this.#backgroundWords + words;
    let [hope, fear, hopeValue, fearValue] = [0, 0, -Infinity, -Infinity];
    for (let hypothesis = 0; hypothesis < list.keys.length; hypothesis++) {
      const gain = allWords * this.#gain(list, hypothesis);
      if (scores[hypothesis] + gain > hopeValue) {
        hope = hypothesis;
        hopeValue = scores[hypothesis] + gain;
      }
      if (scores[hypothesis] - gain > fearValue) {
        fear = hypothesis;
        fearValue = scores[hypothesis] - gain;
      }
    }
    const loss = fearValue - (scores[hope] - allWords * this.#gain(list, hope));
    if (loss > 0) this.#update(difference(list, hope, fear), loss);
    this.#visits++;
    const background = this.#background;
    for (let i = 0; i < background.length; i++) background[i] *= BACKGROUND_DECAY;
    addScaled(background, 1, this.#statistics(list, hope));
    this.#backgroundWords = BACKGROUND_DECAY * this.#backgroundWords + words;
  }

  /** The corpus's merit, with each list's best hypothesis under some weights. */
  merit(lists: readonly ScoredList[], weights: Float64Array): number {
    const sums = this.#sums.fill(0);
    for (const list of lists) {
      const best = highest(this.#score(list, weights).subarray(0, list.keys.length));
      addScaled(sums, 1, this.#statistics(list, best));
    }
    return merit(this.#settings.metric, sums);
  }

  #score(list: ScoredList, weights: Float64Array): Float64Array {
    const scores = this.#scores = atLeast(this.#scores, list.keys.length);
    scoreRows(list, weights, scores);
    return scores;
  }

  /** The merit of the background with the hypothesis, as a fraction of 100. */
  #gain({ statistics }: ScoredList, hypothesis: number): number {
    const sums = this.#sums;
    const background = this.#background;
    const first = hypothesis * sums.length;
    for (let i = 0; i < sums.length; i++) sums[i] = background[i] + statistics[first + i];
    return merit(this.#settings.metric, sums) / 100;
  }

  #statistics({ statistics }: ScoredList, hypothesis: number): Float64Array {
    const width = this.#sums.length;
    return statistics.subarray(hypothesis * width, (hypothesis + 1) * width);
  }

  #update(direction: ReadonlyMap<number, number>, loss: number): void {
    const { isTuned, largestStep } = this.#settings;
    const tuned = [...direction].filter(([id]) => isTuned[id]);
    const squaredNorm = tuned.reduce((sum, [, value]) => sum + value * value, 0);
    if (!(squaredNorm > 0 && squaredNorm < Infinity)) return;
    const step = Math.min(largestStep, loss / squaredNorm);
    for (const [id, value] of tuned) {
      this.#weights[id] += step * value;
      this.#timedUpdates[id] += this.#visits * step * value;
    }
  }
}
