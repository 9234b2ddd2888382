// A dependency tree: the best arcs above the words, and their likeliest rivals below.
import { BEST_COLOR, type Drawing, PALETTE, textAt, textWidth } from "../card.ts";
import { Table } from "../table.ts";
import { shorten } from "../text.ts";
import { chance, namesOf, type ShapeViewer } from "./view.ts";

interface Arc {
  readonly head: number;
  readonly word: number;
  readonly marginal: number;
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
  let width = 0;
  const centres = words.map((word) => {
    const room = Math.max(LEAST_WIDTH, textWidth([word]) + 16);
    return (width += room) - room / 2;
  });
  const [above, below] = [best, rivals].map((arcs) => levelsOf(arcs, words.length));
  const depth = (levels: Map<Arc, number>): number =>
    Math.max(0, ...levels.values()) * LEVEL_HEIGHT;
  const middle = depth(above) + 22;

  function drawSide(levels: Map<Arc, number>, outwards: number, color: string): string[] {
    const base = middle + 11 * outwards;
    return [...levels].map(([{ head, word, marginal }, level]) => {
      const [to, sense] = [centres[word], Math.sign(word - head)];
      // Of the arcs that leave one word, the longer starts nearer its middle, so that none cross.
      const from = centres[head] + sense * (3 + 10 / level);
      const y = base + outwards * level * LEVEL_HEIGHT;
      const [label, bend] = [(from + to) / 2, y - 5 * outwards];
      const path = `M${from.toFixed(1)} ${base}V${bend}q0 ${5 * outwards} ${5 * sense} ` +
        `${5 * outwards}H${to - 5 * sense}Q${to} ${y} ${to} ${bend}V${base + 6 * outwards}`;
      return `<path d="${path}" fill="none" stroke="${color}" ` +
        `stroke-width="${(0.6 + 1.6 * marginal).toFixed(2)}"/>` +
        `<path d="M${to} ${base}l-3.5 ${7 * outwards}h7z" fill="${color}"/>` +
        `<rect x="${(label - 12).toFixed(1)}" y="${y - 6}" width="24" height="12" fill="#fff"/>` +
        textAt(label, y + 3.5, chance(marginal), ` font-size="10"`);
    });
  }

  const elements = [
    ...drawSide(above, -1, BEST_COLOR),
    ...drawSide(below, 1, PALETTE[0]),
    ...words.map((word, i) => textAt(centres[i], middle + 4, word)),
  ];
  const svg = `<g text-anchor="middle">${elements.join("")}</g>`;
  return { svg, width, height: middle + depth(below) + 22 };
}

export const dependencyView: ShapeViewer<readonly number[]> = (p, request) => {
  const heads = p.best().value;
  const words = ["root", ...namesOf(request, "words", heads.length, 1)]
    .map((word) => shorten(word, 24));
  const { arc: marginals } = p.marginals();
  const arcOf = (head: number, word: number): Arc => {
    return { head, word, marginal: marginals[head * words.length + word] };
  };
  const best = heads.map((head, i) => arcOf(head, i + 1));
  const rivals = best.map(({ head: bestHead, word }) =>
    words.map((_, head) => arcOf(head, word))
      .filter(({ head, marginal }) => head !== bestHead && marginal >= LEAST_RIVAL)
      .sort((a, b) => b.marginal - a.marginal).slice(0, RIVALS_PER_WORD)
  );
  const list = (arcs: readonly Arc[]): string =>
    arcs.map(({ head, marginal }) => `${words[head]} (${chance(marginal)})`).join(", ");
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
