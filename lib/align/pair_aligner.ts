import { Hmm, JUMP_KINDS } from "./hmm.ts";
import { placeOf } from "./lexicon.ts";
import { type Model, rounded, type SideCounts, type SideModel, type Tally } from "./model.ts";
import { model1Posteriors } from "./model1.ts";
import { sentenceOf } from "./side.ts";
import type { Partners } from "./symmetrize.ts";
import { Trellis, withRoom } from "./trellis.ts";

export type Stage = "model1" | "hmm";

/** The HMM drops positions that are no likelier than this. */
const BEAM = 1e-5;
/** A smaller count is not worth a trip to memory. */
const LEAST_COUNT = 1e-5;
/** A word whose best link is no likelier than this has no partner. */
const LEAST_POSTERIOR = 0.4;

/** The direction that emits the words of one side. */
class Direction {
  readonly trellis = new Trellis();
  words: Int32Array = new Int32Array(0);
  /** For each word, the sum of its agreed links. */
  linked: Float64Array = new Float64Array(0);
  readonly #side: SideModel;
  readonly #hmm: Hmm;

  constructor(side: SideModel) {
    this.#side = side;
    this.#hmm = new Hmm(side.jumps, BEAM);
  }

  load(words: Int32Array, otherLength: number): void {
    this.words = words;
    this.linked = withRoom(this.linked, words.length).fill(0, 0, words.length);
    this.trellis.resize(words.length, otherLength);
    for (let step = 0; step < words.length; step++) {
      this.trellis.nullEmission[step] = this.#side.nullEmissions[words[step]];
    }
  }

  infer(stage: Stage): void {
    if (stage === "hmm") this.#hmm.posteriors(this.trellis);
    else model1Posteriors(this.trellis);
  }

  count(counts: SideCounts, stage: Stage): void {
    const { words, linked } = this;
    for (let step = 0; step < words.length; step++) {
      counts.linked[words[step]] += rounded(linked[step]);
      counts.unlinked[words[step]] += rounded(Math.max(0, 1 - linked[step]));
    }
    if (stage !== "hmm") return;
    for (let kind = 0; kind < JUMP_KINDS; kind++) {
      counts.jumps[kind] += rounded(this.#hmm.jumpCounts[kind]);
    }
  }

  /** Posterior decoding: each word's likeliest partner, or −1 where that is in doubt. */
  partners(): Int32Array {
    const { steps, states, posterior } = this.trellis;
    const partners = new Int32Array(steps).fill(-1);
    for (let step = 0; step < steps; step++) {
      let best = LEAST_POSTERIOR;
      for (let state = 0; state < states; state++) {
        if (posterior[step * states + state] <= best) continue;
        best = posterior[step * states + state];
        partners[step] = state;
      }
    }
    return partners;
  }
}

/** Runs both directions on one sentence pair at a time, which share their look-ups. */
export class PairAligner {
  readonly #model: Model;
  readonly #source: Direction;
  readonly #target: Direction;
  /** The lexicon's slot for each source position and target position. */
  #slots = new Int32Array(0);
  #targetPlaces: Float64Array = new Float64Array(0);
  #targetNormalisers: Float64Array = new Float64Array(0);

  constructor(model: Model) {
    this.#model = model;
    this.#source = new Direction(model.source);
    this.#target = new Direction(model.target);
  }

  /** Finds the posteriors of both directions. Returns false for a pair that is left out. */
  infer(pair: number, stage: Stage): boolean {
    const sourceWords = sentenceOf(this.#model.source, pair);
    const targetWords = sentenceOf(this.#model.target, pair);
    if (sourceWords.length === 0) return false;
    this.#source.load(sourceWords, targetWords.length);
    this.#target.load(targetWords, sourceWords.length);
    this.#lookUp(sourceWords, targetWords);
    this.#source.infer(stage);
    this.#target.infer(stage);
    return true;
  }

  /** The E-step of Liang, Taskar and Klein (2006): a link counts as its posteriors' product. */
  count(tally: Tally, stage: Stage): void {
    const { steps: height, states: width, posterior: bySource } = this.#source.trellis;
    const byTarget = this.#target.trellis.posterior;
    const sourceLinked = this.#source.linked;
    const targetLinked = this.#target.linked;
    const slots = this.#slots;
    const links = tally.links;
    for (let i = 0; i < height; i++) {
      for (let j = 0; j < width; j++) {
        const count = bySource[i * width + j] * byTarget[j * height + i];
        if (count < LEAST_COUNT) continue;
        links[slots[i * width + j]] += rounded(count);
        sourceLinked[i] += count;
        targetLinked[j] += count;
      }
    }
    this.#source.count(tally.source, stage);
    this.#target.count(tally.target, stage);
  }

  partners(): Partners {
    return { ofSource: this.#source.partners(), ofTarget: this.#target.partners() };
  }

  #lookUp(sourceWords: Int32Array, targetWords: Int32Array): void {
    const { lexicon: { firstSlot, keys, weights }, source, target } = this.#model;
    const height = sourceWords.length;
    const width = targetWords.length;
    if (this.#slots.length < height * width) this.#slots = new Int32Array(2 * height * width);
    const slots = this.#slots;
    const places = this.#targetPlaces = withRoom(this.#targetPlaces, width);
    const targetNormalisers = this.#targetNormalisers = withRoom(this.#targetNormalisers, width);
    const ofSource = this.#source.trellis.emission;
    const ofTarget = this.#target.trellis.emission;
    for (let j = 0; j < width; j++) {
      places[j] = placeOf(targetWords[j]);
      targetNormalisers[j] = target.normalisers[targetWords[j]];
    }
    for (let i = 0; i < height; i++) {
      const first = firstSlot[sourceWords[i]];
      const end = firstSlot[sourceWords[i] + 1];
      const sourceNormaliser = source.normalisers[sourceWords[i]];
      for (let j = 0; j < width; j++) {
        const key = targetWords[j] + 1;
        let slot = first + (places[j] * (end - first) | 0);
        // Every two words of a sentence pair are in the lexicon, so the search ends.
        while (keys[2 * slot] !== key) if (++slot === end) slot = first;
        const weight = weights[2 * slot + 1];
        slots[i * width + j] = slot;
        ofSource[i * width + j] = weight * targetNormalisers[j];
        ofTarget[j * height + i] = weight * sourceNormaliser;
      }
    }
  }
}
