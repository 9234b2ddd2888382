// Compiles the AssemblyScript in kernels/ to WebAssembly. The result is committed as text, so that
// users compile nothing and any bundler can carry it.
import { join } from "node:path";
import { main as compiler } from "npm:assemblyscript@0.28.20/asc";
import { InputError } from "../lib/base/errors.ts";
import { Command } from "../cli/options.ts";
import { writeWhole } from "../lib/io/write.ts";
import { PROJECT, runScript } from "./script.ts";

/** Each source, and the module that holds its compiled form. */
const KERNELS: Readonly<Record<string, string>> = {
  "kernels/chain/chain.ts": "lib/inference/chain/chain_kernel.ts",
  "kernels/ctc.ts": "lib/inference/ctc/ctc_kernel.ts",
  "kernels/chain/likelihood.ts": "lib/objective/chain_likelihood_kernel.ts",
  "kernels/forest.ts": "lib/inference/forest_kernel.ts",
  "kernels/frames.ts": "lib/speech/frames_kernel.ts",
  "kernels/spanning/spanning.ts": "lib/inference/spanning/spanning_kernel.ts",
};
const FLAGS = ["-O3", "--runtime", "stub", "--noAssert", "--enable", "simd", "--use", "abort="];

async function compile(source: string): Promise<string> {
  let binary: Uint8Array = new Uint8Array();
  const { error, stderr } = await compiler([source, "--baseDir", PROJECT, "-o", "out", ...FLAGS], {
    writeFile: (_, contents) => void (binary = contents as Uint8Array),
  });
  if (error) throw new InputError(String(stderr), { file: source });
  const lines = binary.toBase64().match(/.{1,100}/g)!.join("\n");
  return `// Compiled from ${source} by \`deno task kernels\`.\n` +
    `export const CODE: string = \`\n${lines}\n\`;\n`;
}

async function compileAll({ check }: { check?: boolean }): Promise<void> {
  for (const [source, file] of Object.entries(KERNELS)) {
    const text = await compile(source);
    if (!check) await writeWhole(join(PROJECT, file), [text]);
    else if (text !== await Deno.readTextFile(join(PROJECT, file))) {
      throw new InputError(`this differs from ${source}; run deno task kernels`, { file });
    }
  }
}

await runScript(
  new Command("deno task kernels")
    .description("Compile the WebAssembly kernels.")
    .option("--check", "write nothing, and fail if a compiled kernel is out of date")
    .action(compileAll),
);
