// A dependency tree: the best arcs above the words, and their likeliest rivals below.
import type { DependencyTree } from "../../structure/dependency.ts";
import { BEST_COLOR, type Drawing, PALETTE, textAt, textWidth } from "../card.ts";
import { Table } from "../table.ts";
import { shorten } from "../text.ts";
import { chance, namesOf, type ShapeViewer } from "./view.ts";

interface Arc {
  readonly head: number;
  readonly word: number;
  readonly marginal: number;
  /** Its label, if it has one, and its marginal. */
  readonly caption: string;
}

const LEAST_RIVAL = 0.1;
const RIVALS_PER_WORD = 2;
const LEVEL_HEIGHT = 20;
const LEAST_WIDTH = 48;

/** How far out each arc goes, so that it clears the shorter ones that it overlaps. */
function levelsOf(arcs: readonly Arc[], wordCount: number): Map<Arc, number> {
  const reached = new Int32Array(wordCount);
  const length = ({ head, word }: Arc): number => Math.abs(head - word);
  return new Map(
    arcs.toSorted((a, b) => length(a) - length(b)).map((arc) => {
      const gaps = reached.subarray(Math.min(arc.head, arc.word), Math.max(arc.head, arc.word));
      return [arc, gaps.fill(1 + Math.max(...gaps))[0]];
    }),
  );
}

function drawArcs(words: readonly string[], best: readonly Arc[], rivals: readonly Arc[]): Drawing {
  const captionWidth = (caption: string): number => textWidth([caption], 10) + 2;
  const leastWidth = Math.max(
    LEAST_WIDTH,
    ...[...best, ...rivals].map(({ caption }) => captionWidth(caption) + 22),
  );
  let width = 0;
  const centres = words.map((word) => {
    const room = Math.max(leastWidth, textWidth([word]) + 16);
    return (width += room) - room / 2;
  });
  const [above, below] = [best, rivals].map((arcs) => levelsOf(arcs, words.length));
  const depth = (levels: Map<Arc, number>): number =>
    Math.max(0, ...levels.values()) * LEVEL_HEIGHT;
  const middle = depth(above) + 22;

  /** They are drawn last, so that no arc strikes them out. */
  const captions: string[] = [];

  function drawSide(levels: Map<Arc, number>, outwards: number, color: string): string[] {
    const base = middle + 11 * outwards;
    return [...levels].map(([{ head, word, marginal, caption }, level]) => {
      const [to, sense] = [centres[word], Math.sign(word - head)];
      // Of the arcs that leave one word, the longer starts nearer its middle, so that none cross.
      const from = centres[head] + sense * (3 + 10 / level);
      const y = base + outwards * level * LEVEL_HEIGHT;
      const [label, bend] = [(from + to) / 2, y - 5 * outwards];
      const room = captionWidth(caption);
      const path = `M${from.toFixed(1)} ${base}V${bend}q0 ${5 * outwards} ${5 * sense} ` +
        `${5 * outwards}H${to - 5 * sense}Q${to} ${y} ${to} ${bend}V${base + 6 * outwards}`;
      captions.push(
        `<rect x="${(label - room / 2).toFixed(1)}" y="${y - 6}" ` +
          `width="${room}" height="12" fill="#fff"/>` +
          textAt(label, y + 3.5, caption, ` font-size="10"`),
      );
      return `<path d="${path}" fill="none" stroke="${color}" ` +
        `stroke-width="${(0.6 + 1.6 * marginal).toFixed(2)}"/>` +
        `<path d="M${to} ${base}l-3.5 ${7 * outwards}h7z" fill="${color}"/>`;
    });
  }

  const elements = [
    ...drawSide(above, -1, BEST_COLOR),
    ...drawSide(below, 1, PALETTE[0]),
    ...captions,
    ...words.map((word, i) => textAt(centres[i], middle + 4, word)),
  ];
  const svg = `<g text-anchor="middle">${elements.join("")}</g>`;
  return { svg, width, height: middle + depth(below) + 22 };
}

export const dependencyView: ShapeViewer<DependencyTree> = (p, request) => {
  const [size, , labelCount] = p.dimensions.arc;
  const words = ["root", ...namesOf(request, "words", size - 1, 1)].map((word) =>
    shorten(word, 24)
  );
  const labels = labelCount
    ? namesOf(request, "labels", labelCount).map((label) => `${shorten(label, 12)} `)
    : [""];
  const { arc: marginals } = p.marginals();
  const arcOf = (head: number, word: number, label: number): Arc => {
    const marginal = marginals[(head * size + word) * labels.length + label];
    return { head, word, marginal, caption: labels[label] + chance(marginal) };
  };
  const chosen = p.best().value.map((arc) => typeof arc === "number" ? [arc, 0] : arc);
  const best = chosen.map(([head, label], i) => arcOf(head, i + 1, label));
  const rivals = chosen.map(([bestHead, bestLabel], i) =>
    words.flatMap((_, head) =>
      labels.flatMap((_, label) =>
        head === bestHead && label === bestLabel ? [] : arcOf(head, i + 1, label)
      )
    ).filter(({ marginal }) => marginal >= LEAST_RIVAL)
      .sort((a, b) => b.marginal - a.marginal).slice(0, RIVALS_PER_WORD)
  );
  const list = (arcs: readonly Arc[]): string =>
    arcs.map(({ head, caption }) => `${words[head]} (${caption})`).join(", ");
  const columns = ["word", "best head", "others"].map((heading) => ({ heading }));
  const rows = best.map((arc, i) => [words[arc.word], list([arc]), list(rivals[i])]);
  return {
    legend: [
      { name: "best tree, with marginals", color: BEST_COLOR },
      { name: `other arcs of ${LEAST_RIVAL} or more`, color: PALETTE[0] },
    ],
    text: () => new Table({ columns, rows }).toString(),
    draw: () => drawArcs(words, best, rivals.flat()),
  };
};
