// `tune` writes weights in the form that the user's decoder reads.
import { InputError } from "../../lib/base/errors.ts";
import type { Weights } from "../../lib/forest/weights.ts";
import type { ListForm } from "../../lib/format/forest/nbest.ts";
import { contentsOf, isJson, weightsDialectOf } from "../../lib/format/weights/lines.ts";
import { groupsOf, parseWeights, readWeightsText } from "../../lib/format/weights/source.ts";
import type { WeightsFormat } from "../../lib/format/weights/weights.ts";
import { namesJson, type WeightsLayout, weightsLines } from "../../lib/format/weights/writer.ts";
import { writeLines } from "../../lib/io/write.ts";
import { type ReadFlags, readOptions } from "../options.ts";
import { print } from "../output.ts";
import { terminalProgress } from "../progress.ts";

export interface WeightsFlags extends ReadFlags {
  readonly weights?: string;
  readonly template?: string;
  readonly format?: WeightsFormat;
  readonly out: string;
}

/** The weights to start from, and how the result is to be laid out. */
export interface Start {
  readonly weights: Weights;
  readonly layout: WeightsLayout;
}

/** Reads all that writing will need, so that a fault in it comes before the long work. */
export async function readStart(flags: WeightsFlags): Promise<Start> {
  const read = async (path: string | undefined): Promise<WeightsLayout["template"]> =>
    path === undefined ? undefined : await readWeightsText(path, readOptions(flags));
  const given = await read(flags.weights);
  const contents = contentsOf(given?.lines ?? []);
  const isConfiguration = !isJson(contents) && weightsDialectOf(contents) !== "cdec";
  const asksFormat = flags.format !== undefined || namesJson(flags.out);
  const template = await read(flags.template) ??
    (isConfiguration && !asksFormat ? given : undefined);
  const weights = given === undefined ? {} : parseWeights(given);
  const dense = given && groupsOf(given);
  const layout = { format: flags.format, template, dense, onWarning: terminalProgress.warn };
  if (template !== undefined) weightsLines(flags.out, {}, layout);
  return { weights, layout };
}

/** Without other instructions, a Moses list gets Moses's weights. */
export function layoutFor(
  { layout }: Start,
  list: ListForm | undefined,
  out: string,
): WeightsLayout {
  const format = list?.format.startsWith("moses") && !namesJson(out) ? list.format : undefined;
  // The start's labels also have the values that a list leaves out, unless a template keeps those.
  const own = layout.template === undefined ? layout.dense ?? [] : [];
  const listed = list?.dense.filter(({ label }) => own.every((group) => group.label !== label));
  return { ...layout, format: layout.format ?? format, dense: listed && [...own, ...listed] };
}

export function isForMoses({ format, template }: WeightsLayout): boolean {
  return (template ? weightsDialectOf(contentsOf(template.lines)) : format ?? "").startsWith(
    "moses",
  );
}

export async function writeTuned(
  out: string,
  weights: Weights,
  layout: WeightsLayout,
): Promise<void> {
  try {
    await writeLines(out, weightsLines(out, weights, layout));
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    // The weights may have taken hours.
    print(weightsLines(out, weights, { format: "json" }));
    throw new InputError(`${error.message}; the weights went to standard output as JSON`);
  }
}
