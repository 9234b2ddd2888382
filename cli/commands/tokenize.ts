import { located } from "../../lib/base/errors.ts";
import { displayName, STANDARD_INPUT } from "../../lib/io/bytes.ts";
import { residueWatcher } from "../../lib/format/text/residues.ts";
import { sentenceBatches } from "../../lib/format/text/sentences.ts";
import { subwordJoiner } from "../../lib/format/text/subwords.ts";
import { tokenize, type TokenizeOptions } from "../../lib/text/tokenize.ts";
import { type Command, command, type ReadFlags, readOptions, withReadFlags } from "../options.ts";
import { print } from "../output.ts";

async function run(files: string[], flags: ReadFlags & TokenizeOptions): Promise<void> {
  for (const file of files.length > 0 ? files : [STANDARD_INPUT]) {
    let line = 0;
    const options = readOptions(flags);
    const join = subwordJoiner(displayName(file), options);
    const watch = residueWatcher(displayName(file), options);
    for await (const batch of sentenceBatches(file, options)) {
      const sentences = join(batch);
      watch(sentences);
      print(sentences.map((sentence) => {
        line++;
        try {
          return tokenize(sentence, { keepCase: flags.keepCase });
        } catch (error) {
          throw located(error, { file: displayName(file), line });
        }
      }));
    }
  }
}

export function tokenizeCommand(): Command {
  const summary = "Turn raw text into lower-case words, a line for each line.";
  return withReadFlags(command("tokenize", summary, "tokenize < raw.fr > train.fr"))
    .argument("[files...]", "raw text in one language (default: standard input)")
    .option("--keep-case", "leave capital letters as they are")
    .action(run);
}
