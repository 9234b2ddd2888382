// Shaded boxes and the links between them: round for nodes or states, square for edges or arcs.
import {
  BEST_COLOR,
  BOLD_WIDENING,
  type Drawing,
  FAINT_INK,
  FONT_SIZE,
  RULE_COLOR,
  shade,
  textAt,
  textWidth,
} from "./card.ts";
import type { Shown } from "./excerpt.ts";
import { type Coordinates, layOut, type Link, type Placed, type Size } from "./layout.ts";

export interface Box extends Shown, Placed {
  readonly isNode: boolean;
  readonly text: string;
  /** A second, smaller line. */
  readonly detail: string;
}

export interface MarkedLink extends Link {
  /** Which tail it leads to, where an edge has several. */
  readonly mark: string;
  readonly hasArrow?: boolean;
}

const DETAIL_SIZE = 10;
const MARK_RADIUS = 5;
/** Shares of a link's first curve, in order of preference. Links mostly cross near their middles. */
const MARK_PLACES = [0.3, 0.45, 0.6, 0.75, 0.2];

export function sized(box: Omit<Box, keyof Size>): Box {
  const size = FONT_SIZE * (box.isNode ? BOLD_WIDENING : 1);
  const width = Math.max(textWidth([box.text], size), textWidth([box.detail], DETAIL_SIZE));
  return { ...box, width: width + (box.isNode ? 16 : 12), height: box.detail === "" ? 22 : 33 };
}

function stroke(isBest: boolean): string {
  return isBest ? `stroke="${BEST_COLOR}" stroke-width="2"` : `stroke="${RULE_COLOR}"`;
}

function drawBox(box: Box, [x, y]: Coordinates): string {
  const { width, height, isNode, text, detail } = box;
  const [left, top] = [x - width / 2, y - height / 2];
  const frame = `<rect x="${left.toFixed(1)}" y="${top.toFixed(1)}" width="${width}" ` +
    `height="${height}" rx="${isNode ? height / 2 : 2}" fill="${shade(box.posterior ?? 0)}" ` +
    `${stroke(box.isBest)}/>`;
  return frame + textAt(x, top + 15, text, isNode ? ` font-weight="bold"` : "") +
    (detail === "" ? "" : textAt(x, top + 28, detail, ` font-size="${DETAIL_SIZE}"`));
}

function drawLink({ isBest }: MarkedLink, curve: readonly Coordinates[]): string {
  const [start, ...rest] = curve.map(([x, y]) => `${x.toFixed(1)},${y.toFixed(1)}`);
  return `<path d="M${start}C${rest.join(" ")}" fill="none" ${stroke(isBest)}/>`;
}

function pointAlong([a, b, c, d]: readonly Coordinates[], t: number): Coordinates {
  const u = 1 - t;
  const along = (axis: number): number =>
    u ** 3 * a[axis] + 3 * u * t * (u * b[axis] + t * c[axis]) + t ** 3 * d[axis];
  return [along(0), along(1)];
}

/** Each mark takes the first place that is clear of the earlier marks, or else the roomiest. */
function drawMarks(
  links: readonly MarkedLink[],
  curves: readonly (readonly Coordinates[])[],
): string[] {
  const taken: Coordinates[] = [];
  const room = ([x, y]: Coordinates): number =>
    taken.reduce((least, [u, v]) => Math.min(least, Math.hypot(x - u, y - v)), 2 * MARK_RADIUS);
  return links.map(({ mark }, i) => {
    if (mark === "") return "";
    const [x, y] = MARK_PLACES.map((t) => pointAlong(curves[i], t))
      .reduce((best, place) => room(place) > room(best) ? place : best);
    taken.push([x, y]);
    return `<circle cx="${x.toFixed(1)}" cy="${y.toFixed(1)}" r="${MARK_RADIUS}" fill="#fff"/>` +
      textAt(x, y + 3.5, mark, ` font-size="${DETAIL_SIZE}" fill="${FAINT_INK}"`);
  });
}

function drawArrow({ hasArrow, isBest }: MarkedLink, curve: readonly Coordinates[]): string {
  if (!hasArrow) return "";
  const [[fromX, fromY], [x, y]] = curve.slice(-2);
  const degrees = Math.atan2(y - fromY, x - fromX) * 180 / Math.PI;
  return `<path d="M0 0l-8 -4v8z" fill="${isBest ? BEST_COLOR : RULE_COLOR}" ` +
    `transform="translate(${x.toFixed(1)} ${y.toFixed(1)}) rotate(${degrees.toFixed()})"/>`;
}

export async function drawDiagram(
  boxes: readonly Box[],
  links: readonly MarkedLink[],
): Promise<Drawing> {
  const { width, height, centres, curves } = await layOut(boxes, links);
  const elements = [
    ...links.map((link, i) => drawLink(link, curves[i]) + drawArrow(link, curves[i])),
    ...drawMarks(links, curves),
    ...boxes.map((box, i) => drawBox(box, centres[i])),
  ];
  const svg = `<g text-anchor="middle" transform="translate(0 4)">${elements.join("")}</g>`;
  return { svg, width, height: height + 8 };
}
