import { InputError, located } from "../../lib/base/errors.ts";
import { readTagger } from "../../lib/format/tagger.ts";
import { readTaggedBlocks, type ReadTaggedOptions } from "../../lib/format/text/tagged.ts";
import { displayName } from "../../lib/io/bytes.ts";
import { forEachLine } from "../../lib/io/lines.ts";
import { isSpanTag } from "../../lib/tagger/schemes.ts";
import type { TaggerInput, WordFeatures } from "../../lib/tagger/sentence.ts";
import { scoreTags, type TagScores } from "../../lib/tagger/tag_scores.ts";
import type { Tagger } from "../../lib/tagger/tagger.ts";
import { importFunction } from "../module.ts";
import { type ReadFlags, readOptions } from "../options.ts";
import { print } from "../output.ts";
import { terminalProgress } from "../progress.ts";

export interface ApplyFlags extends ReadFlags, Pick<ReadTaggedOptions, "format"> {
  readonly model: string;
  readonly features?: string;
  readonly text?: boolean;
  readonly json?: boolean;
  readonly k?: number;
  readonly quiet?: boolean;
}

export function summaryOf({ scheme, words, accuracy, precision, recall, f1 }: TagScores): string {
  const spans = { precision, recall, F1: f1 };
  const figures = { accuracy, ...scheme !== "none" && spans };
  return `${words} words: ` +
    Object.entries(figures).map(([name, value]) => `${name} ${value.toFixed(2)}`).join(", ");
}

function describe(tagger: Tagger, sentence: TaggerInput, k: number | undefined): object {
  const found = {
    words: sentence.words,
    tags: tagger.tag(sentence),
    spans: tagger.spans(sentence),
  };
  return k === undefined ? found : { ...found, kBest: tagger.kBest(sentence, k) };
}

/** Offsets count code points, as Python and jq do, where JavaScript counts UTF-16's units. */
function describeText(tagger: Tagger, text: string, k: number | undefined): object {
  let [unit, point] = [0, 0];
  function pointAt(offset: number): number {
    for (; unit < offset; point++) unit += text.codePointAt(unit)! > 0xffff ? 2 : 1;
    return point;
  }
  const spans = tagger.spans(text)
    .map((span) => ({ ...span, start: pointAt(span.start), end: pointAt(span.end) }));
  if (k === undefined) return { spans };
  const sentences = tagger.split(text).map(({ words }) => ({
    words,
    kBest: tagger.kBest(words, k),
  }));
  return { spans, sentences };
}

/** A file with the tag in place of the last column of input would be tagged badly, in silence. */
function warnOfMissingColumn(tagger: Tagger, { columns }: TaggerInput, file: string): void {
  const last = columns?.at(-1) ?? [];
  const types = new Set(tagger.states.filter(isSpanTag).map((state) => state.slice(2)));
  const looksTagged = last.some((field) => field.length > 2) &&
    last.every((field) => isSpanTag(field) && types.has(field.slice(2)));
  if (!looksTagged) return;
  terminalProgress.warn(
    `${file}: column ${columns!.length + 1} is read as input, as in training, but it holds tags`,
  );
}

async function applyToRows(tagger: Tagger, path: string, flags: ApplyFlags): Promise<void> {
  const { columnCount, scheme, model: { field } } = tagger;
  const options = { ...readOptions(flags), format: flags.format, columnCount, field };
  const [predicted, gold]: (readonly string[])[][] = [[], []];
  const file = displayName(path);
  for await (const { sentence, line, withTags } of readTaggedBlocks(path, options)) {
    try {
      const tags = tagger.tag(sentence);
      if (sentence.tags === undefined) warnOfMissingColumn(tagger, sentence, file);
      else if (!flags.quiet) {
        predicted.push(tags);
        gold.push(sentence.tags);
      }
      if (!flags.json && flags.k === undefined) print(withTags(tags));
      else if (tags.length > 0) print([JSON.stringify(describe(tagger, sentence, flags.k))]);
    } catch (error) {
      throw located(error, { file, line });
    }
  }
  const areTags = scheme === "none" || gold.every((tags) => tags.every(isSpanTag));
  if (gold.length > 0 && areTags) console.error(summaryOf(scoreTags(predicted, { gold, scheme })));
}

export async function applyTagger(path: string, flags: ApplyFlags): Promise<void> {
  const features = flags.features === undefined
    ? undefined
    : await importFunction<WordFeatures>(flags.features);
  const tagger = await readTagger(flags.model, { features });
  const place = { file: flags.model };
  if (tagger.model.hasOwnFeatures !== (features !== undefined || flags.format === "crfsuite")) {
    const [training, advice] = tagger.model.hasOwnFeatures ? ["with", "give"] : ["without", "omit"];
    throw new InputError(
      `it was trained ${training} features of your own; ${advice} --features or --format crfsuite`,
      place,
    );
  }
  if (!flags.text) return await applyToRows(tagger, path, flags);
  if (tagger.columnCount > 0) {
    throw new InputError(`it needs columns beside the words, so it cannot tag raw text`, place);
  }
  const visit = (text: string): void =>
    print([JSON.stringify(describeText(tagger, text, flags.k))]);
  await forEachLine(path, visit, readOptions(flags));
}
