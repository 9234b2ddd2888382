// Recognises what is not text, and says what to do with it. The core loads this file.
import { InputError } from "../base/errors.ts";
import type { NamedStream } from "./chunks.ts";

export const SIGNATURE_BYTES = 300;

/** Files that are brought in place of text, by how they start. */
const BINARY_FORMATS: readonly (readonly [RegExp, string])[] = [
  [/^\x89COPPICE/, "a binary file of Coppice's"],
  [/^mmap lm /, "a KenLM binary; give the ARPA file that it was built from"],
  [/^\xd6\xfd\xb2\x7e/, "a binary FST; convert it with fstprint"],
  [/^[^\n]\0[^\n]*serialization::archive/, "cdec's binary forest format; give its JSON"],
  [/^BZh\d1AY&SY/, "bzip2 data; unpack it with bzcat"],
  [/^\xfd7zXZ\0/, "xz data; unpack it with xzcat"],
  [/^\x28\xb5\x2f\xfd/, "Zstandard data; unpack it with zstdcat"],
  [/^PK[^ -\xff\t\r\n]{2}/, "a zip archive; unpack it with unzip, or save a spreadsheet as CSV"],
  [/^\xd0\xcf.\xe0\xa1\xb1/, "an Office file; save a spreadsheet as CSV"],
  [/^(PAR1[^ -\xff\t\r\n]|ARROW1\0|\xff{4})/, "a Parquet or Arrow table; save it as JSON Lines"],
  [/^%PDF-\d/, "a PDF file"],
  [
    /^[!-~]+ (\0B|\xd6\xfd\xb2\x7e)/,
    "a binary archive of Kaldi's; copy it with lattice-copy to ark,t:",
  ],
  [/^[^]{257}ustar[\0 ]/, "a tar archive; unpack it with tar"],
];

function startOf({ head }: NamedStream): string {
  return String.fromCharCode(...head.subarray(0, SIGNATURE_BYTES));
}

export function refuseBinary(input: NamedStream): void {
  const start = startOf(input);
  const found = BINARY_FORMATS.find(([pattern]) => pattern.test(start))?.[1];
  if (found !== undefined) {
    throw new InputError(`expected text, found ${found}`, { file: input.file });
  }
}

/** Without its byte-order mark, UTF-16 would pass for UTF-8 that is full of NULs. */
export function refuseUnmarkedUtf16(input: NamedStream): void {
  const start = startOf(input);
  const order = /^([^\0]\0){2}/.test(start) ? "le" : /^(\0[^\0]){2}/.test(start) ? "be" : undefined;
  if (order === undefined) return;
  throw new InputError(
    `expected UTF-8 text, found NULs; if it is UTF-16, give --encoding utf-16${order}`,
    { file: input.file, line: 1 },
  );
}
