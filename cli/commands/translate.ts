import { InputError, located } from "../../lib/base/errors.ts";
import { formatNbestLine } from "../../lib/format/forest/nbest_writer.ts";
import { batchesOf, openText } from "../../lib/format/text/sentences.ts";
import { subwordJoiner } from "../../lib/format/text/subwords.ts";
import { STANDARD_INPUT } from "../../lib/io/bytes.ts";
import { gathered } from "../../lib/io/gather.ts";
import { STANDARD_OUTPUT, writeWhole } from "../../lib/io/write.ts";
import { SENTENCES_AT_ONCE } from "../../lib/system/candidates.ts";
import { fillCatalogue } from "../../lib/system/catalogue.ts";
import { readGlossary } from "../../lib/system/glossary.ts";
import { readSystem } from "../../lib/system/stored_system.ts";
import type { Translation } from "../../lib/system/translation.ts";
import { keepOption } from "../keep.ts";
import {
  type Command,
  command,
  type ReadFlags,
  readOptions,
  type RunFlags,
  runOptions,
  wholeNumber,
  withReadFlags,
  withRunFlags,
} from "../options.ts";
import { print } from "../output.ts";

interface TranslateFlags extends ReadFlags, RunFlags {
  readonly system: string;
  readonly tokenized?: boolean;
  readonly maxLength?: number;
  readonly glossary?: string;
  readonly keep?: RegExp[];
  readonly k?: number;
  readonly json?: boolean;
}

function jsonLine(source: string, [best, ...alternatives]: readonly Translation[]): string {
  return JSON.stringify({ source, ...best, alternatives });
}

function nbestLines(id: number, translations: readonly Translation[], file: string): string[] {
  try {
    return translations.map(({ text, features, confidence, score }) =>
      formatNbestLine(id, { text, features: { ...features, Confidence: confidence }, score })
    );
  } catch (error) {
    throw located(error, { file, line: id + 1 });
  }
}

async function translate(path: string, flags: TranslateFlags): Promise<void> {
  const { tokenized, maxLength: maxSentenceLength, keep, k, json } = flags;
  const reading = readOptions(flags);
  const glossary = flags.glossary === undefined
    ? undefined
    : await readGlossary(flags.glossary, reading);
  const system = await readSystem(flags.system);
  const options = { ...runOptions(flags), tokenized, maxSentenceLength, glossary, keep };
  await using text = await openText(path, reading, { isLive: true });
  const { file } = text.input;
  if (text.format === "gettext") {
    if (k || json) {
      throw new InputError("expected sentences with --k or --json, found a PO file", { file });
    }
    return await writeWhole(STANDARD_OUTPUT, [
      await fillCatalogue(text, { ...options, ...reading, system }),
    ]);
  }
  const isRaw = !tokenized && system.parts.sourcePreparation === "tokenize";
  const joinSubwords = subwordJoiner(file, reading);
  let id = 0;
  // Each extraction of rules scans the bitext, so it serves all the lines that are there.
  for await (const batch of gathered(batchesOf(text, reading, "source"), SENTENCES_AT_ONCE)) {
    const lines = isRaw ? joinSubwords(batch) : batch;
    if (!k && !json) {
      print(await system.translate(lines, options));
      continue;
    }
    const lists = await system.alternatives(lines, { ...options, k });
    print(
      lists.flatMap((list, i) => json ? jsonLine(lines[i], list) : nbestLines(id++, list, file)),
    );
  }
}

export function translateCommand(): Command {
  const summary = "Translate with a saved system, a line for each line, or fill in a PO file.";
  const base = command("translate", summary, "translate --system french < test.fr")
    .argument("[sentences]", "text like the corpus's; - is standard input", STANDARD_INPUT)
    .requiredOption("--system <folder>", "what coppice train saved")
    .option("--tokenized", "take and give words as the model has them")
    .option("--glossary <file>", "a term, a tab and its translation on each line")
    .addOption(keepOption())
    .option(
      "--k <n>",
      "give this many translations of each line, as an n-best list",
      wholeNumber(1),
    )
    .option("--json", "print an object for each line, with alignments and confidences")
    .option("--max-length <n>", "longer sentences are copied (default: 500)", wholeNumber(1));
  return withRunFlags(withReadFlags(base)).action(translate);
}
