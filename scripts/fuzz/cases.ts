import { InputError } from "../../lib/base/errors.ts";
import { seededRandom } from "../../lib/base/random.ts";
import type { Job } from "../../lib/parallel/job.ts";
import { READERS } from "./readers.ts";

export interface Run {
  readonly reader: string;
  readonly cases: number;
  readonly seed: number;
  /** The scratch file that holds the case at hand. */
  readonly path: string;
}

export interface Tally {
  accepted: number;
  refused: number;
  readonly failures: { readonly reason: string; readonly bytes: Uint8Array }[];
}

const MOST_FAILURES = 5;

/** Says what is wrong with the outcome of one case, if anything is. */
async function judge({ reader, path }: Run, tally: Tally): Promise<string | undefined> {
  try {
    if ((await READERS[reader].read(path)).some(Number.isNaN)) return "the result holds NaN";
    tally.accepted++;
  } catch (error) {
    if (!(error instanceof InputError)) return (error as Error).stack;
    if (error.message.includes("\n")) return `the message has several lines: ${error.message}`;
    tally.refused++;
  }
}

/** Runs one reader's cases, and counts them in `progress` as it goes. */
export async function runCases(run: Run, progress: Int32Array = new Int32Array(1)): Promise<Tally> {
  const reader = READERS[run.reader];
  const samples = reader.samples();
  const random = seededRandom(run.seed);
  const tally: Tally = { accepted: 0, refused: 0, failures: [] };
  using file = Deno.createSync(run.path);
  const hold = (bytes: Uint8Array): void => {
    file.seekSync(0, Deno.SeekMode.Start);
    file.writeSync(bytes);
    file.truncateSync(bytes.length);
  };
  // Mutations of a file that is not valid would show little.
  for (const sample of samples) {
    hold(sample);
    await reader.read(run.path);
  }
  for (let number = 0; number < run.cases && tally.failures.length < MOST_FAILURES; number++) {
    const bytes = reader.mutate(samples[number % samples.length], random);
    hold(bytes);
    const reason = await judge(run, tally);
    if (reason !== undefined) tally.failures.push({ reason, bytes });
    Atomics.add(progress, 0, 1);
  }
  return tally;
}

export const casesJob: Job<Int32Array, Run, Promise<Tally>> = {
  module: import.meta.url,
  name: "casesJob",
  start: (progress) => (run) => runCases(run, progress),
};
