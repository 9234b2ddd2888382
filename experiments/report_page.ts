// report.html: every table and plot on one page that needs no network.
import type { Figure } from "../lib/display/figure.ts";
import { escapeMarkup } from "../lib/display/text.ts";
import type { Report } from "./result.ts";

/** How the page starts, so that a later run knows it for ours. The format's version follows. */
export const PAGE_MARK = "<!doctype html><!-- Coppice ";

const HEAD = `<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Coppice: results</title>
<style>
:root { color-scheme: light dark; font: 15px/1.45 system-ui, sans-serif }
body { max-width: 72rem; margin: 2rem auto; padding: 0 1rem }
section { margin: 2.5rem 0; overflow-x: auto }
table { border-collapse: collapse; margin-bottom: .5rem; font-variant-numeric: tabular-nums }
th, td { padding: .25rem .6rem; white-space: nowrap }
thead { border-bottom: 2px solid #8888 }
tbody tr:nth-child(even) { background: #8881 }
small { opacity: .75 }
svg { max-width: 100%; height: auto }
nav { columns: 28rem }
nav a { display: block }
</style>
<h1>Results</h1>
<p>Each run's scores are in <a href="results.csv">results.csv</a>, which names the folder that has its
weights and outputs. Columns headed "Paper" quote the papers.</p>`;

/** Tables and figures escape their text, so none of it can end a section. */
const SECTION = /^<section id="([^"]*)" aria-label="([^"]*)">\n[^]*?\n<\/section>$/gm;

interface Section {
  /** Both are escaped. */
  readonly id: string;
  readonly title: string;
  readonly html: string;
}

function sectionOf(name: string, caption: string, body: string): Section {
  const [id, title] = [name, caption].map(escapeMarkup);
  return { id, title, html: `<section id="${id}" aria-label="${title}">\n${body}\n</section>` };
}

async function figureSection([name, figure]: [string, Figure]): Promise<Section> {
  return sectionOf(name, `Plot: ${figure}`.split("\n", 1)[0], await figure.toSvg());
}

/** The report's tables and figures, among those of the `earlier` page that they do not replace. */
export async function reportPage({ tables, figures }: Report, earlier: string): Promise<string> {
  const all = [
    ...Array.from(earlier.matchAll(SECTION), ([html, id, title]) => ({ id, title, html })),
    ...Object.entries(tables).map(([name, table]) => sectionOf(name, table.title, table.toHtml())),
    ...await Array.fromAsync(Object.entries(figures), figureSection),
  ];
  const sections = [...new Map(all.map((section) => [section.id, section])).values()];
  return [
    `${PAGE_MARK}report, version 1 -->`,
    HEAD,
    "<nav>",
    ...sections.map(({ id, title }) => `<a href="#${id}">${title || id}</a>`),
    "</nav>",
    ...sections.map(({ html }) => html),
    "</html>\n",
  ].join("\n");
}
