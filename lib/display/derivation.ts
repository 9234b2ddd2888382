import { InputError } from "../base/errors.ts";
import { type Derivation, OWN_FOREST } from "../forest/derivation.ts";
import { Forest } from "../forest/forest.ts";
import { card, type Drawing, RULE_COLOR, shade, textAt, textWidth } from "./card.ts";
import { labelOf } from "./excerpt.ts";
import { Figure } from "./figure.ts";
import { brief, counted, printable, shorten } from "./text.ts";

/** A node with its children in the target's order, or else a run of words. */
interface Tree {
  readonly text: string;
  readonly children: readonly Tree[];
}

const LEVEL_HEIGHT = 38;
const GAP = 10;
const LABEL_PADDING = 16;
const LONGEST_LINE = 100;
const MOST_FEATURES = 12;
const FEATURES_PER_LINE = 4;
/** Trees are walked by recursion, so none may be deeper than this. */
const MOST_EDGES = 1000;

/** Unfolds edges in prefix order. Where they run out, "…" stands for the rest. */
function unfold(forest: Forest, edges: Iterator<number>): Tree {
  const { done, value: edge } = edges.next();
  if (done) return { text: "…", children: [] };
  const subtrees = forest.tails(edge).map(() => unfold(forest, edges));
  const children: Tree[] = [];
  forest.target(edge).forEach((item, i, items) => {
    if (typeof item === "number") return children.push(subtrees[item]);
    const before = typeof items[i - 1] === "string" ? `${children.pop()!.text} ` : "";
    children.push({ text: before + item, children: [] });
  });
  if (children.length === 0) children.push({ text: "ε", children: [] });
  return { text: labelOf(forest, forest.head(edge)), children };
}

function outline({ text, children }: Tree): string[] {
  if (children.length === 0) return [`“${printable(text)}”`];
  if (children.length === 1 && children[0].children.length === 0) {
    return [`${printable(text)} ${outline(children[0])[0]}`];
  }
  const branches = children.flatMap((child, i) => {
    const [first, later] = i < children.length - 1 ? ["├─ ", "│  "] : ["└─ ", "   "];
    return outline(child).map((line, row) => (row === 0 ? first : later) + line);
  });
  return [printable(text), ...branches];
}

function heightOf({ children }: Tree): number {
  return children.reduce((most, child) => Math.max(most, 1 + heightOf(child)), 0);
}

function ownWidth({ text, children }: Tree): number {
  return textWidth([text]) + (children.length === 0 ? 0 : LABEL_PADDING);
}

/** The room that some trees take side by side. */
function spanOf(trees: readonly Tree[]): number {
  const widths = trees.map((tree) => Math.max(ownWidth(tree), spanOf(tree.children)));
  return widths.reduce((sum, width) => sum + width + GAP, -GAP);
}

/** The words lie along the bottom, where they read as the translation. */
function drawTree(root: Tree): Drawing {
  const bottom = 15 + heightOf(root) * LEVEL_HEIGHT;
  const lines: string[] = [];
  const boxes: string[] = [];
  function place(tree: Tree, left: number): { x: number; y: number; right: number } {
    const width = ownWidth(tree);
    if (tree.children.length === 0) {
      boxes.push(textAt(left + width / 2, bottom, tree.text, ` font-style="italic"`));
      return { x: left + width / 2, y: bottom, right: left + width };
    }
    let right = left + Math.max(0, width - spanOf(tree.children)) / 2 - GAP;
    const below = tree.children.map((child) => {
      const placed = place(child, right + GAP);
      right = placed.right;
      return placed;
    });
    right = Math.max(right, left + width);
    const middle = (below[0].x + below.at(-1)!.x) / 2;
    const x = Math.min(Math.max(middle, left + width / 2), right - width / 2);
    const y = Math.min(...below.map(({ y }) => y)) - LEVEL_HEIGHT;
    // Each line drops straight once it is over its child, so it crosses no other subtree.
    for (const child of below) {
      lines.push(`M${x} ${y + 6}L${child.x} ${y + LEVEL_HEIGHT - 15}V${child.y - 14}`);
    }
    boxes.push(
      `<rect x="${x - width / 2}" y="${y - 14}" width="${width}" height="20" rx="10" ` +
        `fill="${shade(0.4)}" stroke="${RULE_COLOR}"/>${textAt(x, y, tree.text)}`,
    );
    return { x, y, right };
  }
  const { right } = place(root, 0);
  const svg = `<path d="${lines.join("")}" fill="none" stroke="${RULE_COLOR}"/>` +
    `<g text-anchor="middle">${boxes.join("")}</g>`;
  return { svg, width: right, height: bottom + 8 };
}

/** Lines that list values by name, the largest only if there are many. */
export function listFeatures(features: Derivation["features"]): string[] {
  const all = Object.entries(features);
  const kept = all.length <= MOST_FEATURES
    ? all
    : all.toSorted(([, a], [, b]) => Math.abs(b) - Math.abs(a)).slice(0, MOST_FEATURES - 1);
  const items = kept.map(([name, value]) => `${shorten(name, 30)} = ${brief(value, 4)}`);
  if (kept.length < all.length) items.push(`and ${all.length - kept.length} smaller`);
  const lines: string[] = [];
  while (items.length > 0) lines.push(items.splice(0, FEATURES_PER_LINE).join(", "));
  return lines;
}

export function derivationFigure(
  derivation: Derivation,
  options: { title?: string; maxEdges: number },
): Figure {
  const forest: unknown = Reflect.get(derivation, OWN_FOREST);
  if (!(forest instanceof Forest)) {
    throw new InputError("expected a derivation from a forest, found a copy, which has no tree");
  }
  const { text, score, features, edges } = derivation;
  const { title = shorten(text, LONGEST_LINE) } = options;
  const maxEdges = Math.min(options.maxEdges, MOST_EDGES);
  const tree = unfold(forest, edges.values().take(maxEdges));
  const notes = [`score ${brief(score, 6)}`, ...listFeatures(features)];
  if (edges.length > maxEdges) {
    notes.push(`Cut down to the first ${maxEdges} of ${counted(edges.length, "edge")}.`);
  }
  return new Figure({
    text: () => [printable(title), ...outline(tree), ...notes.map(printable)].join("\n"),
    svg: () => card(drawTree(tree), { title, notes }),
  });
}
