// Every input is recognised from its first lines before it is read.
import { InputError } from "../base/errors.ts";
import { peek } from "../io/bytes.ts";
import { claimedKind } from "../io/container.ts";
import { type Input, isContainer, refuseBinary, refuseUnmarkedUtf16 } from "../io/input.ts";
import { markedEncoding, type ReadOptions, strictDecoder } from "../io/lines.ts";
import { askedFor } from "./guess.ts";
import { type ContentKind, type Format, isNbestLine, SIGNATURES } from "./signatures.ts";

export const KIND_NAMES: Readonly<Record<ContentKind, string>> = {
  forests: "forests, lattices or n-best lists",
  grammar: "a grammar or phrase table",
  weights: "weights",
  lm: "a language model",
  text: "sentences",
};

/** A text file that has been looked at. */
export interface PeekedFile {
  /** The file again from its start. */
  readonly input: Input;
  /** Its first lines, ended by LF alone. The last may be cut off. */
  readonly sample: string;
  /** Whether the sample is all of it. */
  readonly isWhole: boolean;
  /** Undefined if it has no format's signature. */
  readonly format: Format | undefined;
}

const SAMPLE_BYTES = 1 << 16;
/** No signature needs more of a line, and so none can be slow. */
const SIGNATURE_CHARACTERS = 1 << 13;
const LINE_FEED = 10;

function firstLine(sample: string): string {
  return sample.split("\n").find((line) => line.trim() !== "") ?? "";
}

function formatOf(sample: string): Format | undefined {
  const first = firstLine(sample).slice(0, SIGNATURE_CHARACTERS);
  return (Object.keys(SIGNATURES) as Format[])
    .find((format) => SIGNATURES[format].matches(first, sample));
}

/** With `isLive`, only the first line is waited for, since its writer may wait for an answer. */
async function look(opened: Input, options: ReadOptions, isLive = false): Promise<PeekedFile> {
  const isEnough = (head: Uint8Array): boolean =>
    head.length >= SAMPLE_BYTES || (isLive && head.includes(LINE_FEED));
  const input = { ...opened, ...await peek(opened.chunks, isEnough) };
  refuseBinary(input);
  if (options.encoding === undefined) refuseUnmarkedUtf16(input);
  const { encoding } = strictDecoder(markedEncoding(input.head) ?? options.encoding ?? "utf-8");
  // A byte that does not decode is left for the reader, which knows its line.
  const sample = new TextDecoder(encoding).decode(input.head.subarray(0, SAMPLE_BYTES))
    .replaceAll("\r\n", "\n");
  return { input, sample, isWhole: !isEnough(input.head), format: formatOf(sample) };
}

/** Plain text may hold a lone CR, but in a file of rows, CRs and no LF must be the line ends. */
export function refuseReturnsAlone({ input, sample }: PeekedFile): void {
  if (sample.includes("\n") || sample.indexOf("\r") === sample.lastIndexOf("\r")) return;
  const reason = "expected lines that end in LF, found CR alone; convert it with tr '\\r' '\\n'";
  throw new InputError(reason, { file: input.file, line: 1 });
}

export interface ExpectOptions extends ReadOptions {
  readonly isLive?: boolean;
  /** What the user says it is, which is then believed. */
  readonly kind?: ContentKind;
  /** Formats of other kinds that this reader takes. */
  readonly also?: readonly Format[];
}

/** Looks at a text file, and refuses by name one that is plainly not of this kind. */
export async function expectContent(
  opened: Input,
  kind: ContentKind,
  options: ExpectOptions,
): Promise<PeekedFile> {
  const content = await look(opened, options, options.isLive);
  if (kind !== "text") refuseReturnsAlone(content);
  if (kind === "text" && askedFor(options, ["text", "tsv", "csv", "bars"])) {
    return { ...content, format: undefined };
  }
  if (content.format === undefined || options.also?.includes(content.format)) return content;
  const { kinds, description } = SIGNATURES[content.format];
  if (kinds.includes(kind) || options.kind === kind) return content;
  const remedy = kind === "text" ? " (--read-as text takes each line as it stands)" : "";
  throw new InputError(`expected ${KIND_NAMES[kind]}, found ${description}${remedy}`, {
    file: opened.file,
  });
}

/** A file's kind, and the file again from its start. */
export interface Recognised {
  readonly input: Input;
  /** Undefined if the file is like none. */
  readonly kind: ContentKind | undefined;
}

/** For a file with no signature. */
function likeliestKind(sample: string): ContentKind | undefined {
  const first = firstLine(sample);
  if (/^[ \t]*\\data\\\s*$/m.test(sample)) return "lm";
  if (/^\s*\(\s*(\(\s*[()]|\)\s*$)/.test(first)) return "forests";
  if (first.includes("|||")) return "grammar";
  if (/^\s*\d+(\s+\d+\s+\S|\s*$)/.test(first)) return "forests";
  const setting = firstLine(sample.replace(/(^\/\/|(?<!\S)#).*/gm, "")).trim().replace(/\s+/g, " ");
  return /^(\{|\[\S+\]$|[^ =]+( ?= ?| )[^ ]+$|[^ ]+ ?= )/.test(setting) ? "weights" : undefined;
}

/** For a command that takes any kind of file. */
export async function recogniseContent(opened: Input, options: ReadOptions): Promise<Recognised> {
  if (isContainer(opened)) {
    const input = {
      ...opened,
      ...await peek(opened.chunks, (head) => head.length >= SAMPLE_BYTES),
    };
    const claimed = claimedKind(input.head);
    // The reader of forests names whatever else it is.
    if (claimed === "grammar") return { input, kind: claimed };
    return { input, kind: claimed === "language model" ? "lm" : "forests" };
  }
  const { input, sample, format } = await look(opened, options);
  const place = { file: input.file };
  if (sample === "") throw new InputError("expected content, found an empty file", place);
  const first = firstLine(sample);
  if (isNbestLine(first)) return { input, kind: "forests" };
  if (format === undefined) return { input, kind: likeliestKind(sample) };
  const { kinds, description } = SIGNATURES[format];
  if (kinds.length > 0) return { input, kind: kinds[0] };
  throw new InputError(`expected a format that Coppice reads, found ${description}`, place);
}
