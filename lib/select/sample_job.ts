// `mbr` on a stream of inputs.
import { atPlace, located, type Place } from "../base/errors.ts";
import type { Job } from "../parallel/job.ts";
import { type AsyncMbrOptions, mbrAsync } from "./batched.ts";
import type { MbrChoice, SampleOptions } from "./sample_pool.ts";
import { mbr, type MbrOptions } from "./samples.ts";

/** One input's samples, as a file gives them. */
export interface SampleSet extends Omit<SampleOptions, "top"> {
  readonly place: Place;
  readonly samples: readonly string[];
  readonly source?: string;
  /** A batch request's name, since its answers come in any order. */
  readonly id?: string;
}

export interface NamedChoice extends MbrChoice {
  readonly id?: string;
}

export function chooseAmong(set: SampleSet, settings: MbrOptions): NamedChoice {
  const choice = atPlace(set.place, () => mbr(set.samples, { ...settings, ...weighing(set) }));
  return { id: set.id, ...choice };
}

export const samplesJob: Job<MbrOptions, SampleSet, NamedChoice> = {
  module: import.meta.url,
  name: "samplesJob",
  start: (settings) => (set) => chooseAmong(set, settings),
};

function weighing({ logProbs, references, referenceLogProbs }: SampleSet): SampleOptions {
  return { logProbs, references, referenceLogProbs };
}

/** The same under a user's utility, on the calling thread. */
export async function* chooseInBatches(
  sets: AsyncIterable<SampleSet>,
  settings: AsyncMbrOptions,
): AsyncGenerator<NamedChoice> {
  for await (const set of sets) {
    const { id, samples, source } = set;
    const choice = await mbrAsync(samples, { ...settings, ...weighing(set), source })
      .catch((error) => Promise.reject(located(error, set.place)));
    yield { id, ...choice };
  }
}
