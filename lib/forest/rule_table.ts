import { FloatList, IntList } from "../base/lists.ts";

/** @internal Which of a rule's words translate each other, where that is known. */
export interface RuleLinks {
  /** Rule r's links run from `firstLink[r]` up to `firstLink[r + 1]`. */
  readonly firstLink: Int32Array;
  /** Each is a `packLink` of two places among the rule's symbols, gaps counted. */
  readonly links: Int32Array;
}

export function packLink(source: number, target: number): number {
  return source << 16 | target;
}

export function linkSource(link: number): number {
  return link >>> 16;
}

export function linkTarget(link: number): number {
  return link & 0xffff;
}

/**
 * @internal What many edges have in common: a target side and sparse features. In a target side, a
 * symbol from 0 up is a word, and `~k` is the translation of tail k. Each tail appears exactly once.
 */
export interface Rules extends Partial<RuleLinks> {
  /** Rule r's target side is `symbols` from `firstSymbol[r]` up to `firstSymbol[r + 1]`. */
  readonly firstSymbol: Int32Array;
  readonly symbols: Int32Array;
  /** Rule r's features run from `firstFeature[r]` up to `firstFeature[r + 1]`. */
  readonly firstFeature: Int32Array;
  readonly featureIds: Int32Array;
  readonly featureValues: Float64Array;
}

/** A rule's links, or all pairs of its words if it has none. In `source`, a gap is negative. */
export function linkedPlaces(
  { firstLink, links, firstSymbol, symbols }: Rules,
  rule: number,
  source: readonly number[],
): [source: number, target: number][] {
  const pairs: [number, number][] = [];
  for (let i = firstLink?.[rule] ?? 0; i < (firstLink?.[rule + 1] ?? 0); i++) {
    pairs.push([linkSource(links![i]), linkTarget(links![i])]);
  }
  if (pairs.length > 0) return pairs;
  for (let from = 0; from < source.length; from++) {
    for (let i = firstSymbol[rule]; source[from] >= 0 && i < firstSymbol[rule + 1]; i++) {
      if (symbols[i] >= 0) pairs.push([from, i - firstSymbol[rule]]);
    }
  }
  return pairs;
}

/** Collects {@link Rules}: push a rule's symbols, features and links, then call `endRule`. */
export class RuleTable {
  readonly firstSymbol: IntList = IntList.of(0);
  readonly symbols: IntList = new IntList();
  readonly firstFeature: IntList = IntList.of(0);
  readonly featureIds: IntList = new IntList();
  readonly featureValues: FloatList = new FloatList();
  readonly firstLink: IntList = IntList.of(0);
  readonly links: IntList = new IntList();

  get size(): number {
    return this.firstSymbol.length - 1;
  }

  /** Zeros are left out. */
  pushFeature(id: number, value: number): void {
    if (value === 0) return;
    this.featureIds.push(id);
    this.featureValues.push(value);
  }

  pushLinksOf({ firstLink, links }: Rules, rule: number): void {
    if (firstLink === undefined) return;
    for (let i = firstLink[rule]; i < firstLink[rule + 1]; i++) this.links.push(links![i]);
  }

  /** Returns the rule's id. */
  endRule(): number {
    this.firstSymbol.push(this.symbols.length);
    this.firstFeature.push(this.featureIds.length);
    this.firstLink.push(this.links.length);
    return this.size - 1;
  }

  clear(): void {
    this.firstSymbol.length = this.firstFeature.length = this.firstLink.length = 1;
    this.links.length = 0;
    this.symbols.length = this.featureIds.length = this.featureValues.length = 0;
  }

  /** Valid until the next push. */
  view(): Rules {
    return {
      firstSymbol: this.firstSymbol.view(),
      symbols: this.symbols.view(),
      firstFeature: this.firstFeature.view(),
      featureIds: this.featureIds.view(),
      featureValues: this.featureValues.view(),
      ...this.links.length > 0 && { firstLink: this.firstLink.view(), links: this.links.view() },
    };
  }
}
