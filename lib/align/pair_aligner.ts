import { atLeast } from "../base/vector.ts";
import { Hmm, JUMP_KINDS } from "./hmm.ts";
import {
  type AlignmentModel,
  type EmCounts,
  rounded,
  type SideCounts,
  type SideModel,
} from "./model.ts";
import { model1Posteriors } from "./model1.ts";
import { sentenceOf } from "./side.ts";
import { SlotFinder } from "./slot_finder.ts";
import type { Partners } from "./symmetrize.ts";
import { Trellis } from "./trellis.ts";

export type Stage = "model1" | "hmm";

/** The HMM drops positions that are no likelier than this. */
const BEAM = 1e-4;
/** A count below this share of what uniform posteriors give is not worth a trip to memory. */
const LEAST_SHARE = 0.05;
/** A word with no link likelier than this has no partner. Low, as dense links give better rules. */
const LEAST_POSTERIOR = 0.03;

/** The direction that emits the words of one side. */
class Direction {
  readonly trellis = new Trellis();
  words: Int32Array = new Int32Array(0);
  /** The side's normaliser for each word. */
  normalisers: Float64Array = new Float64Array(0);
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
    this.linked = atLeast(this.linked, words.length).fill(0, 0, words.length);
    this.normalisers = atLeast(this.normalisers, words.length);
    this.trellis.resize(words.length, otherLength);
    for (let step = 0; step < words.length; step++) {
      this.normalisers[step] = this.#side.normalisers[words[step]];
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
      counts.linked[words[step]] += linked[step];
      counts.unlinked[words[step]] += Math.max(0, 1 - linked[step]);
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
  readonly #model: AlignmentModel;
  readonly #source: Direction;
  readonly #target: Direction;
  readonly #finder: SlotFinder;
  #counts: Float64Array = new Float64Array(0);

  constructor(model: AlignmentModel) {
    this.#model = model;
    this.#finder = new SlotFinder(model.lexicon);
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
    this.#finder.find(sourceWords, targetWords);
    this.#fillEmissions();
    this.#source.infer(stage);
    this.#target.infer(stage);
    return true;
  }

  /** The E-step of Liang, Taskar and Klein (2006): a link counts as its posteriors' product. */
  count(tally: EmCounts, stage: Stage): void {
    const keptCount = this.#agree();
    const { slots } = this.#finder;
    const counts = this.#counts;
    const links = tally.links;
    for (let kept = 0; kept < keptCount; kept++) links[slots[kept]] += counts[kept];
    this.#source.count(tally.source, stage);
    this.#target.count(tally.target, stage);
  }

  partners(): Partners {
    return { ofSource: this.#source.partners(), ofTarget: this.#target.partners() };
  }

  /** Moves the slots and counts worth keeping to the front, with no branch, and says how many. */
  #agree(): number {
    const { steps: height, states: width, posterior: ofSource } = this.#source.trellis;
    const ofTarget = this.#target.trellis.posterior;
    const targetLinked = this.#target.linked;
    const { slots } = this.#finder;
    const counts = this.#counts = atLeast(this.#counts, height * width);
    const least = LEAST_SHARE / (height * width);
    let kept = 0;
    for (let i = 0; i < height; i++) {
      let linked = 0;
      for (let j = 0; j < width; j++) {
        const count = counts[kept] = rounded(ofSource[i * width + j] * ofTarget[j * height + i]);
        slots[kept] = slots[i * width + j];
        kept += +(count >= least);
        linked += count;
        targetLinked[j] += count;
      }
      this.#source.linked[i] = linked;
    }
    return kept;
  }

  #fillEmissions(): void {
    const { weights } = this.#model.lexicon;
    const { slots } = this.#finder;
    const { steps: height, states: width, emission: ofSource } = this.#source.trellis;
    const ofTarget = this.#target.trellis.emission;
    const sourceNormalisers = this.#source.normalisers;
    const targetNormalisers = this.#target.normalisers;
    for (let i = 0; i < height; i++) {
      const sourceNormaliser = sourceNormalisers[i];
      for (let j = 0; j < width; j++) {
        const weight = weights[2 * slots[i * width + j] + 1];
        ofSource[i * width + j] = weight * targetNormalisers[j];
        ofTarget[j * height + i] = weight * sourceNormaliser;
      }
    }
  }
}
