// `combine` takes a file for each system, or one file of samples in any form that `mbr` reads.
import { InputError } from "../../lib/base/errors.ts";
import type { CombinationData } from "../../lib/combine/train.ts";
import { readSystemOutputs, type SystemOutputs } from "../../lib/format/text/outputs.ts";
import { readSamples } from "../../lib/format/text/sample_file.ts";
import { alongside } from "../../lib/format/text/sample_pairing.ts";
import { readSampleSets } from "../../lib/format/text/sample_sets.ts";
import { displayName } from "../../lib/io/bytes.ts";
import type { SampleSet } from "../../lib/select/sample_job.ts";
import { type Command, Option, type ReadFlags, readOptions, wholeNumber } from "../options.ts";
import { terminalProgress } from "../progress.ts";

export interface OutputFlags extends ReadFlags {
  readonly samples?: number;
  readonly systems?: readonly string[];
}

export function withOutputFlags(base: Command): Command {
  return base
    .argument(
      "[outputs...]",
      "a file of raw text for each system, or one file of samples (default: standard input)",
    )
    .option("--samples <n>", "read one file of plain lines, so many to an input", wholeNumber(1))
    .addOption(
      new Option("--systems <files...>", "read these as systems, even if one file holds them all")
        .conflicts("samples"),
    );
}

/** The systems' files, or undefined if the outputs are samples. */
function systemFiles(paths: readonly string[], flags: OutputFlags): readonly string[] | undefined {
  if (flags.systems !== undefined && paths.length > 0) {
    throw new InputError("expected the systems' files as arguments or as --systems, found both");
  }
  if (flags.samples !== undefined && paths.length > 1) {
    throw new InputError(`expected one file with --samples, found ${paths.length}`);
  }
  return flags.systems ?? (paths.length > 1 ? paths : undefined);
}

async function readSystems(
  paths: Parameters<typeof readSystemOutputs>[0],
  flags: OutputFlags,
): Promise<SystemOutputs> {
  const read = await readSystemOutputs(paths, readOptions(flags));
  if (read.names.length > 1) return read;
  throw new InputError("expected two or more systems, found one", { file: read.names[0] });
}

async function* streamOf(sets: readonly SampleSet[]): AsyncGenerator<SampleSet> {
  yield* sets;
}

/** Without the references that a file of JSON may hold for `mbr`. */
async function* sampleSets(
  path: string | undefined,
  flags: OutputFlags,
): AsyncGenerator<SampleSet> {
  const files = { samples: flags.samples };
  for await (const { references, ...set } of readSampleSets({ path, files }, readOptions(flags))) {
    if (references !== undefined) {
      terminalProgress.warn(`${set.place.file}: its "pseudoReferences" are not used`);
    }
    yield set;
  }
}

/** Samples are read as they come. `names` are those of systems. */
export async function readInputs(
  paths: readonly string[],
  flags: OutputFlags,
): Promise<{ inputs: AsyncIterable<SampleSet>; names?: readonly string[] }> {
  const systems = systemFiles(paths, flags);
  if (systems === undefined) return { inputs: sampleSets(paths[0], flags) };
  const { names, outputs } = await readSystems({ systems }, flags);
  const sets = outputs.map((samples, row) => ({
    samples,
    place: { file: names[0], line: row + 1 },
  }));
  return { inputs: streamOf(sets), names };
}

/** Each file of references is paired with the samples by id, or else in order. */
async function readScoredSamples(
  path: string | undefined,
  flags: OutputFlags & { readonly ref: readonly string[] },
): Promise<CombinationData> {
  const options = readOptions(flags);
  const sets = await Array.fromAsync(sampleSets(path, flags));
  const references = new Map(
    sets.map(({ samples }): [readonly string[], string[]] => [samples, []]),
  );
  for (const file of flags.ref) {
    const paired = alongside(streamOf(sets), {
      file: displayName(file),
      others: readSamples(file, { assumed: 1 }, options),
      isSource: false,
      additionFrom: ({ samples }) => ({ references: samples }),
    }, options);
    for await (const set of paired) references.get(set.samples)?.push(...set.references ?? []);
  }
  return {
    outputs: sets.map(({ samples }) => samples),
    references: sets.map(({ samples }) => references.get(samples)!),
    logProbs: sets.map(({ logProbs }) => logProbs),
  };
}

/** The inputs that have a reference. `names` are those of systems. */
export async function readTrainingData(
  paths: readonly string[],
  flags: OutputFlags & { readonly ref: readonly string[] },
): Promise<{ data: CombinationData; names?: readonly string[] }> {
  const systems = systemFiles(paths, flags);
  const { outputs, references, logProbs, names }: CombinationData & { names?: string[] } =
    await (systems === undefined
      ? readScoredSamples(paths[0], flags)
      : readSystems({ systems, references: flags.ref }, flags));
  const hasReference = (_: unknown, row: number): boolean => references[row].length > 0;
  const data = {
    outputs: outputs.filter(hasReference),
    references: references.filter(hasReference),
    logProbs: logProbs?.filter(hasReference),
  };
  const file = displayName(flags.ref[0]);
  const [kept, all] = [data.outputs.length, outputs.length];
  if (kept < all) {
    terminalProgress.warn(`${file}: left out ${all - kept} of ${all} rows with no reference`);
  }
  if (kept < 2) {
    throw new InputError(`expected at least two lines to train on, found ${kept}`, { file });
  }
  return { data, names };
}
