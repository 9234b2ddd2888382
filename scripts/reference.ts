// `deno doc` groups names only by a `@category` tag on each declaration. This script adds those
// tags to a copy of the source, so that the files in topics/ alone say what belongs where.
import { cpSync, readdirSync } from "node:fs";
import { basename, join, relative } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { InputError } from "../lib/base/errors.ts";
import { Command } from "../cli/options.ts";
import { failureOf, PROJECT, runScript, typedPath, withScratchFolder } from "./script.ts";

const SOURCES = ["deno.json", "deno.lock", "topics", "lib", "experiments"];

/** What `deno doc --json` says of a module. Its lines count from 0. */
interface ModuleDoc {
  readonly module_doc: { doc: string };
  readonly symbols: { declarations: { location: { filename: string; line: number } }[] }[];
}

/** Each topic by its title, which is its file's name. */
function readTopics(): Map<string, ModuleDoc> {
  const folder = join(PROJECT, "topics");
  const files = Array.from(Deno.readDirSync(folder), ({ name }) => join(folder, name));
  const args = ["doc", "--json", ...files];
  const { success, stdout, stderr } = new Deno.Command(Deno.execPath(), { args }).outputSync();
  if (!success) throw new InputError(`deno doc failed:\n${new TextDecoder().decode(stderr)}`);
  const nodes: Record<string, ModuleDoc> = JSON.parse(new TextDecoder().decode(stdout)).nodes;
  const titleOf = (url: string): string =>
    basename(url, ".ts").replace(/^./, (letter) => letter.toUpperCase());
  return new Map(Object.entries(nodes).map(([url, topic]) => [titleOf(url), topic]));
}

/** Adds the tag at the end of each declaration's comment. */
function tagDeclarations(copy: string, topics: ReadonlyMap<string, ModuleDoc>): void {
  const tags = [...topics].flatMap(([title, { symbols }]) =>
    symbols.flatMap(({ declarations }) =>
      declarations.map(({ location }) => ({ title, ...location }))
    )
  );
  for (const [url, inFile] of Map.groupBy(tags, ({ filename }) => filename)) {
    const path = join(copy, relative(PROJECT, fileURLToPath(url)));
    const lines = Deno.readTextFileSync(path).split("\n");
    for (const { title, line } of inFile) {
      const tag = `\n * @category ${title}\n */`;
      if (lines[line - 1]?.endsWith("*/")) lines[line - 1] = lines[line - 1].slice(0, -2) + tag;
      else lines[line] = `/**${tag}\n${lines[line]}`;
    }
    Deno.writeTextFileSync(path, lines.join("\n"));
  }
}

/** Writes mod.ts with a list of the topics in its comment, which becomes the front page. */
function writeEntry(path: string, summaries: Readonly<Record<string, string>>): void {
  const items = Object.keys(summaries).sort().map((title) =>
    ` * - [${title}](${title.toLowerCase()}.html): ${summaries[title].replaceAll("\n", " ")}\n`
  );
  const source = Deno.readTextFileSync(join(PROJECT, "mod.ts"));
  Deno.writeTextFileSync(path, source.replace(" * @module", `${items.join("")} *\n * @module`));
}

/** Points each page's links to the source at the project, since the copy is about to be removed. */
function relinkSource(output: string, copy: string): void {
  const [from, to] = [copy, PROJECT].map((path) =>
    pathToFileURL(path).href.replaceAll("/", "&#x2F;")
  );
  for (const name of readdirSync(output, { recursive: true, encoding: "utf8" })) {
    if (!name.endsWith(".html")) continue;
    const page = join(output, name);
    Deno.writeTextFileSync(page, Deno.readTextFileSync(page).replaceAll(from, to));
  }
}

function buildReference({ out }: { out?: string }): Promise<void> {
  const output = out === undefined ? join(PROJECT, "reference") : typedPath(out);
  return withScratchFolder(async (copy) => {
    const topics = readTopics();
    for (const name of SOURCES) cpSync(join(PROJECT, name), join(copy, name), { recursive: true });
    tagDeclarations(copy, topics);
    const summaries = Object.fromEntries(
      Array.from(topics, ([title, topic]) => [title, topic.module_doc.doc.trim()]),
    );
    // Categories get pages of their own only if the entry point is a declaration file.
    const entry = join(copy, "coppice.d.ts");
    writeEntry(entry, summaries);
    const args = ["doc", "--html", "--name=Coppice", `--output=${output}`, entry];
    const failure = await failureOf(Deno.execPath(), { args });
    if (failure !== undefined) throw new InputError(`deno doc failed:\n${failure}`);
    relinkSource(output, copy);
    console.log(join(output, "index.html"));
  });
}

await runScript(
  new Command("deno task reference")
    .description("Build the interface reference, grouped by topic.")
    .option("--out <folder>", "where to write it (default: reference/ in the project)")
    .action(buildReference),
);
