// The only door to Graphviz, which is loaded when the first forest is drawn. It is told sizes and
// never text, so no word can be mistaken for its syntax.
import type { Viz } from "npm:@viz-js/viz@3.31.0";

export type Coordinates = readonly [x: number, y: number];

export interface Size {
  readonly width: number;
  readonly height: number;
}

export interface Placed extends Size {
  /** Whether the boxes that it links to are to stand in the order of its links. */
  readonly keepsOrder?: boolean;
}

/** From a box to one in a later rank, by their places in the list of boxes. */
export interface Link {
  readonly from: number;
  readonly to: number;
  /** Such links are kept short and straight. */
  readonly isBest: boolean;
}

export interface Layout extends Size {
  readonly centres: readonly Coordinates[];
  /** For each link, a start and then three points for each cubic Bézier curve. */
  readonly curves: readonly (readonly Coordinates[])[];
}

interface GraphvizOutput {
  readonly bb: string;
  readonly objects: readonly { readonly name: string; readonly pos: string }[];
  readonly edges?: readonly { readonly id: string; readonly pos: string }[];
}

const POINTS_PER_INCH = 72;
/** A notebook shrinks a wider picture. */
const PAGE_WIDTH = 900;
/** A picture this small can afford more room between its ranks. */
const FEW_BOXES = 16;

let graphviz: Promise<Viz> | undefined;

function layOutTowards(
  viz: Viz,
  rankdir: "TB" | "LR",
  { boxes, links }: { boxes: readonly Placed[]; links: readonly Link[] },
): Layout {
  const output = viz.renderJSON({
    graphAttributes: { rankdir, nodesep: 0.12, ranksep: boxes.length <= FEW_BOXES ? 0.6 : 0.36 },
    nodeAttributes: { shape: "box", fixedsize: true, label: "" },
    edgeAttributes: { dir: "none" },
    nodes: boxes.map(({ width, height, keepsOrder }, box) => ({
      name: String(box),
      attributes: {
        width: width / POINTS_PER_INCH,
        height: height / POINTS_PER_INCH,
        ...keepsOrder && { ordering: "out" },
      },
    })),
    edges: links.map(({ from, to, isBest }, id) => ({
      tail: String(from),
      head: String(to),
      attributes: { id, weight: isBest ? 4 : 1 },
    })),
  }) as GraphvizOutput;
  const [, , width, height] = output.bb.split(",").map(Number);
  const parsePoint = (text: string): Coordinates => {
    const [x, y] = text.split(",").map(Number);
    return [x, height - y];
  };
  const centres: Coordinates[] = [];
  const curves: Coordinates[][] = [];
  for (const { name, pos } of output.objects) centres[Number(name)] = parsePoint(pos);
  for (const { id, pos } of output.edges ?? []) curves[Number(id)] = pos.split(" ").map(parsePoint);
  return { width, height, centres, curves };
}

/** Ranks run downwards, unless that is too wide for a page and running rightwards is narrower. */
export async function layOut(boxes: readonly Placed[], links: readonly Link[]): Promise<Layout> {
  const viz = await (graphviz ??= import("npm:@viz-js/viz@3.31.0").then((m) => m.instance()));
  const downwards = layOutTowards(viz, "TB", { boxes, links });
  if (downwards.width <= PAGE_WIDTH) return downwards;
  const rightwards = layOutTowards(viz, "LR", { boxes, links });
  return rightwards.width < downwards.width ? rightwards : downwards;
}
