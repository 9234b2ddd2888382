// A chart is a parse forest before the language model: what a parser hands to cube pruning.
import { IntList } from "../base/lists.ts";
import type { Features, Span } from "../forest/forest.ts";
import { sentenceSource, type Source } from "./source.ts";

/** No cell, item or edge. */
export const NONE = -1;

// V8 folds a module's own constants into its code, but not those that it imports. So the layouts of
// records are exported as objects, which each module takes apart.

/** A cell is a nonterminal over a span of the source. */
export const CELL_FIELDS = {
  START: 0,
  END: 1,
  /** The sides on which words may adjoin its translation: LEFT, RIGHT, both or neither. */
  SIDES: 2,
  LABEL: 3,
  CELL: 4,
} as const;

/** A bundle is a range of rules that rewrite one cell to the same tails: a cube of edges. */
export const BUNDLE_FIELDS = {
  HEAD: 0,
  FIRST_RULE: 1,
  END_RULE: 2,
  FIRST_TAIL: 3,
  ARITY: 4,
  /** The lattice's steps that its rules' source words lie on, or 0. */
  PATH: 5,
  BUNDLE: 6,
} as const;

const { START, END, SIDES, LABEL, CELL } = CELL_FIELDS;
const { HEAD, FIRST_RULE, END_RULE, FIRST_TAIL, ARITY, PATH, BUNDLE } = BUNDLE_FIELDS;

/** Rules with one source side and one label, from `start` up to `end`, the best estimate first. */
export interface RuleRange {
  readonly label: number;
  readonly start: number;
  readonly end: number;
}

/** Some steps of a lattice: the last, and the path before it. */
export interface Path {
  readonly before: number;
  readonly features: Features;
  /** Of all its steps. */
  readonly score: number;
}

/** Cells and bundles are known by their numbers. */
export class Chart {
  readonly cells: IntList = new IntList();
  readonly bundles: IntList = new IntList();
  readonly tails: IntList = new IntList();
  /** A stage is the bundles that compete for one pop limit. Their tails are heads of earlier ones. */
  readonly firstBundle: IntList = IntList.of(0);
  /** For each position, the cell that translates all before it, or NONE. */
  readonly prefixCells: IntList = new IntList();
  readonly paths: Path[] = [{ before: 0, features: {}, score: 0 }];
  /** The names that cells' labels stand for. */
  readonly labels: readonly string[];
  source: Source = sentenceSource([]);
  mostTails = 0;
  #firstTail = 0;

  constructor(labels: readonly string[]) {
    this.labels = labels;
  }

  get cellCount(): number {
    return this.cells.length / CELL | 0;
  }

  get bundleCount(): number {
    return this.bundles.length / BUNDLE | 0;
  }

  get stageCount(): number {
    return this.firstBundle.length - 1;
  }

  clear(source: Source): void {
    this.source = source;
    this.cells.length =
      this.bundles.length =
      this.tails.length =
      this.prefixCells.length =
        0;
    this.mostTails = this.#firstTail = 0;
    this.firstBundle.length = this.paths.length = 1;
    for (let end = 0; end <= source.length; end++) this.prefixCells.push(NONE);
  }

  addCell(label: number, start: number, end: number, sides: number): number {
    const record = this.cells.extend(CELL);
    const cells = this.cells.data;
    cells[record + START] = start;
    cells[record + END] = end;
    cells[record + SIDES] = sides;
    cells[record + LABEL] = label;
    return record / CELL | 0;
  }

  /** Ends a bundle whose tails have been pushed. */
  endBundle(head: number, rules: RuleRange, path: number): void {
    const record = this.bundles.extend(BUNDLE);
    const bundles = this.bundles.data;
    bundles[record + HEAD] = head;
    bundles[record + FIRST_RULE] = rules.start;
    bundles[record + END_RULE] = rules.end;
    bundles[record + FIRST_TAIL] = this.#firstTail;
    bundles[record + ARITY] = this.tails.length - this.#firstTail;
    bundles[record + PATH] = path;
    this.mostTails = Math.max(this.mostTails, this.tails.length - this.#firstTail);
    this.#firstTail = this.tails.length;
  }

  /** A bundle with one tail, or with two unless the first is NONE. */
  join(head: number, rules: RuleRange, left: number, right: number): void {
    if (left !== NONE) this.tails.push(left);
    this.tails.push(right);
    this.endBundle(head, rules, 0);
  }

  /** Returns whether the stage has any bundle. */
  endStage(): boolean {
    const hasBundles = this.bundleCount > this.firstBundle.data[this.stageCount];
    if (hasBundles) this.firstBundle.push(this.bundleCount);
    return hasBundles;
  }

  spanOf(cell: number): Span {
    return { start: this.cells.data[cell * CELL + START], end: this.cells.data[cell * CELL + END] };
  }

  /** Such as "X[2,5]". */
  nameOf(cell: number): string {
    const { start, end } = this.spanOf(cell);
    return `${this.labels[this.cells.data[cell * CELL + LABEL]]}[${start},${end}]`;
  }
}

/** Fills a chart, and makes no cell without a bundle. */
export interface Parser {
  /** The last is the goal's. */
  readonly labels: readonly string[];
  /** Returns the root, or NONE if the grammar does not derive the chart's source. */
  parse(chart: Chart): number;
}
