// Numbers the attributes that are crossed with labels, and finds the features of their pairs.
import { check } from "../base/check.ts";
import { groupByKey } from "../base/group.ts";
import { IntList } from "../base/lists.ts";
import { PairTable } from "../base/pair_table.ts";
import { share } from "../base/shared.ts";
import type { CrossedFeatures } from "./example.ts";
import type { Pairs, PartFeatures } from "./part_features.ts";

/** What every pair of an attribute and a label is called, unless two pairs would share that name. */
export function plainName(attribute: string, label: string): string {
  return `${attribute}/${label}`;
}

/**
 * Names the pairs of an attribute and one of these labels. If "N" and "S/N" are both labels, then
 * "a/S/N" could be either pair. The longer label keeps the name, and the other is `"a/S"/N`.
 */
export function pairNamer(labels: readonly string[]): (attribute: string, label: string) => string {
  const slashed = labels.filter((label) => label.includes("/"));
  return (attribute, label) => {
    const name = plainName(attribute, label);
    const isTaken = slashed.length > 0 && attribute.includes("/") &&
      slashed.some((other) => other.length > label.length && name.endsWith(`/${other}`));
    return isTaken ? plainName(JSON.stringify(attribute), label) : name;
  };
}

/** The attributes that are crossed with one list of labels. */
interface Crossing {
  readonly labels: readonly string[];
  readonly nameOf: typeof plainName;
  readonly ids: Map<string, number>;
}

export class PairIndex {
  /** For each pair that could not have its plain name, that name, under which older weights have it. */
  readonly formerNames: Map<number, string> = new Map();
  readonly #featureId: (name: string) => number;
  readonly #isClosed: boolean;
  readonly #crossings = new Map<string, Crossing>();
  readonly #attributes: string[] = [];
  readonly #crossingOf: Crossing[] = [];
  // The pairs in the order that they were found. One that a label used has no feature yet.
  readonly #pairAttribute = new IntList();
  readonly #pairLabel = new IntList();
  readonly #pairFeature = new IntList();
  readonly #seen = new PairTable();

  /** `featureId` gives −1 for a name that a closed list of features lacks. */
  constructor(featureId: (name: string) => number, isClosed: boolean) {
    this.#featureId = featureId;
    this.#isClosed = isClosed;
  }

  /** A function that numbers attributes. It gives −1 for one that makes no feature. */
  attributeIds(given: CrossedFeatures): (attribute: string | number) => number {
    const waits = this.#waitsForLabels(given);
    const key = JSON.stringify([waits, given.labels]);
    const labels = [...given.labels];
    const crossing = this.#crossings.get(key) ??
      { labels, nameOf: pairNamer(labels), ids: new Map() };
    this.#crossings.set(key, crossing);
    return (attribute) => {
      check(typeof attribute === "string", "an attribute's name", attribute);
      let id = crossing.ids.get(attribute);
      if (id === undefined) crossing.ids.set(attribute, id = this.#add(attribute, crossing, waits));
      return id;
    };
  }

  /** Notes the pairs on the parts that a label uses, which are all of them if `uses` is absent. */
  noteLabel(given: CrossedFeatures, matrix: PartFeatures, uses: Float64Array | undefined): void {
    if (!this.#waitsForLabels(given)) return;
    const { firstEntry, entries, labelCount } = matrix;
    for (let row = 0, part = 0; row < firstEntry.length - 1; row++) {
      for (let label = 0; label < labelCount; label++, part++) {
        if (uses?.[part] === 0) continue;
        for (let i = firstEntry[row]; i < firstEntry[row + 1]; i++) {
          const fresh = this.#seen.size;
          if (this.#seen.intern(entries[i], label, fresh) === fresh) {
            this.#push(entries[i], label, -1);
          }
        }
      }
    }
  }

  /** Sorts the pairs by attribute, so that an attribute's weights lie side by side. */
  finish(): Pairs {
    const { first: firstPair, items } = groupByKey(
      this.#pairAttribute.view(),
      this.#attributes.length,
    );
    const pairLabel = items.map((found) => this.#pairLabel.data[found]);
    const pairFeature = items.map((found) => this.#pairFeature.data[found]);
    this.#attributes.forEach((attribute, id) => {
      for (let pair = firstPair[id]; pair < firstPair[id + 1]; pair++) {
        if (pairFeature[pair] >= 0) continue;
        pairFeature[pair] = this.#featureOf(attribute, this.#crossingOf[id], pairLabel[pair]);
      }
    });
    return share({ firstPair, pairLabel, pairFeature });
  }

  #waitsForLabels({ seenOnly = false }: CrossedFeatures): boolean {
    return seenOnly && !this.#isClosed;
  }

  #add(attribute: string, crossing: Crossing, waits: boolean): number {
    const [id, first] = [this.#attributes.length, this.#pairLabel.length];
    for (let label = 0; !waits && label < crossing.labels.length; label++) {
      const feature = this.#featureOf(attribute, crossing, label);
      if (feature >= 0) this.#push(id, label, feature);
    }
    if (!waits && this.#pairLabel.length === first) return -1;
    this.#attributes.push(attribute);
    this.#crossingOf.push(crossing);
    return id;
  }

  #push(attribute: number, label: number, feature: number): void {
    this.#pairAttribute.push(attribute);
    this.#pairLabel.push(label);
    this.#pairFeature.push(feature);
  }

  #featureOf(attribute: string, { labels, nameOf }: Crossing, label: number): number {
    const name = nameOf(attribute, labels[label]);
    const feature = this.#featureId(name);
    if (name.length === attribute.length + 1 + labels[label].length) return feature;
    const formerName = plainName(attribute, labels[label]);
    if (feature < 0) return this.#featureId(formerName);
    this.formerNames.set(feature, formerName);
    return feature;
  }
}
