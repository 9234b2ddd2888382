import { InputError, quote } from "../../lib/base/errors.ts";
import { Table } from "../../lib/display/table.ts";
import {
  readTaggedBlocks,
  type ReadTaggedOptions,
  type TaggedBlock,
} from "../../lib/format/text/tagged.ts";
import { displayName } from "../../lib/io/bytes.ts";
import type { TagScheme } from "../../lib/tagger/schemes.ts";
import { scoreTags, type TagScores } from "../../lib/tagger/tag_scores.ts";
import { type ReadFlags, readOptions } from "../options.ts";
import { print } from "../output.ts";

interface TaggerScoreFlags extends ReadFlags, Pick<ReadTaggedOptions, "field"> {
  readonly gold?: string;
  readonly scheme?: TagScheme;
  readonly json?: boolean;
}

export function summaryOf({ scheme, words, accuracy, precision, recall, f1 }: TagScores): string {
  const spans = { precision, recall, F1: f1 };
  const figures = { accuracy, ...scheme !== "none" && spans };
  return `${words} words: ` +
    Object.entries(figures).map(([name, value]) => `${name} ${value.toFixed(2)}`).join(", ");
}

async function readBlocks(path: string, flags: TaggerScoreFlags): Promise<TaggedBlock[]> {
  const options = { ...readOptions(flags), field: flags.field };
  const blocks = (await Array.fromAsync(readTaggedBlocks(path, options)))
    .filter(({ sentence }) => sentence.words.length > 0);
  const untagged = blocks.find(({ sentence }) => sentence.tags === undefined);
  if (blocks.length > 0 && untagged === undefined) return blocks;
  throw new InputError("expected tagged words, found none", {
    file: displayName(path),
    line: untagged?.line,
  });
}

/** The last column but one. conlleval needs no column for the word. */
function goldBeside({ sentence, field }: TaggedBlock, file: string): readonly string[] {
  if (field === undefined) return sentence.columns?.at(-1) ?? sentence.words;
  throw new InputError("CoNLL-U has no column for a second tag; name the right ones with --gold", {
    file,
  });
}

function checkSameWords(blocks: TaggedBlock[], gold: TaggedBlock[], file: string): void {
  blocks.slice(0, gold.length).forEach(({ sentence, line }, i) => {
    const [expected, found] = [gold[i].sentence.words, sentence.words];
    if (expected.join("\n") === found.join("\n")) return;
    const [goldText, text] = [expected, found].map((words) => quote(words.join(" ")));
    throw new InputError(`expected the words of --gold, ${goldText}, found ${text}`, {
      file,
      line,
    });
  });
  if (blocks.length === gold.length) return;
  const reason = `expected ${gold.length} sentences, as in --gold, found ${blocks.length}`;
  throw new InputError(reason, { file });
}

export async function scoreTagged(path: string, flags: TaggerScoreFlags): Promise<void> {
  const [blocks, file] = [await readBlocks(path, flags), displayName(path)];
  const goldBlocks = flags.gold === undefined ? undefined : await readBlocks(flags.gold, flags);
  if (goldBlocks !== undefined) checkSameWords(blocks, goldBlocks, file);
  const tagsIn = ({ sentence }: TaggedBlock): readonly string[] => sentence.tags!;
  const gold = goldBlocks?.map(tagsIn) ?? blocks.map((block) => goldBeside(block, file));
  const scores = scoreTags(blocks.map(tagsIn), { gold, scheme: flags.scheme });
  if (flags.json) return print([JSON.stringify(scores)]);
  const figures = ["Precision", "Recall", "F1", "Gold", "Predicted"]
    .map((heading) => ({ heading, align: "right" as const }));
  const rows = scores.types.map(({ type, precision, recall, f1, gold, predicted }) => [
    type,
    ...[precision, recall, f1].map((value) => value.toFixed(2)),
    ...[gold, predicted].map(String),
  ]);
  print([
    summaryOf(scores),
    "",
    String(new Table({ columns: [{ heading: "Type" }, ...figures], rows })),
  ]);
}
