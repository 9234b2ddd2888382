// What a language model's server replies, in the forms of OpenAI, Anthropic, Gemini, Bedrock and Ollama.
import { check } from "../../base/check.ts";
import { describePlace, type Place } from "../../base/errors.ts";
import { warn, warnOnce } from "../../base/run.ts";
import type { ReadOptions } from "../../io/lines.ts";
import { askedOrder } from "./id_order.ts";

export type JsonObject = Record<string, unknown>;

export interface ServerReply {
  /** The name that its request had in a batch. */
  readonly id: string | undefined;
  /** Whether it is a batch's row that only repeats its request, with no name for it. */
  readonly isNameless?: boolean;
  /** Those of its choices that have text. */
  readonly texts: string[];
  readonly choiceCount: number;
  readonly hasLogProbs: boolean;
  /** What the server says of why there is no text. */
  readonly excuse: string | undefined;
}

/** What a batch's row wraps its reply in. */
const WRAPPERS = ["response", "body", "result", "modelOutput"];
const ID_KEYS = ["custom_id", "recordId", "key"];
/** Where a script of the user's may have numbered a reply. */
const OWN_ID_KEYS = ["id", "idx", "index"];
const LONGEST_EXCUSE = 300;

export function isJsonObject(value: unknown): value is JsonObject {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/** The first of these keys that holds a string or a number. */
export function idOf(record: JsonObject, keys: readonly string[]): string | undefined {
  const ids = keys.map((key) => record[key]);
  return ids.find((id) => typeof id === "string" || typeof id === "number")?.toString();
}

/** A record, and each object that it wraps, from the outside in. */
function layersOf(record: JsonObject): JsonObject[] {
  const layers = [record];
  for (const key of WRAPPERS) {
    const inner = layers.at(-1)![key];
    if (isJsonObject(inner)) layers.push(inner);
  }
  return layers;
}

/** Undefined for an object that is no reply. Some servers give one message, and not a list. */
function choicesOf(body: JsonObject): unknown[] | undefined {
  const { choices, candidates, output, message, response, done } = body;
  if (Array.isArray(choices)) return choices;
  const isCandidate = (each: unknown): boolean =>
    isJsonObject(each) && (isJsonObject(each.content) || "finishReason" in each);
  if (Array.isArray(candidates) && candidates.some(isCandidate)) return candidates;
  if (Array.isArray(output) && (body.object === "response" || output.some(isMessage))) {
    return [{ content: output.filter(isMessage).flatMap(({ content }) => content) }];
  }
  if (isMessage(body)) return [body];
  if (isJsonObject(output) && isJsonObject(output.message)) return [output];
  if (typeof response === "string" && done === true) return [{ text: response }];
  return isJsonObject(message) && "content" in message ? [body] : undefined;
}

function isMessage(value: unknown): value is JsonObject {
  return isJsonObject(value) && value.type === "message" && Array.isArray(value.content);
}

/** Undefined for a choice that was filtered or refused, or is a tool call. */
function textOf(choice: unknown, index: number): string | undefined {
  if (choice === null) return undefined;
  check(isJsonObject(choice), `choices[${index}] to be an object`, choice);
  check(!("delta" in choice), "a whole reply, not one of a stream's pieces", choice);
  const said = isJsonObject(choice.message)
    ? choice.message.content
    : choice.text ?? choice.content;
  const content = isJsonObject(said) ? said.parts : said;
  if (content === null || content === undefined) return undefined;
  // A part with no text is a tool call or the like, and a thought is no part of the answer.
  const parts = Array.isArray(content)
    ? content.flatMap((part) =>
      typeof part === "string" ? part : part?.thought ? [] : part?.text ?? []
    )
    : [content];
  const isText = parts.every((part) => typeof part === "string");
  check(isText, `text in choices[${index}], as message.content or text`, content);
  const text = parts.join("");
  const isWithheld = parts.length === 0 ||
    (text === "" && choice.finish_reason === "content_filter");
  return isWithheld ? undefined : text;
}

function errorOf({ error, promptFeedback, type }: JsonObject): unknown {
  if (isJsonObject(error)) {
    const { message, code } = isJsonObject(error.error) ? error.error : error;
    return message ?? code ?? "an error";
  }
  if (isJsonObject(promptFeedback)) return promptFeedback.blockReason;
  return error || ["errored", "canceled", "expired"].find((end) => end === type);
}

function reasonOf(choice: unknown): unknown {
  if (!isJsonObject(choice)) return undefined;
  const refusal = isJsonObject(choice.message) ? choice.message.refusal : undefined;
  const ending = choice.finish_reason ?? choice.finishReason ?? choice.stop_reason;
  return refusal ?? (ending === "stop" ? undefined : ending);
}

function requestIdOf(record: JsonObject, hasChoices: boolean): string | undefined {
  // A reply that nothing wraps has the server's own "id", which is never a number.
  const isBare = choicesOf(record) !== undefined;
  const isReply = hasChoices || isJsonObject(record.error) || WRAPPERS.some((key) => key in record);
  const own = OWN_ID_KEYS.filter((key) => isBare ? typeof record[key] === "number" : isReply);
  return idOf(record, [...ID_KEYS, ...own]);
}

/** Undefined for a record that is neither a reply nor a server's error. */
export function replyOf(record: unknown): ServerReply | undefined {
  if (!isJsonObject(record)) return undefined;
  const layers = layersOf(record);
  const found = layers.map(choicesOf).find(Boolean);
  const status = layers.map((layer) => layer.status_code).find((code) => Number(code) >= 400);
  const error = layers.map(errorOf).find(Boolean) ?? (status && `status ${status}`);
  const isUnanswered = "custom_id" in record && record.response === null;
  if (found === undefined && !error && !isUnanswered) return undefined;
  const choices = found ?? [];
  const excuse = error ?? choices.map(reasonOf).find(Boolean);
  const id = requestIdOf(record, found !== undefined);
  return {
    id,
    isNameless: id === undefined && ("request" in record || "modelInput" in record),
    texts: choices.flatMap((choice, index) => textOf(choice, index) ?? []),
    choiceCount: choices.length,
    hasLogProbs: choices.some((choice) => isJsonObject(choice) && isJsonObject(choice.logprobs)),
    excuse: ["string", "number"].includes(typeof excuse) ? String(excuse) : undefined,
  };
}

export function warnOfLacking(
  { id, isNameless, texts, choiceCount, excuse }: Omit<ServerReply, "hasLogProbs">,
  place: Place,
  options: ReadOptions,
): void {
  if (isNameless && askedOrder(options) !== "file-order") {
    warnOnce(
      options,
      `${place.file}: its replies have no ids, so they are taken in the file's order, which a ` +
        "batch may not keep; --read-as file-order ends this warning",
    );
  }
  if (texts.length === 0) {
    const quoted = (text: string): string => JSON.stringify(text.slice(0, LONGEST_EXCUSE));
    const subject = id === undefined ? "this input" : quoted(id);
    const cause = excuse === undefined ? "" : `; the server says ${quoted(excuse)}`;
    warn(options, `${describePlace(place)}: ${subject} has no text, and is left empty${cause}`);
  } else if (texts.length < choiceCount) {
    warnOnce(options, "a choice with no text, such as a refusal or a tool call, is left out");
  }
}
