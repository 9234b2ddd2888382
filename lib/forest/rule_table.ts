import { FloatList, IntList } from "../base/lists.ts";

/**
 * @internal What many edges have in common: a target side and sparse features. In a target side, a
 * symbol from 0 up is a word, and `~k` is the translation of tail k. Each tail appears exactly once.
 */
export interface Rules {
  /** Rule r's target side is `symbols` from `firstSymbol[r]` up to `firstSymbol[r + 1]`. */
  readonly firstSymbol: Int32Array;
  readonly symbols: Int32Array;
  /** Rule r's features run from `firstFeature[r]` up to `firstFeature[r + 1]`. */
  readonly firstFeature: Int32Array;
  readonly featureIds: Int32Array;
  readonly featureValues: Float64Array;
}

/** Collects {@link Rules}: push a rule's symbols and features, then call `endRule`. */
export class RuleTable {
  readonly firstSymbol: IntList = IntList.of(0);
  readonly symbols: IntList = new IntList();
  readonly firstFeature: IntList = IntList.of(0);
  readonly featureIds: IntList = new IntList();
  readonly featureValues: FloatList = new FloatList();

  get size(): number {
    return this.firstSymbol.length - 1;
  }

  /** Zeros are left out. */
  pushFeature(id: number, value: number): void {
    if (value === 0) return;
    this.featureIds.push(id);
    this.featureValues.push(value);
  }

  /** Returns the rule's id. */
  endRule(): number {
    this.firstSymbol.push(this.symbols.length);
    this.firstFeature.push(this.featureIds.length);
    return this.size - 1;
  }

  clear(): void {
    this.firstSymbol.length = this.firstFeature.length = 1;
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
    };
  }
}
