// Fills in the empty entries of a gettext catalogue.
import { check } from "../base/check.ts";
import { describePlace } from "../base/errors.ts";
import { checkOptions, pick } from "../base/options.ts";
import { warn } from "../base/run.ts";
import { needDeno } from "../base/runtime.ts";
import type { CatalogueEntry } from "../format/text/po.ts";
import { type OpenText, openText } from "../format/text/sentences.ts";
import { READ_OPTIONS, type ReadOptions } from "../io/lines.ts";
import { TRANSLATE_OPTIONS, type TranslateOptions, TranslationSystem } from "./system.ts";

/** Options of `translateCatalogue`. */
export interface CatalogueOptions extends TranslateOptions, ReadOptions {
  /** What translates the entries. */
  readonly system: TranslationSystem;
}

const MOST_FORMS = 20;
/** Wider than what is kept, since in a format string even "% d" is a directive. */
const DIRECTIVE = /%(?:\(\w*\))?[^A-Za-z%]{0,20}[A-Za-z%]?|[{}]/g;

/** What is prose elsewhere, and a directive in an entry that has this flag. */
const OWN_DIRECTIVES: Readonly<Record<string, RegExp>> = {
  "c-format": /(?<!%)% [-+#0]*\d*(?:\.\d+)?[hl]*[diefgEFG]/g,
  "lisp-format": /~[\d,:@#]{0,20}[A-Za-z%&~]/g,
  "scheme-format": /~[\d,:@#]{0,20}[A-Za-z%&~]/g,
  "java-format": /''/g,
};

/** Those with a number or a name may come in any order, and the others may not. */
function directivesOf(text: string): string {
  const all = text.match(DIRECTIVE) ?? [];
  return `${all.filter((one) => /^%[^(%$]*$/.test(one))} ${all.toSorted()}`;
}

function isEmpty({ sources, translations }: CatalogueEntry): boolean {
  // GNOME's programs show this entry's translation as the names of the translators.
  return sources.length > 0 && !translations.some(Boolean) && sources[0] !== "translator-credits";
}

/** The singular's translation goes in the form for 1, and the plural's in all the others. */
function pluralForms(
  { sources, translations }: CatalogueEntry,
  [one, many]: string[],
  header: string,
): string[] {
  const length = Math.min(
    MOST_FORMS,
    Number(/nplurals *= *(\d+)/.exec(header)?.[1]) || translations.length,
  );
  // Where the form for 1 also serves 0 or 21, it needs the number if the plural has one.
  const isForOneAlone = /plural *=[ (]*n *[=!]= *[01]\b/.test(header);
  const hasSingular = length > 1 &&
    (isForOneAlone || directivesOf(sources[0]) === directivesOf(sources[1]));
  const singular = /plural *=[ (]*n *== *0[ )]*\? *0/.test(header) ? 1 : 0;
  return Array.from({ length }, (_, form) => hasSingular && form === singular ? one : many);
}

async function translateEntries(
  entries: readonly CatalogueEntry[],
  options: CatalogueOptions,
): Promise<Map<CatalogueEntry, string[]>> {
  const outputs = new Map<CatalogueEntry, string[]>();
  const formatOf = ({ flags }: CatalogueEntry): string | undefined =>
    flags.find((flag) => Object.hasOwn(OWN_DIRECTIVES, flag));
  for (const [format, group] of Map.groupBy(entries, formatOf)) {
    const keep = [...options.keep ?? [], ...format ? [OWN_DIRECTIVES[format]] : []];
    const sources = group.flatMap(({ sources }) => sources);
    const texts = await options.system.translate(sources, {
      ...pick(options, TRANSLATE_OPTIONS),
      keep,
    });
    let taken = 0;
    for (const entry of group) {
      outputs.set(entry, texts.slice(taken, taken += entry.sources.length));
    }
  }
  return outputs;
}

export async function fillCatalogue(
  { input }: OpenText,
  options: CatalogueOptions,
): Promise<string> {
  const { declaringUtf8, filledLines, hasRareEscape, readCatalogue } = await import(
    "../format/text/po.ts"
  );
  const { file, entries, header, language, lineEnd } = await readCatalogue(
    input,
    pick(options, READ_OPTIONS),
  );
  const { targetLanguage = language } = options.system.parts;
  if (language !== undefined && language !== targetLanguage) {
    const conflict =
      `its language is ${language}, but the system translates into ${targetLanguage}`;
    warn(options, `${file}: ${conflict}`);
  }
  const outputs = await translateEntries(entries.filter(isEmpty), options);
  const lines = entries.flatMap((entry) => {
    if (entry.sources.length === 0) {
      const declared = declaringUtf8(entry.lines);
      if (declared.join() !== entry.lines.join()) {
        warn(options, `${file}: the output is in UTF-8, and its header now says so`);
      }
      return declared;
    }
    const place = describePlace({ file, line: entry.line });
    if (entry.translations.some(Boolean) && entry.translations.includes("")) {
      warn(options, `${place}: left as it is, since only some of its plural forms are empty`);
    }
    if (!isEmpty(entry)) return entry.lines;
    const texts = outputs.get(entry)!;
    const isFormat = entry.flags.some((flag) => /^(?!no-).*-format$/.test(flag));
    const isBroken = isFormat &&
      texts.some((text, i) => directivesOf(text) !== directivesOf(entry.sources[i]));
    if (!isBroken && !hasRareEscape(entry)) {
      return filledLines(entry, texts.length > 1 ? pluralForms(entry, texts, header) : texts);
    }
    const lost = isBroken ? "format directives" : "escapes";
    warn(options, `${place}: left empty, since its ${lost} would change`);
    return entry.lines;
  });
  return lines.map((line) => line + lineEnd).join("");
}

/**
 * The text of a PO file with its empty entries translated and marked as fuzzy. All its other lines
 * stay as they were. Write it in UTF-8.
 *
 * ```ts
 * import assert from "node:assert/strict";
 * import { createSystem, itgDecoder, parseGrammar } from "../../mod.ts";
 * const decoder = itgDecoder({ grammar: parseGrammar(["[X] ||| cat ||| chat ||| 0"]) });
 * const system = await createSystem(decoder, { weights: {} });
 * const path = await Deno.makeTempFile();
 * await Deno.writeTextFile(path, 'msgid "cat"\nmsgstr ""\n');
 * assert.equal(await translateCatalogue(path, { system }), '#, fuzzy\nmsgid "cat"\nmsgstr "chat"\n');
 * ```
 */
export async function translateCatalogue(path: string, options: CatalogueOptions): Promise<string> {
  needDeno("translateCatalogue");
  checkOptions("translateCatalogue", options, {
    ...TRANSLATE_OPTIONS,
    ...READ_OPTIONS,
    system: true,
  });
  check(options?.system instanceof TranslationSystem, "options with a system", options);
  await using text = await openText(path, pick(options, READ_OPTIONS));
  return await fillCatalogue(text, options);
}
