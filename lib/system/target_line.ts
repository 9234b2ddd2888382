// From a decoder's words back to text: kept text in its place, with capitals and spaces.
import type { Preparation } from "../corpus/preparation.ts";
import { PASS_THROUGH } from "../decoder/rule_cache.ts";
import { SPACE_CHARACTER } from "../text/characters.ts";
import type { SetWord, Typesetter } from "../text/detokenize.ts";
import { isUnspaced } from "../text/tokenize.ts";
import type { Candidate } from "./candidates.ts";
import { isMask, MASKS } from "./masks.ts";
import type { SourceSentence, SourceWord } from "./source_line.ts";

export interface TargetWord extends SetWord {
  /** The positions of the source words that it translates. */
  readonly sources: number[];
  /** The positions of the candidate's words that it stands for. A forced word has none. */
  readonly chosen: number[];
}

export interface TargetForm {
  readonly preparation: Preparation;
  /** For raw text. */
  readonly typeset?: Typesetter;
  /** Whether capitals follow the source's, as those of software messages do. */
  readonly mirrorsCase?: boolean;
  /** Whether the source is characters and the target is not. */
  readonly isPhones: boolean;
}

interface Draft extends TargetWord {
  /** As the model has it. */
  readonly word: string;
  /** The source word that forces it. */
  readonly owner?: SourceWord;
}

const LETTER = /\p{L}/u;
const ALPHANUMERIC = /[\p{L}\p{N}]/u;
/** The spaces round these differ by language. */
const PUNCTUATION = /^[:;?!«»]$/;
/** A shorter word in capitals is likelier to be an acronym than to be stressed. */
const SHOUTED = /^\p{Lu}{4,}$/u;

const isPlain = ({ forced, text }: SourceWord): boolean => !forced && LETTER.test(text);

/** Whether the decoder translated nothing, so that the sentence should stay as it came. */
export function isCopy({ words }: SourceSentence, candidate: Candidate): boolean {
  if (words.some(({ forced, unit }) => forced && !unit)) return false;
  const plain = words.filter(isPlain);
  if (plain.length === 0 && words.some(({ unit }) => unit)) return true;
  const output = new Set(candidate.words);
  return words.length === candidate.words.length && words.every(({ word }) => output.has(word)) &&
    (candidate.features[PASS_THROUGH] ?? 0) >= plain.length;
}

/** The sentence itself, cut at its white space. Its words are those that `chosen` finds. */
export function copiedWords({ text, words }: SourceSentence, candidate: Candidate): TargetWord[] {
  const copies = Array.from(
    text.matchAll(/(\s*)(\S+)/g),
    ([, gap, text]): TargetWord => ({ gap, text, sources: [], chosen: [] }),
  );
  const targetOf = new Map(candidate.links);
  let index = 0;
  words.forEach((word, at) => {
    if (at > 0 && word.gap !== "") index++;
    const copy = copies[Math.min(index, copies.length - 1)];
    copy.sources.push(at);
    if (!word.forced) copy.chosen.push(targetOf.get(at) ?? at);
    index += word.text.match(/\s+/g)?.length ?? 0;
  });
  return copies;
}

/** One for each word of the candidate, but only one for all the words of a term. */
function draftsOf(source: readonly SourceWord[], { words, links }: Candidate): Draft[] {
  const linksTo = Map.groupBy(links, ([, target]) => target);
  const seen = new Set<SourceWord>();
  return words.flatMap((word, at): Draft[] => {
    const sources = linksTo.get(at)?.map(([from]) => from) ?? [];
    const owner = sources.map((from) => source[from]).find(({ forced }) => forced);
    const draft = { word, sources, owner, gap: " ", text: owner?.forced?.text ?? word };
    if (owner) return seen.size < seen.add(owner).size ? [{ ...draft, chosen: [] }] : [];
    // A model that was trained without masks may make up a placeholder.
    const isMadeUp = isMask(word) && !sources.some((from) => source[from].word === word);
    return isMadeUp ? [] : [{ ...draft, chosen: [at] }];
  });
}

function mirroredCasings(
  source: readonly SourceWord[],
  drafts: readonly Draft[],
): (string | undefined)[] {
  const casings = drafts.map(({ sources }): string | undefined =>
    sources.length > 0 && sources.every((from) => SHOUTED.test(source[from].text))
      ? "upper"
      : undefined
  );
  const words = source.filter(({ unit }) => !unit?.partner);
  const from = words.findIndex(({ unit, text }) => !unit && LETTER.test(text));
  const to = drafts.findIndex(({ owner, word }) => !owner?.unit && LETTER.test(word));
  if (from < 0 || to < 0 || (from === 0) !== (to === 0)) return casings;
  casings[to] ??= /^\p{Ll}/u.test(words[from].text) ? "usual" : "capital";
  return casings;
}

/** Gives the words the capitals and spaces of the corpus's style, as if no tags enclosed any. */
function typesetDrafts(
  source: readonly SourceWord[],
  drafts: readonly Draft[],
  form: TargetForm,
): void {
  const visible = drafts.filter(({ owner }) => !owner?.unit?.partner);
  const line = source.map(({ gap, text, forced }) => gap + (forced ? MASKS.unknown : text));
  const casings = form.mirrorsCase ? mirroredCasings(source, visible) : [];
  form.typeset!(visible.map(({ word }) => word), line.join(""), casings).forEach((set, at) => {
    const draft = visible[at];
    draft.gap = set.gap;
    if (!draft.owner) draft.text = set.text;
    // A term is written as the glossary has it, but may start a sentence.
    else if (at === 0 && !draft.owner.unit && /^\p{Lu}/u.test(set.text)) {
      draft.text = draft.text.replace(/^\p{Ll}(?!\S{0,50}\p{Lu})/u, (first) => first.toUpperCase());
    }
  });
}

/** The white space between kept text and its neighbour, if the source decides it. */
function gapBeside(
  source: readonly SourceWord[],
  kept: Draft,
  other: Draft,
  side: 1 | -1,
): string | undefined {
  const unit = kept.owner?.unit;
  const at = kept.sources[0];
  const neighbour = source[at + side];
  if (unit === undefined || neighbour === undefined) return undefined;
  const { gap } = side > 0 ? neighbour : source[at];
  if (unit.mask === (side > 0 ? MASKS.openTag : MASKS.closeTag)) return gap;
  if (other.owner === neighbour && neighbour.unit) return gap;
  if (isUnspaced(neighbour.word) || PUNCTUATION.test(neighbour.word)) return undefined;
  if (!ALPHANUMERIC.test(neighbour.word)) return other.word === neighbour.word ? gap : undefined;
  const isAttached = other.sources.includes(at + side) || (unit.kind === "tag" && !unit.partner);
  return gap === "" && isAttached ? gap : undefined;
}

function spaceKeptText(source: readonly SourceWord[], drafts: readonly Draft[]): void {
  // An opening tag takes over the space before the first word that it encloses.
  for (let at = drafts.length - 1; at >= 0; at--) {
    const mask = drafts[at].owner?.unit?.mask;
    if (mask === MASKS.openTag) drafts[at].gap = drafts[at + 1]?.gap ?? " ";
  }
  drafts.forEach((draft, at) => {
    const before = drafts[at - 1];
    if (before === undefined) return;
    draft.gap = gapBeside(source, before, draft, 1) ?? gapBeside(source, draft, before, -1) ??
      draft.gap;
  });
}

function joinCharacters(drafts: readonly Draft[]): TargetWord[] {
  const words: Draft[][] = [[]];
  for (const draft of drafts) {
    if (draft.text === SPACE_CHARACTER) words.push([]);
    else words.at(-1)!.push(draft);
  }
  return words.filter(({ length }) => length > 0).map((characters) => ({
    gap: " ",
    text: characters.map(({ text }) => text).join("").normalize("NFC"),
    sources: [...new Set(characters.flatMap(({ sources }) => sources))],
    chosen: characters.flatMap(({ chosen }) => chosen),
  }));
}

export function targetWords(
  { words: source }: SourceSentence,
  candidate: Candidate,
  form: TargetForm,
): TargetWord[] {
  // A space or a hyphen that a lexicon lacks has no phone.
  const isSilent = ({ word, sources }: Draft): boolean =>
    candidate.features[PASS_THROUGH] > 0 && !ALPHANUMERIC.test(word) &&
    source[sources[0]]?.word === word;
  const drafts = draftsOf(source, candidate).filter((draft) => !form.isPhones || !isSilent(draft));
  if (form.preparation === "tokenize") {
    typesetDrafts(source, drafts, form);
    spaceKeptText(source, drafts);
  }
  const words = form.preparation === "characters" ? joinCharacters(drafts) : drafts;
  if (words.length > 0) words[0].gap = "";
  return words;
}
