import { createHash } from "node:crypto";
import { resolve } from "node:path";
import { checkOptions } from "../base/options.ts";
import { RUN_OPTIONS, type RunOptions, warn } from "../base/run.ts";
import { breathe } from "../base/stop.ts";
import { sentenceBatches } from "../format/text/sentences.ts";
import { rawChunks } from "../io/bytes.ts";
import { digest } from "../io/digest.ts";
import { type ReadOptions, visitLines } from "../io/lines.ts";
import { type EncodedText, TextEncoding } from "../text/encoded_text.ts";
import { looksRaw } from "../text/raw_text.ts";
import { type Preparation, prepare } from "./preparation.ts";

/** What makes the same `Monolingual` in another process. */
export type MonolingualFiles = ConstructorParameters<typeof Monolingual>;

/** More text in a corpus's target language. It may be large, so it stays on disk until it is used. */
export class Monolingual {
  /** @internal */
  constructor(
    /** Its files. */
    readonly paths: readonly string[],
    private readonly preparation: Preparation,
    private readonly reading: Omit<ReadOptions, "onWarning">,
  ) {}

  /** @internal */
  get files(): MonolingualFiles {
    return [this.paths.map((path) => resolve(path)), this.preparation, this.reading];
  }

  /** Calls `visit` on each sentence, prepared like the corpus's target side. */
  async forEach(visit: (sentence: string) => void, options: RunOptions = {}): Promise<void> {
    checkOptions("forEach", options, RUN_OPTIONS);
    await this.#read((text) => visit(prepare(text, this.preparation)), options);
  }

  async #read(visit: (line: string) => void, options: RunOptions): Promise<void> {
    const { onWarning, onProgress } = options;
    let done = 0;
    for (const path of this.paths) {
      let line = 0;
      for await (const lines of sentenceBatches(path, { ...this.reading, onWarning })) {
        if (line === 0 && this.preparation === "none" && looksRaw(lines)) {
          warn(options, `${path} looks raw, and is left as it is, like the target side`);
        }
        line = visitLines(lines, path, (text) => visit(text), line);
        onProgress?.({ task: "Reading monolingual text", done: done += lines.length });
        await breathe(options);
      }
    }
  }

  /** @internal `rewrite` sees each line before it is prepared. */
  async encoded(options: RunOptions = {}, rewrite = (line: string) => line): Promise<EncodedText> {
    const encoding = new TextEncoding();
    await this.#read((line) => encoding.add(prepare(rewrite(line), this.preparation)), options);
    return encoding.finish();
  }

  /**
   * A key for a cache, made without unpacking anything.
   * @internal
   */
  async digest(): Promise<string> {
    const files: string[] = [];
    for (const path of this.paths) {
      const hash = createHash("sha256");
      for await (const chunk of rawChunks(path)) hash.update(chunk);
      files.push(hash.digest("hex"));
    }
    return digest([files, this.preparation, this.reading]);
  }
}
