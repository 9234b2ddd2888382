import { InputError, located, quote } from "../../lib/base/errors.ts";
import { readTagger } from "../../lib/format/tagger.ts";
import {
  readTaggedBlocks,
  type ReadTaggedOptions,
  type TaggedBlock,
} from "../../lib/format/text/tagged.ts";
import { displayName } from "../../lib/io/bytes.ts";
import { forEachLine } from "../../lib/io/lines.ts";
import { hasLetters, isSpanTag, OUTSIDE } from "../../lib/tagger/schemes.ts";
import type { TaggerInput, WordFeatures } from "../../lib/tagger/sentence.ts";
import { scoreTags } from "../../lib/tagger/tag_scores.ts";
import type { Tagger } from "../../lib/tagger/tagger.ts";
import { importFunction } from "../module.ts";
import { type ReadFlags, readOptions } from "../options.ts";
import { print } from "../output.ts";
import { terminalProgress } from "../progress.ts";
import { summaryOf } from "./tagger_score.ts";

export interface ApplyFlags extends ReadFlags, Pick<ReadTaggedOptions, "format" | "field"> {
  readonly model: string;
  readonly features?: string;
  readonly text?: boolean;
  readonly json?: boolean;
  readonly k?: number;
  readonly quiet?: boolean;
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

/** A tagger's tags, or for spans their types. */
function labelsOf({ states, scheme }: Tagger): Set<string> {
  return new Set(scheme === "none" ? states : states.map((state) => state.slice(2) || state));
}

/** A tagger of spans would put its tags in place of a treebank's parts of speech. */
function refuseLoss(tagger: Tagger, { field, sentence: { tags } }: TaggedBlock): void {
  if (field === undefined || tagger.scheme === "none") return;
  const isItsKind = (tag: string): boolean =>
    tag === "_" || (tagger.scheme === "IO" ? labelsOf(tagger).has(tag) : isSpanTag(tag));
  if (tags === undefined || tags.some(isItsKind)) return;
  throw new InputError(
    `the tags of spans would overwrite ${quote(tags[0])} in ${field.toUpperCase()}; ` +
      "choose their column with --field, or give --json",
  );
}

/** Why the rows' last column cannot be the right answers, if it cannot. */
function doubtOf(tagger: Tagger, gold: readonly (readonly string[])[]): string | undefined {
  const tags = [...new Set(gold.flat())].filter((tag) => tag !== OUTSIDE);
  const isLettered = hasLetters(tagger.scheme);
  const labels = labelsOf(tagger);
  const isKnown = (tag: string): boolean =>
    isLettered ? isSpanTag(tag) && (tag.length === 1 || labels.has(tag.slice(2))) : labels.has(tag);
  if (tags.length > 0 && !tags.some(isKnown)) {
    return `its tags, such as ${quote(tags[0])}, are not the tagger's (raw text needs --text)`;
  }
  const stray = isLettered ? tags.find((tag) => !isSpanTag(tag)) : undefined;
  return stray === undefined ? undefined : `${quote(stray)} is no tag of ${tagger.scheme}`;
}

async function applyToRows(tagger: Tagger, path: string, flags: ApplyFlags): Promise<void> {
  const { columnCount, scheme } = tagger;
  const field = flags.field ?? tagger.model.field;
  const printsRows = !flags.json && flags.k === undefined;
  const options = { ...readOptions(flags), format: flags.format, columnCount, field };
  const [predicted, gold]: (readonly string[])[][] = [[], []];
  const file = displayName(path);
  for await (const block of readTaggedBlocks(path, options)) {
    const { sentence, line, withTags } = block;
    try {
      if (printsRows && flags.field === undefined) refuseLoss(tagger, block);
      const tags = tagger.tag(sentence);
      if (sentence.tags === undefined) warnOfMissingColumn(tagger, sentence, file);
      else if (!flags.quiet) {
        predicted.push(tags);
        gold.push(sentence.tags);
      }
      if (printsRows) print(withTags(tags));
      else if (tags.length > 0) print([JSON.stringify(describe(tagger, sentence, flags.k))]);
    } catch (error) {
      throw located(error, { file, line });
    }
  }
  if (gold.length === 0) return;
  const doubt = doubtOf(tagger, gold);
  if (doubt !== undefined) terminalProgress.warn(`${file}: it is not scored, because ${doubt}`);
  else console.error(summaryOf(scoreTags(predicted, { gold, scheme })));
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
