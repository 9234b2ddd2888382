import { check } from "../base/check.ts";
import { groupBy } from "../base/group.ts";
import { card, PALETTE, textWidth } from "./card.ts";
import { Figure } from "./figure.ts";
import { renderPlot } from "./plot.ts";
import { Table } from "./table.ts";
import { brief, printable } from "./text.ts";

/** A measurement with its error bar. */
export interface Interval {
  /** What was measured. Intervals with one label are drawn together. */
  readonly label: string;
  /** Intervals of one group share a colour, which the legend names. */
  readonly group: string;
  /** Where the dot goes. */
  readonly mean: number;
  /** How far the bar reaches on each side. */
  readonly spread: number;
}

/** What `plotIntervals` draws. */
export interface Intervals {
  /** A line above the plot. */
  readonly title: string;
  /** What the axis measures. */
  readonly xLabel: string;
  /** From top to bottom, in the order in which their labels first appear. */
  readonly rows: readonly Interval[];
}

const AXIS_WIDTH = 440;
const BAR_CHARACTERS = 30;

function checkIntervals(intervals: Intervals): void {
  check(Array.isArray(intervals?.rows), "intervals as { title, xLabel, rows }", intervals);
  for (const key of ["title", "xLabel"] as const) {
    check(typeof intervals[key] === "string", `${key} to be a string`, intervals[key]);
  }
  for (const row of intervals.rows) {
    const isNamed = typeof row?.label === "string" && typeof row.group === "string";
    check(isNamed, "each row as { label, group, mean, spread }", row);
    check(Number.isFinite(row.mean), "mean to be a finite number", row.mean);
    check(row.spread >= 0 && Number.isFinite(row.spread), "a spread of at least 0", row.spread);
  }
}

function tabulate({ title, xLabel, rows }: Intervals): Table {
  const least = Math.min(...rows.map(({ mean, spread }) => mean - spread));
  const most = Math.max(...rows.map(({ mean, spread }) => mean + spread));
  const at = (x: number): number => Math.round(BAR_CHARACTERS * (x - least) / (most - least || 1));
  return new Table({
    title,
    columns: [{ heading: "" }, { heading: "" }, { heading: xLabel }, { heading: "" }],
    rows: rows.map(({ label, group, mean, spread }) => {
      const [start, middle, end] = [mean - spread, mean, mean + spread].map(at);
      const bar = `${" ".repeat(start)}${"─".repeat(middle - start)}●${"─".repeat(end - middle)}`;
      return [label, group, `${brief(mean, 4)} ± ${brief(spread, 2)}`, bar];
    }),
  });
}

async function drawIntervals({ title, xLabel, rows }: Intervals): Promise<string> {
  const groups = [...new Set(rows.map(({ group }) => group))];
  const colorOf = (group: string): string => PALETTE[groups.indexOf(group) % PALETTE.length];
  const bands = [...groupBy(rows, ({ label }) => label).values()];
  const labels = bands.map(([{ label }]) => printable(label));
  const placed = bands.flatMap((band, index) =>
    band.map(({ group, mean, spread }, i) => ({
      y: index + (i + 1) / (band.length + 1),
      mean,
      low: mean - spread,
      high: mean + spread,
      color: colorOf(group),
    }))
  );
  const bandHeight = 16 + 12 * Math.max(1, ...bands.map((band) => band.length));
  const marginLeft = textWidth(labels) + 16;
  const drawing = await renderPlot((plot) => ({
    width: marginLeft + AXIS_WIDTH,
    height: 44 + bandHeight * Math.max(1, bands.length),
    marginTop: 4,
    marginLeft,
    marginBottom: 40,
    x: {
      label: printable(xLabel),
      labelAnchor: "center",
      labelArrow: "none",
      ticks: 6,
      grid: true,
      inset: 12,
    },
    y: {
      domain: [bands.length, 0],
      ticks: labels.map((_, index) => index + 0.5),
      tickFormat: (y: number) => labels[Math.floor(y)],
      tickSize: 0,
      tickPadding: 8,
      label: null,
    },
    color: { type: "identity" },
    marks: [
      plot.frame({ strokeOpacity: 0.3 }),
      plot.ruleY(labels.map((_, index) => index), { strokeOpacity: 0.1 }),
      plot.ruleY(placed, { y: "y", x1: "low", x2: "high", stroke: "color", strokeWidth: 2 }),
      plot.dot(placed, { x: "mean", y: "y", fill: "color", r: 4 }),
    ],
  }));
  const named = groups.filter((group) => group !== "");
  return card(drawing, { title, legend: named.map((name) => ({ name, color: colorOf(name) })) });
}

/**
 * A dot and an error bar for each row, such as the mean and deviation of BLEU over seeds.
 *
 * ```ts
 * import assert from "node:assert/strict";
 * const rows = [{ label: "MERT", group: "", mean: 28.4, spread: 0.3 }];
 * assert.match(String(plotIntervals({ title: "Test", xLabel: "BLEU", rows })), /28.4 ± 0.3/);
 * ```
 */
export function plotIntervals(intervals: Intervals): Figure {
  checkIntervals(intervals);
  return new Figure({
    text: () => tabulate(intervals).toString(),
    svg: () => drawIntervals(intervals),
  });
}
