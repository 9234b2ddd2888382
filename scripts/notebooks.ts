// Runs notebooks on Deno's own kernel, through nbconvert.
import { basename, join } from "node:path";
import { InputError, quote } from "../lib/base/errors.ts";
import { Command } from "../cli/options.ts";
import { writeWhole } from "../lib/io/write.ts";
import { failureOf, PROJECT, runScript, typedPath, withScratchFolder } from "./script.ts";

const NBCONVERT = "jupyter-nbconvert";
const CONFIG = join(PROJECT, "scripts", "nbconvert_config.py");
const NOTEBOOKS = join(PROJECT, "notebooks");

interface Notebook {
  readonly cells: { outputs?: { readonly traceback?: readonly string[] }[] }[];
}

/** A name is any part of a tutorial's file name, or else the path of a notebook. */
function findNotebooks(names: readonly string[]): string[] {
  const files = Array.from(Deno.readDirSync(NOTEBOOKS), ({ name }) => name)
    .filter((name) => name.endsWith(".ipynb")).sort(
      new Intl.Collator("en", { numeric: true }).compare,
    );
  if (names.length === 0) return files.map((file) => join(NOTEBOOKS, file));
  const paths = names.flatMap((name) => {
    if (name.endsWith(".ipynb") && !files.includes(name)) return [typedPath(name)];
    const starting = files.filter((file) => file.startsWith(name));
    const found = starting.length > 0 ? starting : files.filter((file) => file.includes(name));
    if (found.length > 0) return found.map((file) => join(NOTEBOOKS, file));
    throw new InputError(`expected part of one of ${files.join(", ")}, found ${quote(name)}`);
  });
  return [...new Set(paths)];
}

function dataFolder(): string {
  const folder = Deno.env.get("COPPICE_DATA");
  return folder ? typedPath(folder) : "";
}

/** Returns the variables that make Jupyter use this Deno, whatever kernels the user has. */
async function installKernel(folder: string): Promise<Record<string, string>> {
  const kernel = {
    argv: [Deno.execPath(), "jupyter", "--kernel", "--conn", "{connection_file}"],
    display_name: "Deno",
    language: "typescript",
  };
  await writeWhole(join(folder, "kernels", "deno", "kernel.json"), [JSON.stringify(kernel)]);
  return { JUPYTER_PATH: folder, JUPYTER_RUNTIME_DIR: join(folder, "runtime") };
}

async function convert(args: string[], env: Record<string, string>): Promise<string | undefined> {
  try {
    return await failureOf(NBCONVERT, { args: [`--config=${CONFIG}`, ...args], env });
  } catch (error) {
    if (!(error instanceof Deno.errors.NotFound || error instanceof Deno.errors.NotCapable)) {
      throw error;
    }
    throw new InputError(
      `expected ${NBCONVERT} on the PATH; \`pip install nbconvert\` supplies it`,
    );
  }
}

/** Returns the notebook with fresh outputs, or else what went wrong. */
function execute(path: string): Promise<Notebook | string> {
  return withScratchFolder(async (folder) => {
    const env = { ...await installKernel(folder), COPPICE_DATA: dataFolder() };
    const output = join(folder, "executed.ipynb");
    const failure = await convert(["--to=notebook", `--output=${output}`, path], env);
    // The cell and its error follow nbconvert's own traceback.
    if (failure !== undefined) return failure.split("CellExecutionError: ").at(-1)!;
    const notebook: Notebook = JSON.parse(await Deno.readTextFile(output));
    // The kernel counts a cell as a success even if drawing its result throws.
    const error = notebook.cells.flatMap(({ outputs = [] }) => outputs).find((o) => o.traceback);
    return error?.traceback?.join("\n") ?? notebook;
  });
}

function withoutLocalPaths(text: string): string {
  const home = Deno.env.get("HOME") ?? "";
  const standIns = [[dataFolder(), "$COPPICE_DATA"], [PROJECT, ".."], [home, "~"]]
    .filter(([folder]) => folder.length > 1)
    .sort(([a], [b]) => b.length - a.length);
  return standIns.reduce((result, [folder, standIn]) => {
    const path = new RegExp(`(file://|(?<![\\w./<]))${RegExp.escape(folder)}(?![\\w-])`, "g");
    return result.replace(path, () => standIn);
  }, text);
}

async function save(notebook: Notebook, path: string): Promise<void> {
  for (const cell of notebook.cells.filter(({ outputs }) => outputs !== undefined)) {
    cell.outputs = JSON.parse(
      JSON.stringify(cell.outputs),
      (_, value) => typeof value === "string" ? withoutLocalPaths(value) : value,
    );
  }
  await writeWhole(path, [`${JSON.stringify(notebook, null, 1)}\n`]);
}

async function run(names: readonly string[], flags: { save?: boolean }): Promise<void> {
  for (const path of findNotebooks(names)) {
    const outcome = await execute(path);
    if (typeof outcome === "string") {
      console.error(`${basename(path)}: FAILED\n${outcome}`);
      Deno.exitCode = 1;
    } else {
      if (flags.save) await save(outcome, path);
      console.log(`${basename(path)}: ${flags.save ? "saved" : "ok"}`);
    }
  }
}

await runScript(
  new Command("deno task notebooks")
    .description("Run notebooks on the Deno kernel, and fail if any cell does.")
    .argument("[names...]", "parts of names in notebooks/, or paths (default: all of notebooks/)")
    .option("--save", "replace the saved outputs of each notebook that runs to its end")
    .action(run),
);
