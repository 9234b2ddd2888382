// `deno pack` compiles the package, but its manifest names no command and pins no version. This
// script puts the project's own package.json in that manifest's place.
import { join } from "node:path";
import { gunzipSync, gzipSync } from "node:zlib";
import { packTar, type ParsedTarEntryWithData, unpackTar } from "npm:modern-tar@0.8.7";
import ts from "npm:typescript@5.9.3";
import { InputError } from "../lib/base/errors.ts";
import { Command } from "../cli/options.ts";
import { writeWhole } from "../lib/io/write.ts";
import manifest from "../package.json" with { type: "json" };
import { failureOf, PROJECT, runScript, typedPath, withScratchFolder } from "./script.ts";

const MANIFEST = "package/package.json";
const COMMAND = `package/${manifest.bin.coppice.replace("dist/", "")}`;

/** Node.js reads `using` only from version 24, so it is rewritten as try and finally. */
function forNode(code: string, fileName: string): Uint8Array<ArrayBuffer> {
  const compilerOptions = { target: ts.ScriptTarget.ES2023, module: ts.ModuleKind.ESNext };
  return new TextEncoder().encode(
    ts.transpileModule(code, { compilerOptions, fileName }).outputText,
  );
}

function withoutUsing(entry: ParsedTarEntryWithData): ParsedTarEntryWithData {
  const code = entry.header.name.endsWith(".js") ? new TextDecoder().decode(entry.data) : "";
  return /\busing \w+ =/.test(code) ? { ...entry, data: forNode(code, entry.header.name) } : entry;
}

/** No export imports the launcher, so `deno pack` leaves it out. */
async function launcher(like: ParsedTarEntryWithData): Promise<ParsedTarEntryWithData> {
  const source = join(PROJECT, COMMAND.replace("package/", "").replace(/\.js$/, ".ts"));
  const header = { ...like.header, name: COMMAND, mode: 0o755 };
  return { header, data: forNode(await Deno.readTextFile(source), source) };
}

function compile(): Promise<ParsedTarEntryWithData[]> {
  return withScratchFolder(async (folder) => {
    const output = join(folder, "package.tgz");
    // Source maps would hold the paths of the machine that packed them.
    const args = ["pack", "--allow-dirty", "--no-source-maps", "--output", output];
    const failure = await failureOf(Deno.execPath(), { args });
    if (failure !== undefined) throw new InputError(`deno pack failed:\n${failure}`);
    const entries = await unpackTar(gunzipSync(await Deno.readFile(output)));
    return [...entries.map(withoutUsing), await launcher(entries[0])];
  });
}

/** npm reads package.json before it compiles a git checkout, so that file must list everything. */
function checkManifest(entries: readonly ParsedTarEntryWithData[]): void {
  const { data } = entries.find(({ header }) => header.name === MANIFEST)!;
  const compiled: typeof manifest = JSON.parse(new TextDecoder().decode(data));
  const summarize = ({ name, version, dependencies }: typeof manifest): string =>
    JSON.stringify({ name, version, dependencies }).replaceAll("^", "");
  const [expected, found] = [compiled, manifest].map(summarize);
  if (expected === found) return;
  throw new InputError(`expected ${expected}, found ${found}`, { file: "package.json" });
}

async function writeTarball(entries: ParsedTarEntryWithData[], path: string): Promise<void> {
  const { scripts: _scripts, files: _files, ...published } = manifest;
  const text = `${JSON.stringify(published, null, 2).replaceAll("dist/", "")}\n`;
  const tar = await packTar(entries.map(({ header, data = new Uint8Array() }) => {
    const body = header.name === MANIFEST ? new TextEncoder().encode(text) : data;
    return { header: { ...header, size: body.length }, body };
  }));
  await writeWhole(path, [gzipSync(tar)]);
  console.log(path);
}

async function writeDist(entries: ParsedTarEntryWithData[]): Promise<void> {
  for (const { header, data = new Uint8Array() } of entries) {
    if (header.name === MANIFEST) continue;
    await writeWhole(join(PROJECT, header.name.replace("package/", "dist/")), [data]);
  }
}

async function pack({ out, dist }: { out: string; dist?: boolean }): Promise<void> {
  if (!out.endsWith(".tgz")) throw new InputError(`expected --out to end in .tgz, found ${out}`);
  const entries = await compile();
  checkManifest(entries);
  await (dist ? writeDist(entries) : writeTarball(entries, typedPath(out)));
}

await runScript(
  new Command("deno task pack")
    .description("Make the package's tarball.")
    .option("--out <file.tgz>", "where to write it", `coppice-${manifest.version}.tgz`)
    .option("--dist", "write its files to dist/ instead, as an install from git does")
    .action(pack),
);
