// Arc features after McDonald, Crammer and Pereira (2005), and more that suit Universal Dependencies.
// A treebank has millions of candidate arcs, so features are found in a trie of numbers, and each is
// spelt out only once.
import { lookUpPair, PairTable } from "../lib/base/pair_table.ts";
import { Vocabulary } from "../lib/text/vocabulary.ts";
import { agreement, morphologyOf, slotsOf } from "./parsing_slots.ts";
import type { TaggedSentence } from "./treebank_task.ts";

/**
 * The slots that a template reads of the head, and of the dependent. Each template fires with the
 * arc's direction, and these again with its length.
 */
const WITH_LENGTH = [
  ...["t/t", "fine/fine", "t/fine", "fine/t", "w t/", "/w t", "w t/t", "t/w t", "t/t marker"],
  ...["t t+1/t-1 t", "t-1 t/t-1 t", "t t+1/t t+1", "t-1 t/t t+1"],
  ...["t t+1/t", "t-1 t/t", "t/t t+1", "t/t-1 t"],
];
const WITHOUT_LENGTH = [
  ...["w/w", "t end/t", "t/t end", "w/t marker", "t marker/t marker", "t marker/w t"],
  ...["w-1 t/t", "t w+1/t", "t/w-1 t", "t/t w+1", "t t+1 t+2/t", "t/t t+1 t+2"],
  ...["t-2 t-1 t/t", "t/t-2 t-1 t"],
  ...["full/fine", "fine/full", "lemma/fine", "fine/lemma", "fine/fine marker"],
  ...["fine fine+1/fine", "fine-1 fine/fine", "fine/fine fine+1", "fine/fine-1 fine"],
];
/** These fire in either direction, since many languages let words move. */
const EITHER_WAY = ["t/t", "fine/fine", "lemma/lemma", "lemma/fine", "fine/lemma", "full/full"];
const TEMPLATES = [...WITH_LENGTH, ...WITHOUT_LENGTH, ...EITHER_WAY].map((template) =>
  template.split("/")
);

const FIRST_EITHER_WAY = TEMPLATES.length - EITHER_WAY.length;

const LENGTHS = ["0", "1", "2", "3", "4", "5", "6-10", "6-10", "6-10", "6-10", "6-10", "11+"];
const COUNTS = ["0", "1", "2", "3+"];

/** From a feature and what is added to it, to the longer feature or −1. */
type Extend = (feature: number, atom: number) => number;
type FeaturesOfArc = (head: number, dependent: number) => number[];

const capped = (atoms: readonly number[], i: number): number =>
  atoms[Math.min(i, atoms.length - 1)];

export class ArcFeatures {
  /** Those of the gold arcs. No other feature has a weight. */
  readonly names: string[] = [];
  readonly #atoms = new Vocabulary();
  /** A node is a feature. A root is −1 less the number of the atom that it starts with. */
  readonly #trie = new PairTable();

  constructor(sentences: readonly TaggedSentence[]) {
    const [names, atoms] = [this.names, this.#atoms.words];
    const add: Extend = (feature, atom) => {
      const longer = this.#trie.intern(feature, atom, names.length);
      if (longer < names.length) return longer;
      return names.push([feature < 0 ? atoms[~feature] : names[feature], atoms[atom]].join("|")) -
        1;
    };
    for (const sentence of sentences) {
      const featuresOf = this.#walker(sentence, add);
      sentence.heads!.forEach((head, i) => featuresOf(head, i + 1));
    }
  }

  /** From an arc to the indexes of its features. */
  of(sentence: TaggedSentence): FeaturesOfArc {
    const { slots } = this.#trie;
    return this.#walker(sentence, (feature, atom) => lookUpPair(slots, feature, atom));
  }

  #number(prefix: string, values: readonly string[]): number[] {
    return values.map((value) => this.#atoms.intern(prefix + value));
  }

  /** For each position, the atom of what each template reads at one end of an arc. */
  #ends(slots: Record<string, string[]>, prefix: string, end: number): number[][] {
    const known = new Map<string, number[]>();
    const columns = TEMPLATES.map(({ [end]: spec }, template) => {
      const side = end === 1 && template >= FIRST_EITHER_WAY ? "dependent" : prefix;
      const name = `${side}(${spec.replaceAll(" ", ",")}):`;
      if (known.has(name)) return known.get(name)!;
      const rows = spec.split(" ").filter(Boolean).map((slot) => slots[slot]);
      const values = slots.t.map((_, i) => rows.map((row) => row[i]).join("|"));
      return known.set(name, this.#number(name, values)).get(name)!;
    });
    return slots.t.map((_, i) => columns.map((column) => column[i]));
  }

  #walker(sentence: TaggedSentence, extend: Extend): FeaturesOfArc {
    const slots = slotsOf(sentence);
    const heads = this.#ends(slots, "head", 0);
    const [lefts, rights] = ["left", "right"].map((side) => this.#ends(slots, side, 1));
    const tags = this.#number("between:", slots.t);
    const passed = this.#number("between:", slots.t.map((t, i) => t === "PUNCT" ? slots.w[i] : t));
    const lengths = this.#number("length:", LENGTHS);
    const [likeHead, likeDependent] = ["like-head:", "like-dependent:"]
      .map((prefix) => this.#number(prefix, COUNTS));
    const morphology = morphologyOf(sentence);
    const fineTags = this.#number("between:", slots.fine);
    const [closerHead, closerDependent] = ["like-head-fine:", "like-dependent-fine:"].map((
      prefix,
    ) => this.#number(prefix, COUNTS));

    return (head, dependent) => {
      const found: number[] = [];
      if (dependent === 0 || dependent === head) return found;
      const fire = (feature: number, atom: number): number => {
        const longer = extend(feature, atom);
        if (longer >= 0) found.push(longer);
        return longer;
      };
      const [from, to] = [heads[head], (dependent < head ? lefts : rights)[dependent]];
      const length = capped(lengths, Math.abs(head - dependent));
      const pairs: number[] = [];
      for (let template = 0; template < TEMPLATES.length; template++) {
        const feature = fire(~from[template], to[template]);
        if (feature >= 0 && template < WITH_LENGTH.length) fire(feature, length);
        pairs.push(feature);
      }
      const [[tagPair, finePair], eitherWay] = [pairs, pairs[FIRST_EITHER_WAY]];
      if (eitherWay >= 0) {
        const matches = agreement(morphology[head], morphology[dependent]);
        for (const match of this.#number("agree:", matches)) fire(eitherWay, match);
        const all = this.#atoms.intern(`agree-all:${matches.join(",")}`);
        const agreeing = fire(eitherWay, all);
        if (agreeing >= 0) fire(agreeing, length);
        if (finePair >= 0) fire(finePair, all);
        fire(eitherWay, length);
      }
      if (tagPair < 0) return found;
      // What the arc passes over, and how many nearer words have the tag of either end.
      let [rivalHeads, rivalDependents, fineHeads, fineDependents] = [0, 0, 0, 0];
      const first = Math.min(head, dependent) + 1;
      for (let word = first; word < Math.max(head, dependent); word++) {
        if (passed.indexOf(passed[word], first) === word) fire(tagPair, passed[word]);
        if (tags[word] === tags[head]) rivalHeads++;
        if (tags[word] === tags[dependent]) rivalDependents++;
        if (fineTags[word] === fineTags[head]) fineHeads++;
        if (fineTags[word] === fineTags[dependent]) fineDependents++;
      }
      const withRivals = fire(tagPair, capped(likeHead, rivalHeads));
      if (withRivals >= 0) fire(withRivals, capped(likeDependent, rivalDependents));
      if (finePair < 0) return found;
      fire(finePair, capped(closerHead, fineHeads));
      fire(finePair, capped(closerDependent, fineDependents));
      return found;
    };
  }
}
