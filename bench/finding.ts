import { Table } from "../lib/display/table.ts";

/** The settings that are passed to each row's process. */
export interface Settings {
  /** The folder with `corpora` and `reference`. Without it, rows use the default corpus. */
  readonly data?: string;
  /** Holds what one row prepares and the next reuses. */
  readonly scratch: string;
  /** The programs to compare with, by absolute path. */
  readonly peers: Partial<Record<"cdec" | "cdecDriver" | "fastAlign" | "lmplz", string>>;
  /** Overrules each row's own number of runs. */
  readonly runs?: number;
  /** Ours, or the highest that we try against cdec. cdec's stays at 100. */
  readonly popLimit: number;
  /** The folder that the search rows draw their plots in. */
  readonly images?: string;
}

export type Unit = "ns/edge" | "bytes/edge" | "s" | "MB";

/** What one side cost: the median of its runs. */
export interface Cost {
  readonly value: number;
  readonly runs?: number;
  /** CPU time over wall time. Above 1, more than one core worked. */
  readonly cores?: number;
}

/** One line of the table. */
export interface Finding {
  readonly work: string;
  readonly unit: Unit;
  readonly ours: Cost;
  readonly against?: { readonly name: string; readonly value: number };
  readonly note?: string;
}

export type Row = (settings: Settings) => Promise<Finding[]>;

export function against(name: string, cost: Cost | undefined): Finding["against"] {
  return cost && { name, value: cost.value };
}

/** Three significant digits, and never an exponent. */
function figure(value: number): string {
  return value.toLocaleString("en", { maximumSignificantDigits: 3 });
}

export function count(value: number): string {
  return value.toLocaleString("en");
}

function describeRatio(ratio: number, unit: Unit): string {
  if (ratio > 1) return `${figure(ratio)}× the cost`;
  return `${figure(1 / ratio)}× as ${unit === "bytes/edge" ? "compact" : "fast"}`;
}

const HEADINGS = ["Work", "Coppice", "Against", "Ratio", "Runs", "CPU/wall"];

function cellsOf({ work, unit, ours, against }: Finding): string[] {
  return [
    work,
    `${figure(ours.value)} ${unit}`,
    against ? `${figure(against.value)} (${against.name})` : "",
    against ? describeRatio(ours.value / against.value, unit) : "",
    String(ours.runs ?? ""),
    ours.cores?.toFixed(2) ?? "",
  ];
}

export function tabulate(findings: readonly Finding[], title: string): Table {
  return new Table({
    title,
    columns: HEADINGS.map((heading) => ({ heading })),
    rows: findings.map(cellsOf),
    notes: findings.flatMap(({ work, note }) => note === undefined ? [] : [`${work}: ${note}.`]),
  });
}
