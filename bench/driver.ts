// The client of a program that times cdec's library. bench/README.md has the protocol.
import { createInterface } from "node:readline";
import { Readable } from "node:stream";
import { InputError, quote } from "../lib/base/errors.ts";
import { type Sample, type Side, warmedUp } from "./measure.ts";
import { spawn } from "./programs.ts";

export type DriverWork = "risk" | "expectations" | "kbest" | "mert" | "memory";

function parseReply(line: string): Required<Omit<Sample, "cpuSeconds">> | undefined {
  try {
    const { seconds, answer } = JSON.parse(line);
    const fits = seconds >= 0 && [seconds, ...Object.values(answer)].every(Number.isFinite);
    return fits ? { seconds, answer } : undefined;
  } catch {
    return undefined;
  }
}

export class Driver implements AsyncDisposable {
  readonly #path: string;
  readonly #child: Deno.ChildProcess;
  readonly #requests: WritableStreamDefaultWriter<Uint8Array>;
  readonly #replies: AsyncIterator<string, undefined>;

  constructor(path: string, args: readonly string[]) {
    this.#path = path;
    this.#child = spawn(path, { args: [...args], stdin: "piped", stdout: "piped", stderr: "null" });
    this.#requests = this.#child.stdin.getWriter();
    this.#replies = createInterface(Readable.from(this.#child.stdout))[Symbol.asyncIterator]();
  }

  async ask(work: DriverWork, repeats: number): Promise<Required<Omit<Sample, "cpuSeconds">>> {
    // A driver that has died is reported below, as one that does not reply.
    await this.#requests.write(new TextEncoder().encode(`${work} ${repeats}\n`)).catch(() => {});
    const { value: line } = await this.#replies.next();
    const reply = parseReply(line ?? "");
    if (reply !== undefined) return reply;
    const found = line === undefined ? "no reply" : quote(line);
    const reason = `expected {"seconds": …, "answer": {…}} for ${quote(work)}, found ${found}`;
    throw new InputError(reason, { file: this.#path });
  }

  side(work: DriverWork): Promise<Side> {
    return warmedUp((repeats) => this.ask(work, repeats));
  }

  async [Symbol.asyncDispose](): Promise<void> {
    await this.#requests.close().catch(() => {});
    await this.#child.status;
  }
}
