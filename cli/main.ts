import { InputError, located } from "../lib/base/errors.ts";
import { ForeignNamesError } from "../lib/forest/foreign_names.ts";
import { displayName } from "../lib/io/bytes.ts";
import { withSlurmValue } from "./cluster.ts";
import { Command } from "./options.ts";
import { printText } from "./output.ts";
import { terminalProgress } from "./progress.ts";
import { namingUnread } from "./unread.ts";
import { VERSION } from "./version.ts";

/** Loaded on demand, so that a command starts without the code of the others. */
export const COMMANDS: ReadonlyMap<string, () => Promise<Command>> = new Map([
  ["experiment", async () => (await import("./commands/experiment.ts")).experimentCommand()],
  ["train", async () => (await import("./commands/train.ts")).trainCommand()],
  ["translate", async () => (await import("./commands/translate.ts")).translateCommand()],
  ["tagger", async () => (await import("./commands/tagger.ts")).taggerCommand()],
  ["data", async () => (await import("./commands/data.ts")).dataCommand()],
  ["tokenize", async () => (await import("./commands/tokenize.ts")).tokenizeCommand()],
  ["align", async () => (await import("./commands/align.ts")).alignCommand()],
  ["extract", async () => (await import("./commands/extract.ts")).extractCommand()],
  ["lm", async () => (await import("./commands/lm.ts")).lmCommand()],
  ["decode", async () => (await import("./commands/decode.ts")).decodeCommand()],
  ["tune", async () => (await import("./commands/tune.ts")).tuneCommand()],
  ["inspect", async () => (await import("./commands/inspect.ts")).inspectCommand()],
  ["score", async () => (await import("./commands/score.ts")).scoreCommand()],
  ["combine", async () => (await import("./commands/combine.ts")).combineCommand()],
  ["rerank", async () => (await import("./commands/rerank.ts")).rerankCommand()],
  ["mbr", async () => (await import("./commands/mbr.ts")).mbrCommand()],
  ["draw", async () => (await import("./commands/draw.ts")).drawCommand()],
  ["convert", async () => (await import("./commands/convert.ts")).convertCommand()],
]);

/** Commander reports a missing flag before an unknown one, which hides that it was only misspelt. */
function requireLast(command: Command): Command {
  const required = command.options.filter((option) => option.mandatory);
  for (const option of required) option.makeOptionMandatory(false);
  command.commands.forEach(requireLast);
  return command.hook("preAction", () => {
    const missing = required.find((option) =>
      command.getOptionValue(option.attributeName()) === undefined
    );
    if (missing !== undefined) throw new InputError(`expected ${missing.flags}, found none`);
  });
}

/** Help is printed as results are, so that a failure to write it is reported in the same way. */
function printingAsResults(command: Command): Command {
  command.commands.forEach(printingAsResults);
  return command.configureOutput({ writeOut: printText });
}

/** JavaScript has no error of its own for a failed allocation, so it is known by where it began. */
function isFailedAllocation(error: unknown): error is RangeError {
  return error instanceof RangeError &&
    /^ +at new (Shared)?ArrayBuffer /.test(/^ +at .*/m.exec(error.stack ?? "")?.[0] ?? "");
}

/** What to tell the user, unless the error is a bug, which keeps its stack trace. */
function reportOf(error: unknown): string | undefined {
  if (error instanceof InputError || error instanceof Deno.errors.NotCapable) {
    return `error: ${error.message}`;
  }
  if (!isFailedAllocation(error)) return;
  // A bug may have asked for too much, so the stack trace is shown here too.
  return `${error.stack}\nerror: out of memory; use fewer --threads, a lower --pop-limit or ` +
    "--max-edges, or --memory-budget";
}

/** Runs the command line, and returns its exit status. */
export async function main(args: readonly string[]): Promise<number> {
  const program = new Command("coppice").version(VERSION)
    .description("Packed forests, semirings and training objectives for translation.");
  const named = COMMANDS.get(args[0]);
  for (const load of named ? [named] : COMMANDS.values()) {
    program.addCommand(namingUnread(requireLast(await load())));
  }
  let weights: string | undefined;
  program.hook("preAction", (_, command) => void (weights = command.getOptionValue("weights")));
  try {
    await printingAsResults(program).parseAsync(withSlurmValue(args, program), { from: "user" });
    return 0;
  } catch (error) {
    // The reader of our output has all that it wants, as with `| head`.
    if (error instanceof Deno.errors.BrokenPipe) return 0;
    // What finds fault with weights has only their names, and not the file that they came from.
    const file = error instanceof ForeignNamesError && weights && displayName(weights);
    const report = reportOf(file ? located(error, { file }) : error);
    if (report === undefined) throw error;
    terminalProgress.clear();
    console.error(report);
    return 1;
  } finally {
    terminalProgress.clear();
  }
}
