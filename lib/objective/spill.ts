// Sentences that do not fit the memory budget wait in a temporary file, which lives no longer than
// the objective, and so needs no version.
import { Buffer } from "node:buffer";
import { deserialize, serialize } from "node:v8";
import { InputError } from "../base/errors.ts";
import { fileError } from "../format/bytes.ts";
import type { Sentence } from "./sentence.ts";

/** Where a sentence waits. */
export interface Spilled {
  readonly path: string;
  readonly offset: number;
  readonly length: number;
}

export class SpillFile implements Disposable {
  readonly #path = Deno.makeTempFileSync({ prefix: "coppice-", suffix: ".spill" });
  #size = 0;

  add(sentence: Sentence): Spilled {
    const bytes = serialize(sentence);
    try {
      Deno.writeFileSync(this.#path, bytes, { append: true });
    } catch (error) {
      throw fileError(error, this.#path);
    }
    const offset = this.#size;
    this.#size += bytes.length;
    return { path: this.#path, offset, length: bytes.length };
  }

  [Symbol.dispose](): void {
    Deno.removeSync(this.#path);
  }
}

let readBuffer = Buffer.alloc(0);

/** The sentence is valid until the next one is read. */
export function readSpilled({ path, offset, length }: Spilled): Sentence {
  if (readBuffer.length < length) readBuffer = Buffer.alloc(2 * length);
  const bytes = readBuffer.subarray(0, length);
  using file = Deno.openSync(path);
  file.seekSync(offset, Deno.SeekMode.Start);
  for (let done = 0; done < length;) {
    const read = file.readSync(bytes.subarray(done));
    if (read === null) throw new InputError("the temporary file is cut off", { file: path });
    done += read;
  }
  return deserialize(bytes);
}
