// Each input's samples, references and source, gathered from the files that hold them.
import { InputError } from "../../base/errors.ts";
import { displayName, STANDARD_INPUT } from "../../io/bytes.ts";
import type { ReadOptions } from "../../io/lines.ts";
import { readOutputs } from "./outputs.ts";
import { type GroupSize, readInputSources, readSamples } from "./sample_file.ts";
import type { ReadSet } from "./sample_json.ts";
import { alongside, setsInAskedOrder, watched } from "./sample_pairing.ts";

type Sets = AsyncGenerator<ReadSet>;

/** As the flags of the `mbr` command give them. */
export interface SampleFiles {
  /** How many plain lines make an input. JSON and n-best lists need no such number. */
  readonly samples?: number;
  readonly systems?: readonly string[];
  readonly references?: string;
  readonly referenceSamples?: number;
  readonly source?: string;
}

async function* readSystems(paths: readonly string[], options: ReadOptions): Sets {
  const rows = await readOutputs(paths, options);
  if (paths.length === 1 && rows.every(({ length }) => length < 2)) {
    throw new InputError("expected two or more --systems, found one");
  }
  for (const [row, samples] of rows.entries()) {
    const place = { file: displayName(paths[0]), line: row + 1 };
    yield { place, samples: samples.length > 0 ? samples : [""] };
  }
}

/** Reads as it goes, so that each input can be answered before the next has come. */
export function readSampleSets(
  { path, files }: { readonly path?: string; readonly files: SampleFiles },
  options: ReadOptions,
): Sets {
  const { samples, systems, references, referenceSamples, source } = files;
  if (systems !== undefined && path !== undefined) {
    throw new InputError("expected a file of samples or --systems, found both");
  }
  if (references === undefined && referenceSamples !== undefined) {
    throw new InputError("expected --references to go with --reference-samples, found none");
  }
  const read = (path: string, size: GroupSize): Sets =>
    setsInAskedOrder(readSamples(path, size, options), options);
  let sets = systems
    ? readSystems(systems, options)
    : read(path ?? STANDARD_INPUT, { stated: samples });
  if (references !== undefined) {
    sets = alongside(sets, {
      file: displayName(references),
      others: read(references, { stated: referenceSamples, assumed: samples ?? systems?.length }),
      isSource: false,
      additionFrom: (other) => ({ references: other.samples, referenceLogProbs: other.logProbs }),
    }, options);
  }
  if (source !== undefined) {
    sets = alongside(sets, {
      file: displayName(source),
      others: readInputSources(source, options),
      isSource: true,
      additionFrom: (other) => ({ source: other.samples[0] }),
    }, options);
  }
  return watched(sets, options);
}
