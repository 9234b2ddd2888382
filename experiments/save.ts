// What `--out` receives. No file there is replaced unless it is ours.
import { join, posix } from "node:path";
import { formatCsv } from "../lib/format/text/csv.ts";
import { writeWeights } from "../lib/format/weights/weights.ts";
import { regularFile } from "../lib/io/bytes.ts";
import { type Input, withInput } from "../lib/io/input.ts";
import { OutputFolder } from "../lib/io/output_folder.ts";
import { writeLines, writeWhole } from "../lib/io/write.ts";
import type { TestSet } from "../lib/text/test_set.ts";
import { PAGE_MARK, reportPage } from "./report_page.ts";
import type { Report, Result } from "./result.ts";
import { formatResults, readResults, type ResultRow, runFolder } from "./results_file.ts";

const RESULTS = "results.csv";
export const PAGE = "report.html";

/** A name in the folder, and what writes the file to a path. */
type File = readonly [name: string, write: (path: string) => Promise<void>];

const ofLines = (name: string, lines: readonly string[]): File => [
  name,
  (path) => writeLines(path, lines),
];
const ofText = (name: string, text: string): File => [name, (path) => writeWhole(path, [text])];

/** Sentences that are not the corpus's own set go with the run, so that it can be scored again. */
function setFiles(part: string, { sources, references }: TestSet): File[] {
  const length = references.reduce((most, own) => Math.max(most, own.length), 0);
  const column = (i: number): File =>
    ofLines(`${part}.ref${length > 1 ? `.${i}` : ""}`, references.map((own) => own[i] ?? ""));
  return [ofLines(`${part}.src`, sources), ...Array.from({ length }, (_, i) => column(i))];
}

function runFiles(result: Result): File[] {
  const { weights, baselineWeights, translations, sets = {} } = result;
  const files: File[] = [
    ["weights.txt", (path) => writeWeights(path, weights)],
    ofLines("dev.hyp", translations.dev),
    ofLines("test.hyp", translations.test),
    ...Object.entries(result.files ?? {}).map(([name, lines]) => ofLines(name, lines)),
    ...Object.entries(sets).flatMap(([part, set]) => setFiles(part, set)),
  ];
  if (baselineWeights) {
    files.push(["baseline-weights.txt", (path) => writeWeights(path, baselineWeights)]);
  }
  return files.map(([name, write]) => [`${runFolder(result)}/${name}`, write]);
}

/** Earlier releases kept no record of their files, but their rows of results.csv point to them. */
function isListed(name: string, rows: readonly ResultRow[]): boolean {
  const { dir, name: stem } = posix.parse(name);
  return rows.some(({ run }) => dir === "" ? stem.includes(`-${run.split("/")[1]}`) : dir === run);
}

interface Destination {
  readonly folder: OutputFolder;
  /** Those of its results.csv. */
  readonly rows: readonly ResultRow[];
}

/** Makes the folder, and refuses one whose results.csv or report.html is not ours. */
export async function openResults(out: string): Promise<Destination> {
  let rows: readonly ResultRow[] = [];
  async function isOwn(input: Input, name: string): Promise<boolean> {
    if (name === RESULTS) return await readResults(input) !== undefined;
    if (name === PAGE) return new TextDecoder().decode(input.head).startsWith(PAGE_MARK);
    return isListed(name, rows);
  }
  const folder = await OutputFolder.open(out, isOwn);
  await folder.check([RESULTS, PAGE]);
  const path = join(out, RESULTS);
  if (regularFile(path)?.size) rows = await withInput(path, readResults) ?? [];
  return { folder, rows };
}

/** Writes each run's weights and translations, the tables, the figures, the page and results.csv. */
export async function saveReport(report: Report, out: string): Promise<void> {
  const { folder, rows } = await openResults(out);
  const earlierPage = regularFile(join(out, PAGE)) ? await Deno.readTextFile(join(out, PAGE)) : "";
  const files = [
    ...report.results.flatMap(runFiles),
    ...Object.entries(report.tables).flatMap(([name, table]) => [
      ofLines(`${name}.md`, [table.toMarkdown()]),
      ofText(`${name}.csv`, formatCsv(table.columns.map(({ heading }) => heading), table.rows)),
    ]),
    ...Object.entries(report.figures).map(([name, figure]): File => [
      `${name}.svg`,
      (path) => figure.save(path),
    ]),
    ofText(PAGE, await reportPage(report, earlierPage)),
    ofText(RESULTS, formatResults(report.results, rows)),
  ];
  await folder.check(files.map(([name]) => name));
  for (const [name, write] of files) await folder.write(name, write);
}
