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

  constructor(model: TaggerModel, { templates }: TemplateSet) {
    this.#model = model;
    this.#templates = templates;
    this.#leads = templates.map(({ lead }) => new Fingerprint().restart().add(lead));
    const { attributeEndings, sharedLengths, weightCounts } = model;
    const slots = this.#slots = new Int32Array(SLOT << 32 - Math.clz32(2 * weightCounts.length));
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
      const slot = this.#find();
      slots[slot] = name.low;
      slots[slot + 1] = name.high;
      slots[slot + 2] = start;
      slots[slot + 3] = start += weightCounts[id];
    }
  }

  /** Adds the templates' attributes to scores by position and state. */
  addTemplates(views: SentenceViews, scores: Float64Array): void {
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
        if (term === terms.length) this.#addWeights(1, scores, row);
      }
    }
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
      this.#addWeights(value, scores, place[0] * this.#model.states.length);
    };
    for (; place[0] < length; place[0]++) visitFeatures("emission", attributesAt, place, add);
  }

  /** The slot of the current name, or the empty one where it would go. */
  #find(): number {
    const slots = this.#slots, { low, high } = this.#name;
    const mask = slots.length - 1;
    let slot = Math.imul(low, SLOT) & mask;
    while (slots[slot + 3] !== 0 && (slots[slot] !== low || slots[slot + 1] !== high)) {
      slot = slot + SLOT & mask;
    }
    return slot;
  }

  #addWeights(value: number, scores: Float64Array, row: number): void {
    const { weights, weightStates } = this.#model;
    const slot = this.#find();
    for (let i = this.#slots[slot + 2], end = this.#slots[slot + 3]; i < end; i++) {
      scores[row + weightStates[i]] += value * weights[i];
    }
  }
}
