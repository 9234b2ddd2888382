import type { Forest } from "../forest/forest.ts";
import { card, shadingLegend } from "./card.ts";
import { type Box, drawDiagram, type MarkedLink, sized } from "./diagram.ts";
import type { Excerpt } from "./excerpt.ts";
import { Figure } from "./figure.ts";
import { Table } from "./table.ts";
import { brief, shorten } from "./text.ts";

const LONGEST_TARGET = 48;

/** An edge's words, with each tail's name in brackets where its translation goes. */
function describeTarget(
  forest: Forest,
  edge: number,
  nameTail: (position: number) => string,
): string {
  const items = forest.target(edge);
  if (items.length === 0) return "ε";
  return items.map((item) => typeof item === "string" ? item : `[${nameTail(item)}]`).join(" ");
}

function tabulate({ forest, nodes, edges, notes, hasWeights }: Excerpt, title: string): Table {
  const namesakes = Map.groupBy(nodes.values(), ({ label }) => label);
  const name = (node: number): string => {
    const { label } = nodes.get(node)!;
    return namesakes.get(label)!.length > 1 ? `${label}#${node}` : label;
  };
  const hasSource = forest.sentence !== undefined;
  const rows = edges.map(({ id, head, posterior, isBest }, i) => [
    String(id),
    ...[name(head), ...hasSource ? [nodes.get(head)!.source] : []]
      .map((cell) => edges[i - 1]?.head === head ? "" : cell),
    shorten(describeTarget(forest, id, (k) => name(forest.tails(id)[k])), 2 * LONGEST_TARGET),
    ...(posterior === undefined ? [] : [posterior.toFixed(3), isBest ? "*" : ""]),
  ]);
  const headings = [
    "edge",
    "head",
    ...(hasSource ? ["source"] : []),
    "target",
    ...(hasWeights ? ["posterior", "best"] : []),
  ];
  const columns = headings.map((heading) => ({
    heading,
    align: ["edge", "posterior"].includes(heading) ? "right" as const : "left" as const,
  }));
  return new Table({ title, columns, rows, notes });
}

/** Both the nodes and the edges of a hypergraph become boxes. */
function toGraph({ forest, nodes, edges }: Excerpt): { boxes: Box[]; links: MarkedLink[] } {
  const boxOf = new Map([...nodes.keys()].map((node, box) => [node, box]));
  const boxes = [...nodes.values()].map(({ label, source, hiddenEdges, ...shown }) => {
    const detail = [source && label, hiddenEdges > 0 && `${hiddenEdges} more`].filter(Boolean);
    return sized({ ...shown, isNode: true, text: source || label, detail: detail.join(", ") });
  });
  const links: MarkedLink[] = [];
  for (const { id, head, posterior, isBest } of edges) {
    const text = shorten(describeTarget(forest, id, (k) => String(k + 1)), LONGEST_TARGET);
    const detail = posterior === undefined ? "" : brief(posterior, 2);
    // Tails are in the source's order, and are drawn so.
    const keepsOrder = forest.tails(id).length > 1;
    const box = boxes.push(sized({ posterior, isBest, isNode: false, text, detail, keepsOrder })) -
      1;
    links.push({ from: boxOf.get(head)!, to: box, isBest, mark: "" });
    forest.tails(id).forEach((tail, k, { length }) => {
      links.push({ from: box, to: boxOf.get(tail)!, isBest, mark: length > 1 ? `${k + 1}` : "" });
    });
  }
  return { boxes, links };
}

async function drawExcerpt(excerpt: Excerpt, title: string): Promise<string> {
  const { boxes, links } = toGraph(excerpt);
  const legend = excerpt.hasWeights ? shadingLegend("best derivation", "posterior") : [];
  return card(await drawDiagram(boxes, links), { title, legend, notes: excerpt.notes });
}

export function forestFigure(excerpt: Excerpt, title: string): Figure {
  return new Figure({
    text: () => tabulate(excerpt, title).toString(),
    svg: () => drawExcerpt(excerpt, title),
  });
}
