import { fileError } from "../lib/io/bytes.ts";
import { lineChunks } from "../lib/io/write.ts";
import { terminalProgress } from "./progress.ts";

export function printText(text: string): void {
  const bytes = new TextEncoder().encode(text);
  try {
    for (let done = 0; done < bytes.length;) done += Deno.stdout.writeSync(bytes.subarray(done));
  } catch (error) {
    throw fileError(error, "standard output");
  }
}

/** Prints results to standard output, a line each. */
export function print(lines: Iterable<string>): void {
  terminalProgress.clear();
  for (const chunk of lineChunks(lines)) printText(chunk);
}
