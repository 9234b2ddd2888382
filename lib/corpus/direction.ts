// Which languages a corpus has, and which of them to translate into.
import { InputError } from "../base/errors.ts";
import { warn, type WarningOptions } from "../base/run.ts";
import { languageOf } from "../format/text/languages.ts";
import { type FileName, pairIn } from "./names.ts";

/** The direction of translation, as the files' names spell the languages. */
export interface LanguageOptions extends WarningOptions {
  /** The language to translate from, such as "fr". */
  readonly source?: string;
  /** The default is the side with several references, else "en", else as in the folder's name. */
  readonly target?: string;
}

/** What a folder tells of its direction. */
export interface DirectionEvidence {
  readonly path: string;
  readonly name: string;
  readonly languages: readonly string[];
  /** The language that has several references. */
  readonly referenced?: string;
  /** As the files' names list them. */
  readonly pair?: readonly string[];
}

const USUAL_TARGETS = ["tgt", "trg", "target", "ref"];

/** The languages of files that hold one side. "pt-br" is one, unless "pt" or "br" stands beside it. */
export function sideLanguages(files: readonly FileName[]): string[] {
  const tags = [...new Set(files.flatMap(({ tag }) => tag ?? []))].sort();
  const partsOf = (tag: string): string[] => pairIn(tag) ?? [tag];
  const areApart = (a: string, b: string): boolean =>
    !partsOf(a).some((part) => partsOf(b).includes(part));
  const languages = tags.filter((tag) =>
    !pairIn(tag) || tags.some((other) => areApart(tag, other))
  );
  return languages.length > 2 ? languages.filter((tag) => tag !== "ref") : languages;
}

export function chooseDirection(
  evidence: DirectionEvidence,
  options: LanguageOptions,
): [string, string] {
  const { path, name, languages, referenced, pair = [] } = evidence;
  const inName = name.split(/[-_.]/).filter((part) => languages.includes(part));
  const named = inName.length < 2 && pair.length > 0 ? pair : inName;
  const open = languages.filter((language) => language !== options.source);
  const target = options.target ??
    open.find((language) => language === referenced) ??
    open.find((language) => languageOf(language) === "en" || USUAL_TARGETS.includes(language)) ??
    (open.length === 1 ? open[0] : named.slice(1).findLast((language) => open.includes(language)));
  const others = languages.filter((language) => language !== target);
  const source = options.source ??
    (others.length === 1 ? others[0] : named.find((language) => language !== target));
  if (source === undefined || target === undefined || source === target) {
    throw new InputError(
      `cannot tell which of ${languages.join(", ")} to translate from and into; give the source ` +
        `and target options, or end the folder's name with both, as in ` +
        `corpus-${languages[0]}-${languages[1]}`,
      { file: path },
    );
  }
  const isGuessed = options.source === undefined && options.target === undefined;
  if (isGuessed && named.slice(-2).join() === `${target},${source}`) {
    warn(options, `${path} is read as ${source} to ${target}; the target option turns it round`);
  }
  return [source, target];
}
