// What projective and non-projective trees share: their options, their arcs and their values.
import { check, checkInteger } from "../base/check.ts";
import { InputError } from "../base/errors.ts";
import { checkOptions } from "../base/options.ts";
import { headOfPart, wordOfPart } from "../inference/spanning/arcs.ts";
import type { ShapeDescription, ShapeLimits } from "./description.ts";
import { checkRange, checkSequence, checkTuples } from "./values.ts";

/** The size of a `projectiveTree` or a `spanningTree`. */
export interface DependencyTreeOptions extends ShapeLimits {
  /** How many words there are. They count from 1, and 0 is the root. */
  readonly length: number;
  /** Whether exactly one word hangs from the root. The default is true. */
  readonly singleRoot?: boolean;
  /** How many labels an arc may take. If this is given, `arc` has a last axis for them. */
  readonly labels?: number;
}

/** The arc into a word, in a tree with labels. */
export type LabelledArc = readonly [head: number, label: number];

/** A head for each word, or with labels a head and a label. */
export type DependencyTree = readonly number[] | readonly LabelledArc[];

export type TreeSpec = DependencyTreeOptions & { readonly singleRoot: boolean };

export function readTreeOptions(caller: string, options: DependencyTreeOptions): TreeSpec {
  checkOptions(caller, options, { length: true, singleRoot: true, labels: true, maxEdges: true });
  checkInteger(options?.length, "length", 1);
  const { length, singleRoot = true, labels, maxEdges } = options;
  check(typeof singleRoot === "boolean", "singleRoot to be true or false", singleRoot);
  if (labels !== undefined) checkInteger(labels, "labels", 1);
  return { length, singleRoot, ...labels && { labels }, maxEdges };
}

export function notATree(expected: string, found: string): InputError {
  return new InputError(`expected value to be ${expected}, found ${found}`);
}

export function nameArc(heads: readonly number[], i: number): string {
  return `${heads[i]} → ${i + 1} (value[${i}])`;
}

function checkTree(heads: readonly number[], singleRoot: boolean): void {
  for (let i = 0; i < heads.length; i++) {
    let above = i + 1;
    for (let steps = 0; above > 0 && steps < heads.length; steps++) above = heads[above - 1];
    if (above > 0) throw notATree("a tree", `a cycle through the arc ${nameArc(heads, above - 1)}`);
  }
  const [firstRoot, lastRoot] = [heads.indexOf(0), heads.lastIndexOf(0)];
  if (!singleRoot || firstRoot === lastRoot) return;
  const roots = `${nameArc(heads, firstRoot)} and ${nameArc(heads, lastRoot)}`;
  throw notATree("a tree with one root word, unless singleRoot is false", roots);
}

/** All of a description but its inference. `checkHeads` may ask more of a tree. */
export function describeArcs(
  { length, singleRoot, labels }: TreeSpec,
  checkHeads?: (heads: readonly number[]) => void,
): ShapeDescription<"arc", DependencyTree> {
  const [size, width] = [length + 1, labels ?? 1];
  const headOf = (part: number): number => headOfPart({ size, labels: width }, part);
  const wordOf = (part: number): number => wordOfPart({ size, labels: width }, part);
  return {
    dimensions: { arc: labels ? [size, size, labels] : [size, size] },
    usesPart: (part) => wordOf(part) > 0 && wordOf(part) !== headOf(part),
    encode(tree): number[] {
      const arcs = tree as readonly LabelledArc[];
      if (labels) checkTuples(arcs, ["head", "label"]);
      const heads = labels ? arcs.map(([head]) => head) : tree as readonly number[];
      checkSequence(heads, "a head for each word", { length, limit: size });
      checkTree(heads, singleRoot);
      checkHeads?.(heads);
      return Array.from(heads, (head, i) => {
        const label = labels ? arcs[i][1] : 0;
        checkRange(label, `the label of value[${i}]`, 0, width - 1);
        return (head * size + i + 1) * width + label;
      });
    },
    decode(parts): DependencyTree {
      const byWord = parts.toSorted((a, b) => wordOf(a) - wordOf(b));
      return labels
        ? byWord.map((part) => [headOf(part), part % width] as const)
        : byWord.map(headOf);
    },
  };
}
