// What a corpus file's name says of it, as in valid.de-en.de, src-train.txt or Europarl.en-fr.fr.
import { languageOf, languageOfCode } from "../format/text/languages.ts";

export interface FileName {
  readonly path: string;
  /** Its language or its side, such as "fr" or "src", or its two languages, such as "fr-en". */
  readonly tag: string | undefined;
  /** The languages that the name lists, in its order. */
  readonly pair: readonly string[] | undefined;
  /** Which reference it is, or −1. */
  readonly number: number;
  /** The rest of the name, which the files of one set share. */
  readonly group: string;
  /** 0 for a plain name such as dev.fr, 1 for valid.fr, and 2 where there is more to it. */
  readonly rank: number;
}

/** What each part of a corpus is called, its own name first. */
export const PART_NAMES = {
  train: ["train", "training"],
  dev: ["dev", "valid", "val", "validation", "devel", "development", "tune", "tuning", "newsdev"],
  test: ["test", "devtest", "tst", "eval", "newstest"],
  mono: ["mono", "monolingual"],
} as const;

const TEXT_EXTENSION = /\.(txt|[ct]sv|jsonl?|ndjson|tmx|xml|sgml?|xlf|xliff)$/i;
const NOT_TEXT =
  /^([._]|readme|licen[cs]e|copying|dataset_info)|\.(align|hyp|plf|ids|scores|md|log|sh|py|arpa|bin)$/i;
const SIDE = /^(src|source|tgt|trg|target|ref)$/;
const SIDE_WORD = /(?<![a-z])(src|source|tgt|trg|target|ref)(?![a-z])/g;

export function pairIn(text: string): string[] | undefined {
  const codes = /(?:^|[-_.])([a-z]{2,3})[-_2]([a-z]{2,3})$/.exec(text)?.slice(1);
  return codes?.every(languageOfCode) ? codes : undefined;
}

/** The tag at the end of one of the pieces that dots part, with any number after it. */
function tagIn(piece: string): string[] | undefined {
  const spellings = [piece, pairIn(piece)?.join("-"), piece.split(/[-_]/).at(-1)];
  return spellings.map((spelt = "") => /^(.*?)(\d*)$/s.exec(spelt)!.slice(1))
    .find(([tag]) => SIDE.test(tag) || languageOf(tag));
}

function describe(
  path: string,
  rest: string,
  word: string,
  isOwnName: boolean,
): FileName | undefined {
  // A gettext catalogue has both sides, and its header names its language.
  if (/\.po$/i.test(rest)) {
    const group = word + rest.slice(0, -3);
    return {
      path,
      tag: undefined,
      pair: undefined,
      number: -1,
      group,
      rank: group === word ? Number(!isOwnName) : 2,
    };
  }
  const unnumbered = rest.replace(/\.\d+$/, "");
  const stem = unnumbered.replace(TEXT_EXTENSION, "").replace(/\.\d+$/, "");
  const pieces = stem.split(".").map((piece) => piece.replace(/^[-_]+|[-_]+$/g, "")).filter(
    Boolean,
  );
  // After a part's name alone, any ending names a language.
  const isPlain = word !== "" && /^\.[^.]+$/.test(stem) && !TEXT_EXTENSION.test(unnumbered);
  const at = isPlain ? 0 : pieces.findLastIndex(tagIn);
  const [tag, digits] = at < 0 ? [] : tagIn(pieces[at]) ?? [pieces[at]];
  if (tag === undefined && stem !== "" && !TEXT_EXTENSION.test(unnumbered)) return undefined;
  const others = pieces.map((piece, i) =>
    i === at ? piece.slice(0, piece.lastIndexOf(tag!)) : piece
  )
    .join(".").replace(SIDE_WORD, "").replace(/^[-_.]+|[-_.]+$/g, "");
  return {
    path,
    tag,
    pair: pieces.map(pairIn).findLast(Boolean),
    number: Number(digits || (/\.(\d+)(\.\w+)?$/.exec(rest.slice(stem.length))?.[1] ?? -1)),
    group: [word, others].filter(Boolean).join("."),
    rank: others !== "" || word === "" ? 2 : Number(!isOwnName),
  };
}

/** The text files of a folder, known by their names without ".gz". */
export class FileNames {
  readonly #names: [string, string][];

  constructor(paths: ReadonlyMap<string, string>) {
    // OPUS ships the links between its documents, in Europarl.en-fr.xml, beside their text.
    const isLinks = (name: string): boolean =>
      name.endsWith(".xml") &&
      (pairIn(name.slice(0, -4))?.every((code) => paths.has(name.replace(/xml$/, code))) ?? false);
    this.#names = [...paths].filter(([name]) => !NOT_TEXT.test(name) && !isLinks(name));
  }

  /** Those with one of these words in their names. */
  called(words: readonly string[]): FileName[] {
    const pattern = new RegExp(`(?<![a-z])(${words.join("|")})(?![a-z])`, "i");
    return this.#names.flatMap(([name, path]) => {
      const word = pattern.exec(name)?.[0];
      if (word === undefined) return [];
      return describe(path, name.replace(pattern, ""), word, word === words[0]) ?? [];
    });
  }

  /** Those that start with just this name. */
  startingWith(start: string): FileName[] {
    return this.#names.filter(([name]) => `${name}.`.startsWith(`${start}.`))
      .flatMap(([name, path]) => describe(path, name.slice(start.length), start, true) ?? []);
  }

  /** Those that name no part. */
  unnamed(): FileName[] {
    const named = new Set(this.called(Object.values(PART_NAMES).flat()).map(({ path }) => path));
    return this.#names.filter(([, path]) => !named.has(path))
      .flatMap(([name, path]) => describe(path, name, "", false) ?? []);
  }
}
