// Adds up a trained tagger's weights for each word. Attributes are found by a 64-bit fingerprint of
// their names, which is built piece by piece, so a template's attributes are never made as strings.
import { HASH_SEED, mix } from "../base/hash.ts";
import type { Attributes } from "../model/example.ts";
import { visitFeatures } from "../model/feature_index.ts";
import type { TaggerModel } from "./model.ts";
import { type SentenceViews, type TemplateSet, termValue } from "./template_set.ts";

/** A slot has a fingerprint's two halves, and both ends of its weights. An empty one ends at 0. */
const SLOT = 4;
const SPACE = 32;
const MOST_NOTES = 256;

class Fingerprint {
  low = 0;
  high = 0;

  /** Starts again, from nothing or from the fingerprint of a name's beginning. */
  restart(low: number = HASH_SEED, high: number = 0x1b873593): this {
    this.low = low;
    this.high = high;
    return this;
  }

  addCode(code: number): void {
    this.low = mix(this.low, code);
    this.high = mix(this.high, code);
  }

  add(text: string): this {
    let { low, high } = this;
    for (let i = 0, { length } = text; i < length; i++) {
      const code = text.charCodeAt(i);
      low = mix(low, code);
      high = mix(high, code);
    }
    return this.restart(low, high);
  }
}

export class AttributeWeights {
  readonly #model: TaggerModel;
  readonly #templates: TemplateSet["templates"];
  readonly #leads: readonly Fingerprint[];
  readonly #slots: Int32Array;
  readonly #name = new Fingerprint().restart();
  /** For each name that waits to be looked up: its fingerprint, its row, and its first slot's end. */
  readonly #notes = new Int32Array(SLOT * MOST_NOTES);
  readonly #values = new Float64Array(MOST_NOTES);
  #noteCount = 0;

  constructor(model: TaggerModel, { templates }: TemplateSet) {
    this.#model = model;
    this.#templates = templates;
    this.#leads = templates.map(({ lead }) => new Fingerprint().restart().add(lead));
    const { attributeEndings, sharedLengths, weightCounts } = model;
    const slots = this.#slots = new Int32Array(SLOT << 32 - Math.clz32(1.5 * weightCounts.length));
    // The fingerprints of each beginning of the latest name, since the next name shares one.
    const name = this.#name;
    const [lows, highs] = [[name.low], [name.high]];
    for (let id = 0, start = 0; id < weightCounts.length; id++) {
      const [shared, ending] = [sharedLengths[id], attributeEndings[id]];
      name.restart(lows[shared], highs[shared]);
      for (let i = 0; i < ending.length; i++) {
        name.addCode(ending.charCodeAt(i));
        lows[shared + i + 1] = name.low;
        highs[shared + i + 1] = name.high;
      }
      const slot = this.#find(name.low, name.high);
      slots[slot] = name.low;
      slots[slot + 1] = name.high;
      slots[slot + 2] = start;
      slots[slot + 3] = start += weightCounts[id];
    }
  }

  /** Adds the templates' attributes to scores by position and state. */
  addTemplates(views: SentenceViews, scores: Float64Array): void {
    // A user's function may have thrown in the middle of the last sentence.
    this.#noteCount = 0;
    const [name, templates, leads] = [this.#name, this.#templates, this.#leads];
    for (let position = 0; position < views[0].length; position++) {
      const row = position * this.#model.states.length;
      for (let template = 0; template < templates.length; template++) {
        const { terms } = templates[template];
        name.restart(leads[template].low, leads[template].high);
        let term = 0;
        for (; term < terms.length; term++) {
          const value = termValue(views, terms[term], position);
          if (value.length === 0) break;
          if (term > 0) name.addCode(SPACE);
          name.add(value);
        }
        if (term === terms.length) this.#note(1, row, scores);
      }
    }
    this.#flush(scores);
  }

  /** The same for a user's own attributes. */
  addOwn(
    attributesAt: (position: number) => Attributes,
    length: number,
    scores: Float64Array,
  ): void {
    const place = [0];
    const add = (attribute: string | number, value: number): void => {
      this.#name.restart().add(attribute as string);
      this.#note(value, place[0] * this.#model.states.length, scores);
    };
    for (; place[0] < length; place[0]++) visitFeatures("emission", attributesAt, place, add);
    this.#flush(scores);
  }

  /** The slot of a fingerprint, or the empty one where it would go. */
  #find(low: number, high: number): number {
    const slots = this.#slots, mask = slots.length - 1;
    let slot = Math.imul(low, SLOT) & mask;
    while (slots[slot + 3] !== 0 && (slots[slot] !== low || slots[slot + 1] !== high)) {
      slot = slot + SLOT & mask;
    }
    return slot;
  }

  /** Notes the current name, whose weights `#flush` will add to a row of scores. */
  #note(value: number, row: number, scores: Float64Array): void {
    const at = SLOT * this.#noteCount, notes = this.#notes;
    notes[at] = this.#name.low;
    notes[at + 1] = this.#name.high;
    notes[at + 2] = row;
    this.#values[this.#noteCount++] = value;
    if (this.#noteCount === MOST_NOTES) this.#flush(scores);
  }

  /** The time goes on waiting for memory, so a first pass asks for all the slots at once. */
  #flush(scores: Float64Array): void {
    const { weights, weightStates } = this.#model;
    const slots = this.#slots, notes = this.#notes, end = SLOT * this.#noteCount;
    for (let at = 0; at < end; at += SLOT) {
      notes[at + 3] = slots[(Math.imul(notes[at], SLOT) & slots.length - 1) + 3];
    }
    for (let at = 0; at < end; at += SLOT) {
      if (notes[at + 3] === 0) continue;
      const slot = this.#find(notes[at], notes[at + 1]);
      const row = notes[at + 2], value = this.#values[at / SLOT | 0];
      for (let i = slots[slot + 2], last = slots[slot + 3]; i < last; i++) {
        scores[row + weightStates[i]] += value * weights[i];
      }
    }
    this.#noteCount = 0;
  }
}
