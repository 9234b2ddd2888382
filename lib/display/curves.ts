import { check, checkChoice } from "../base/check.ts";
import { card, type Drawing, PALETTE, textWidth } from "./card.ts";
import { Figure } from "./figure.ts";
import { renderPlot } from "./plot.ts";
import { Table } from "./table.ts";
import { brief, printable } from "./text.ts";

/** One line of a plot. */
export interface Series {
  /** What the legend calls it. With "" it is not in the legend. */
  readonly name: string;
  /** Pairs of x and y, joined in this order. One that is not finite leaves a gap. */
  readonly points: readonly (readonly [x: number, y: number])[];
}

/** What `plotCurves` draws. */
export interface Curves {
  /** A line above the plot. */
  readonly title: string;
  /** What the horizontal axis measures. */
  readonly xLabel: string;
  /** What the vertical axis measures. */
  readonly yLabel: string;
  /** With "log", every x must be above 0. The default is "linear". */
  readonly xScale?: "linear" | "log";
  /** The lines. */
  readonly series: readonly Series[];
}

const WIDTH = 600;
const MOST_DOTTED_POINTS = 30;
const MOST_WHOLE_TICKS = 12;
const MOST_DIVIDED_DECADES = 2;
const SPARKS = "▁▂▃▄▅▆▇█";
const LONGEST_SPARKLINE = 32;
/** They tell lines apart where one lies on another, and once the colours run out. */
const DASHES = ["none", "7 3", "2 3"];

function checkCurves(curves: Curves): void {
  check(Array.isArray(curves?.series), "curves as { title, xLabel, yLabel, series }", curves);
  for (const key of ["title", "xLabel", "yLabel"] as const) {
    check(typeof curves[key] === "string", `${key} to be a string`, curves[key]);
  }
  checkChoice(curves.xScale ?? "linear", "xScale", ["linear", "log"]);
  for (const series of curves.series) {
    const isSeries = typeof series?.name === "string" && Array.isArray(series.points);
    check(isSeries, "each series as { name, points }", series);
    for (const point of series.points) {
      const isPoint = typeof point?.[0] === "number" && typeof point[1] === "number";
      check(isPoint, "each point as two numbers, [x, y]", point);
      check(curves.xScale !== "log" || !(point[0] <= 0), "x above 0 on a log scale", point);
    }
  }
}

function finitePoints({ points }: Series): Series["points"] {
  return points.filter((point) => point.every(Number.isFinite));
}

function extent(values: readonly number[]): [least: number, most: number] {
  const sorted = Float64Array.from(values).sort();
  return [sorted.at(0) ?? 0, sorted.at(-1) ?? 0];
}

/** The shape of some values, in a row of blocks. */
function sparkline(values: readonly number[]): string {
  const [least, most] = extent(values);
  const length = Math.min(values.length, LONGEST_SPARKLINE);
  return Array.from({ length }, (_, i) => {
    const value = values[Math.round(i * (values.length - 1) / Math.max(1, length - 1))];
    return SPARKS[Math.round((SPARKS.length - 1) * (value - least) / (most - least || 1))];
  }).join("");
}

function summarize({ title, xLabel, yLabel, series }: Curves): Table {
  const rows = series.map((one) => {
    const points = finitePoints(one);
    if (points.length === 0) return [one.name, "", "", "", "", "", ""];
    const values = points.map(([, y]) => y);
    const range = `${brief(points[0][0])} to ${brief(points.at(-1)![0])}`;
    const landmarks = [values[0], values.at(-1)!, ...extent(values)].map((y) => brief(y, 4));
    return [one.name, range, sparkline(values), ...landmarks];
  });
  const columns = [
    ...["", xLabel, yLabel].map((heading) => ({ heading })),
    ...["first", "last", "least", "most"].map((heading) => ({ heading, align: "right" as const })),
  ];
  return new Table({ title, columns, rows });
}

/** The powers of ten in a range, and where those are few, their doubles and fivefolds too. */
function logTicks(left: number, right: number): number[] {
  const [first, last] = [left, right].map((x) => Math.floor(Math.log10(x || 1)));
  const multiples = last - first > MOST_DIVIDED_DECADES ? [1] : [1, 2, 5];
  return Array.from({ length: last - first + 1 }, (_, i) => 10 ** (first + i))
    .flatMap((power) => multiples.map((multiple) => multiple * power))
    .filter((x) => left <= x && x <= right);
}

export function drawCurves(curves: Curves, height: number): Promise<Drawing> {
  const { xLabel, yLabel, xScale = "linear", series } = curves;
  const points = series.flatMap(finitePoints);
  const [left, right] = extent(points.map(([x]) => x));
  const hasWholeTicks = right - left < MOST_WHOLE_TICKS &&
    points.every(([x]) => Number.isInteger(x));
  const linearTicks = hasWholeTicks
    ? Array.from({ length: right - left + 1 }, (_, i) => left + i)
    : 8;
  const ticks = xScale === "log" ? logTicks(left, right) : linearTicks;
  const axis = { labelAnchor: "center", labelArrow: "none" } as const;
  const tickFormat = (value: number): string => brief(value, 6);
  const tickWidth = textWidth(extent(points.map(([, y]) => y)).map((y) => brief(y, 4)));
  return renderPlot((plot) => ({
    width: WIDTH,
    height,
    marginTop: 10,
    marginLeft: 36 + Math.max(tickWidth, 40),
    marginBottom: 40,
    x: { ...axis, type: xScale, label: printable(xLabel), ticks, tickFormat, inset: 8 },
    y: { ...axis, label: printable(yLabel), tickFormat, grid: true, nice: true, inset: 4 },
    marks: [
      plot.frame({ strokeOpacity: 0.3 }),
      series.map((one, i) => {
        const color = PALETTE[i % PALETTE.length];
        const strokeDasharray = DASHES[i % DASHES.length];
        const dots = one.points.length <= MOST_DOTTED_POINTS ? finitePoints(one) : [];
        return [
          plot.line(one.points, { stroke: color, strokeWidth: 2, strokeDasharray }),
          plot.dot(dots, { fill: color, r: 3 }),
        ];
      }),
    ],
  }));
}

/**
 * A line plot. A terminal shows each line's range and shape.
 *
 * ```ts
 * import assert from "node:assert/strict";
 * import { plotCurves } from "../../mod.ts";
 * const figure = plotCurves({
 *   title: "Squares",
 *   xLabel: "x",
 *   yLabel: "y",
 *   series: [{ name: "x²", points: [[0, 0], [1, 1], [2, 4]] }],
 * });
 * assert.match(String(figure), /▁▃█/);
 * ```
 */
export function plotCurves(curves: Curves): Figure {
  checkCurves(curves);
  const legend = curves.series.map(({ name }, i) => ({ name, color: PALETTE[i % PALETTE.length] }))
    .filter(({ name }) => name !== "");
  return new Figure({
    text: () => summarize(curves).toString(),
    svg: async () => card(await drawCurves(curves, 300), { title: curves.title, legend }),
  });
}
