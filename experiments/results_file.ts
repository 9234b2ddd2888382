// results.csv, which gathers the rows of every experiment that is saved in one folder.
import { expectContent } from "../lib/format/content.ts";
import { formatCsv } from "../lib/format/text/csv.ts";
import { readDelimited } from "../lib/format/text/delimited.ts";
import type { Input } from "../lib/io/input.ts";
import type { Result } from "./result.ts";

const NAMES = ["table", "corpus", "scheme"] as const;
const FIGURES = ["seed", "dev", "test", "brevity", "objective"] as const;
const COLUMNS = [...NAMES, ...FIGURES, "run"] as const;

export type ResultRow = Readonly<Record<typeof COLUMNS[number], string>>;

/** Relative, and with forward slashes on every system. */
export function runFolder({ table, corpus, scheme, seed }: Result): string {
  const slug = scheme.toLowerCase().replaceAll("→", "-to-").match(/[a-z\d]+/g)!.join("-");
  return `runs/${corpus}/table-${table}/${slug}/seed-${seed}`;
}

/** The rows of our file, even if a spreadsheet has saved it again, or undefined for another's file. */
export async function readResults(input: Input): Promise<ResultRow[] | undefined> {
  const options = { readAs: ["csv", "header"], onWarning() {} } as const;
  const content = await expectContent(input, "text", options);
  const table = await readDelimited(content, { ...options, least: 2, names: COLUMNS });
  const { columns, rowCount } = table;
  const isOurs = columns.length === COLUMNS.length &&
    columns.every(({ name }, i) => name === COLUMNS[i]);
  if (!isOurs) return undefined;
  return Array.from({ length: rowCount }, (_, row) => {
    const cells = Object.fromEntries(columns.map(({ name, cells }) => [name, cells[row] ?? ""]));
    // Where a spreadsheet parts cells with semicolons, it also writes decimal commas.
    for (const name of FIGURES) cells[name] = cells[name].replace(",", ".");
    return cells as ResultRow;
  }).filter(({ run }) => run !== "");
}

/** The new rows, after the earlier ones of any other table or corpus. */
export function formatResults(results: readonly Result[], earlier: readonly ResultRow[]): string {
  const subjectOf = (run: string): string => run.split("/", 3).join("/");
  const replaced = new Set(results.map(runFolder).map(subjectOf));
  return formatCsv(COLUMNS, [
    ...earlier.filter(({ run }) => !replaced.has(subjectOf(run)))
      .map((row) => COLUMNS.map((name) => row[name])),
    ...results.map((result) => [
      ...NAMES.map((name) => result[name]),
      ...FIGURES.map((name) => Number.isNaN(result[name]) ? "" : result[name]),
      runFolder(result),
    ]),
  ]);
}
