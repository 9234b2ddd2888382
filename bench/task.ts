// The entry point of `deno task bench`. It may run only Deno, and starts each row in a process that
// may also run the peers that the user named.
import { rmSync, statSync } from "node:fs";
import { cpus } from "node:os";
import { join, resolve } from "node:path";
import { Command, InvalidArgumentError } from "npm:commander@15.1.0";
import { InputError } from "../lib/base/errors.ts";
import { type Finding, type Settings, tabulate } from "./finding.ts";
import { scriptArguments, spawn } from "./programs.ts";
import { chooseRows, GROUPS } from "./rows.ts";

type Flags = Settings["peers"] & Omit<Settings, "peers" | "scratch"> & { markdown?: boolean };

const SHARED = join(import.meta.dirname!, "..", "..", "shared");
const INTERRUPTED = 130;

function positive(text: string): number {
  if (/^0*[1-9]\d*$/.test(text)) return Number(text);
  throw new InvalidArgumentError("Expected a whole number of at least 1.");
}

function holdsData(folder: string): boolean {
  return ["corpora", "reference"].every((name) =>
    statSync(join(folder, name), { throwIfNoEntry: false })?.isDirectory()
  );
}

function findData(given: string | undefined): string | undefined {
  if (given === undefined) return holdsData(SHARED) ? SHARED : undefined;
  if (given === "none") return undefined;
  if (holdsData(given)) return resolve(given);
  throw new InputError("expected a folder that holds corpora/ and reference/", { file: given });
}

function findPeer(path: string | undefined): string | undefined {
  if (path === undefined) return undefined;
  if (!statSync(path, { throwIfNoEntry: false })?.isFile()) {
    throw new InputError("expected the path of a program, found no such file", { file: path });
  }
  const file = resolve(path);
  if (!file.includes(",")) return file;
  throw new InputError("expected a path with no comma, which --allow-run cannot take", { file });
}

function describeMachine({ data }: Settings): string {
  const cores = navigator.hardwareConcurrency;
  return `${cpus()[0]?.model ?? "Unknown processor"}, ${cores} core${cores > 1 ? "s" : ""} ` +
    `available, ${Deno.build.os} ${Deno.build.arch}, Deno ${Deno.version.deno}` +
    (data === undefined ? ", on the default corpus" : "");
}

/** A row that fails has said why on standard error. */
async function measure(row: string, settings: Settings): Promise<Finding[] | undefined> {
  const programs = [Deno.execPath(), ...Object.values(settings.peers)].filter(Boolean);
  const allowRun = `--allow-run=${programs.join(",")}`;
  const args = [...scriptArguments("row.ts", allowRun), row, JSON.stringify(settings)];
  const child = spawn(Deno.execPath(), { args, stdin: "null", stdout: "piped" });
  const { success, stdout } = await child.output();
  return success ? JSON.parse(new TextDecoder().decode(stdout)) : undefined;
}

async function bench(chosen: readonly string[], flags: Flags): Promise<void> {
  const rows = chooseRows(chosen);
  const data = findData(flags.data);
  const names = ["cdec", "cdecDriver", "fastAlign", "lmplz"] as const;
  const peers = Object.fromEntries(names.map((name) => [name, findPeer(flags[name])]));
  const scratch = await Deno.makeTempDir({ prefix: "coppice-bench-" });
  addEventListener("unload", () => rmSync(scratch, { recursive: true, force: true }));
  Deno.addSignalListener("SIGINT", () => Deno.exit(INTERRUPTED));
  const images = flags.images && resolve(flags.images);
  const settings = { data, scratch, peers, images, runs: flags.runs, popLimit: flags.popLimit };

  const findings: Finding[] = [];
  for (const [index, row] of rows.entries()) {
    const isSkipped = row in GROUPS.threads && navigator.hardwareConcurrency < 2;
    console.error(`${index + 1}/${rows.length} ${row}${isSkipped ? ": needs two cores" : ""}`);
    const found = isSkipped ? [] : await measure(row, settings);
    if (found === undefined) Deno.exitCode = 1;
    else findings.push(...found);
  }
  const table = tabulate(findings, describeMachine(settings));
  if (findings.length > 0) console.log(flags.markdown ? table.toMarkdown() : String(table));
}

Deno.chdir(Deno.env.get("INIT_CWD") ?? ".");
const groups = Object.entries(GROUPS).map(([name, rows]) => `${name}: ${Object.keys(rows)}`);
try {
  await new Command("deno task bench")
    .description("Time Coppice, side by side with the peers that you name.")
    .argument("[rows...]", "rows, or groups of them (default: all)")
    .option("--data <folder>", "holds corpora/ and reference/, or is none (default: ../shared)")
    .option("--cdec <path>", "cdec's decoder")
    .option("--cdec-driver <path>", "a driver of cdec's library, as in bench/README.md")
    .option("--fast-align <path>", "the fast_align program")
    .option("--lmplz <path>", "KenLM's estimator")
    .option("--runs <n>", "runs of each side (default: 1 to 5, by the row's length)", positive)
    .option("--pop-limit <n>", "our highest pop limit in the decoding rows", positive, 100)
    .option("--images <folder>", "where the search rows draw their plots")
    .option("--markdown", "print the table as Markdown")
    .addHelpText("after", `\nGroups and their rows:\n  ${groups.join("\n  ")}`)
    .action(bench)
    .parseAsync(Deno.args, { from: "user" });
} catch (error) {
  if (!(error instanceof InputError)) throw error;
  console.error(`error: ${error.message}`);
  Deno.exitCode = 1;
}
