// Samples to choose among, as our JSON records or as a server's replies.
import { checkStrings } from "../../base/check.ts";
import { InputError, located, type Place, quote } from "../../base/errors.ts";
import { type WarningOptions, warnOnce } from "../../base/run.ts";
import type { Input } from "../../io/input.ts";
import type { ReadOptions } from "../../io/lines.ts";
import type { SampleSet } from "../../select/sample_job.ts";
import { recordsOf } from "./json.ts";
import { type JsonRecord, jsonRecords } from "./json_records.ts";
import { idOf, isJsonObject, type JsonObject, replyOf, warnOfLacking } from "./replies.ts";

/** An input's samples as a file has them. */
export interface ReadSet extends SampleSet {
  /** Whether the file had none, so that its one empty sample only keeps its place. */
  readonly isUnanswered?: boolean;
  /** Whether a server gave it, which may have withheld some choices. */
  readonly isReply?: boolean;
  /** Whether it is a batch's reply, and so may be out of order. */
  readonly isBatch?: boolean;
  /** Whether pairing by id has settled its place. */
  readonly isInPlace?: boolean;
}

/** Keys that mean `logProbs`, whose weights would otherwise be dropped in silence. */
const LIKE_LOG_PROBS = /^log_?probs?$/i;
const UNANSWERED = { samples: [""], logProbs: undefined, isUnanswered: true };
const EXPECTED = 'expected a JSON object such as {"samples": ["…"]} or {"choices": […]}';

function ofOurOwn(input: JsonObject, place: Place, options: WarningOptions): ReadSet {
  const misspelt = Object.keys(input).find((key) => LIKE_LOG_PROBS.test(key));
  if (misspelt !== undefined && input.logProbs === undefined) {
    throw new InputError(`expected the key "logProbs", found ${quote(misspelt)}`);
  }
  // These are often the true references, kept for scoring, and choosing by them would be cheating.
  if (input.references !== undefined && input.pseudoReferences === undefined) {
    warnOnce(
      options,
      'the key "references" is not used; to choose by them, call it "pseudoReferences"',
    );
  }
  const { samples: all, logProbs } = input as { samples: string[]; logProbs?: number[] };
  // A sample that is null is left out, together with its weight.
  const withoutNulls = <T>(list: T[]): T[] =>
    Array.isArray(list) && list.length === all?.length
      ? list.filter((_, i) => all[i] !== null)
      : list;
  const [id, samples] = [idOf(input, ["custom_id", "id", "idx", "index"]), withoutNulls(all)];
  checkStrings(samples, "samples");
  checkStrings((input.pseudoReferences ?? []) as string[], "pseudoReferences");
  const hasNulls = samples.length < all.length;
  if (hasNulls) {
    warnOfLacking(
      { id, texts: samples, choiceCount: all.length, excuse: undefined },
      place,
      options,
    );
  }
  return {
    place,
    id,
    isBatch: input.custom_id !== undefined,
    samples,
    logProbs: withoutNulls(logProbs!) ?? undefined,
    references: input.pseudoReferences ?? undefined,
    referenceLogProbs: input.referenceLogProbs ?? undefined,
    source: input.source ?? undefined,
    ...hasNulls && samples.length === 0 && UNANSWERED,
  } as ReadSet;
}

/** Undefined for a value that is not one input's samples. */
function setOf(value: unknown, place: Place, options: WarningOptions): ReadSet | undefined {
  if (Array.isArray(value) && (typeof value[0] === "string" || value[0] === null)) {
    return ofOurOwn({ samples: value }, place, options);
  }
  if (isJsonObject(value) && value.samples !== undefined) return ofOurOwn(value, place, options);
  const reply = replyOf(value);
  if (reply === undefined) return undefined;
  warnOfLacking(reply, place, options);
  if (reply.hasLogProbs) {
    warnOnce(options, "the choices' logprobs are not used: drawn samples all weigh the same");
  }
  const { id, texts: samples } = reply;
  return {
    place,
    id,
    isReply: true,
    isBatch: id !== undefined,
    samples,
    ...samples.length === 0 && UNANSWERED,
  };
}

/** A record is one input, or else lists them under a key such as "data". */
function setsOf({ text, place }: JsonRecord, options: WarningOptions): ReadSet[] {
  const expected = `${EXPECTED}, found ${quote(text)}`;
  if (!/^\s*(\{|\[\s*("|null))/.test(text)) {
    throw new InputError(`${expected}; plain lines need --samples N or --systems`);
  }
  let value: unknown;
  try {
    value = JSON.parse(text);
  } catch (error) {
    throw new InputError(`${expected} (${(error as Error).message.replace(/\s+/g, " ")})`);
  }
  const only = setOf(value, place, options);
  const sets = only ? [only] : recordsOf(value).map((record) => setOf(record, place, options));
  if (sets.length > 0 && sets.every((set) => set !== undefined)) return sets;
  throw new InputError(`${expected}; records of one sentence each need --samples N`);
}

export async function* readJsonSamples(
  input: Input,
  options: ReadOptions,
): AsyncGenerator<ReadSet> {
  for await (const record of jsonRecords(input, options)) {
    try {
      yield* setsOf(record, options);
    } catch (error) {
      throw located(error, record.place);
    }
  }
}
