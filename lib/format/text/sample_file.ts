// A file of samples: JSON, a decoder's n-best list, or sentences, so many to an input.
import { InputError } from "../../base/errors.ts";
import { warn } from "../../base/run.ts";
import { displayName } from "../../io/bytes.ts";
import { readLineBatches, type ReadOptions } from "../../io/lines.ts";
import { refuseReturnsAlone } from "../content.ts";
import { askedFor } from "../guess.ts";
import type { Format } from "../signatures.ts";
import { residueWatcher } from "./residues.ts";
import { readJsonSamples, type ReadSet } from "./sample_json.ts";
import { type OpenText, openText, wholeSide } from "./sentences.ts";
import { subwordJoiner } from "./subwords.ts";

type Sets = AsyncGenerator<ReadSet>;

/** How many samples an input has. */
export interface GroupSize {
  /** What the user said, which a file that groups its own samples must agree with. */
  readonly stated?: number;
  /** For plain lines, if nothing is stated. */
  readonly assumed?: number;
}

const LISTS: readonly (Format | undefined)[] = ["nbest", "fairseq", "sockeye"];
/** Its other keys are the user's own, and may be those of any format. */
const JSON_SAMPLES =
  /^\s*(\[\s*)?\{.*?("(samples|choices)"\s*:\s*\[|"(response|result|error)"\s*:\s*\{)/s;

/** An empty line is a sample, unless too few are left at the end to make an input. */
async function* inGroups(
  batches: AsyncIterable<string[]> | Iterable<string[]>,
  size: number,
  file: string,
): Sets {
  let [samples, line]: [string[], number] = [[], 1];
  for await (const batch of batches) {
    for (const sample of batch) {
      if (samples.push(sample) < size) continue;
      yield { place: { file, line }, samples };
      [samples, line] = [[], line + size];
    }
  }
  if (samples.every((sample) => sample.trim() === "")) return;
  const reason = `expected ${size} lines for each input, found ${samples.length} for the last`;
  throw new InputError(reason, { file, line });
}

/** Sentences in any format, `size` to an input. An input of one row has that row's id. */
async function* readGrouped(text: OpenText, size: number, role: "source" | "hypothesis"): Sets {
  const { input, options } = text;
  const whole = await wholeSide(text, role);
  const batches = whole ? [whole.sentences] : readLineBatches(input, options);
  let row = 0;
  for await (const set of inGroups(batches, size, input.file)) {
    const id = size === 1 ? whole?.side.keys?.[row++] : undefined;
    yield id === undefined ? set : { ...set, id, isBatch: whole!.side.isBatch };
  }
}

/** Each input's source, as its one sample. */
export async function* readInputSources(path: string, options: ReadOptions): Sets {
  await using text = await openText(path, options, { isLive: true });
  yield* readGrouped(text, 1, "source");
}

async function* readLists({ input, options }: OpenText): Sets {
  const { forestsFrom } = await import("../forest/forest.ts");
  const { textsOf } = await import("../forest/subword_lists.ts");
  const { file } = input;
  const { forests } = await forestsFrom(input, options);
  warn(options, `${file}: its scores are not used, so an input's hypotheses all weigh the same`);
  for (const list of forests) yield { place: { file }, samples: textsOf(list) };
}

async function* readAsTheyStand(path: string, size: GroupSize, options: ReadOptions): Sets {
  await using text = await openText(path, options, { isLive: true, also: ["nbest", "cdecForest"] });
  const { stated, assumed } = size;
  const isJson = JSON_SAMPLES.test(text.sample) && !askedFor(options, ["text"]);
  const isList = !isJson && LISTS.includes(text.format);
  const perInput = stated ?? assumed;
  if (!isJson && !isList && perInput !== undefined) {
    return yield* readGrouped(text, perInput, "hypothesis");
  }
  if (text.format === "markup" || text.options.columns !== undefined) {
    const found = text.format === "markup" ? "XML or SGML" : "a column of a table";
    const reason = `expected JSON or an n-best list, found ${found}; give --samples N or --systems`;
    throw new InputError(reason, { file: text.input.file });
  }
  refuseReturnsAlone(text);
  for await (const set of isList ? readLists(text) : readJsonSamples(text.input, options)) {
    const { samples: { length }, place } = set;
    // A server may have withheld some choices.
    const fits = length === stated || (length < stated! && (set.isReply || set.isUnanswered));
    if (stated !== undefined && !fits) {
      const reason = `expected ${stated} sample(s) for each input, found ${length}`;
      throw new InputError(`${reason}; this file groups its own, and needs no number`, place);
    }
    yield set;
  }
}

export async function* readSamples(path: string, size: GroupSize, options: ReadOptions): Sets {
  const join = subwordJoiner(displayName(path), options);
  const watch = residueWatcher(displayName(path), options);
  for await (const set of readAsTheyStand(path, size, options)) {
    const [samples, { references }] = [join(set.samples), set];
    // An input's samples come from one tool, and may be thousands.
    watch(samples.slice(0, 1));
    yield {
      ...set,
      samples,
      ...Array.isArray(references) && { references: join(references) },
    };
  }
}
