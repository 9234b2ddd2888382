// To a model, each piece of kept text is one word, its mask, which tells only what sort it is. So
// what is learnt of "%s" holds for "{fileName}" too.
import { findKept, type KeptKind, type KeptSpan } from "../text/kept.ts";

/** The tokeniser leaves these whole. Saved systems have learnt them, so they never change. */
export const MASKS = {
  placeholder: "{0}",
  number: "{1}",
  option: "{2}",
  name: "{3}",
  loneTag: "{4}",
  openTag: "{5}",
  closeTag: "{6}",
  /** No model has seen this one. */
  unknown: "{999}",
} as const;

export function isMask(word: string): boolean {
  return /^\{\d+\}$/.test(word);
}

/** Kept text that moves as one word, such as "%Y-%m-%d". */
export interface KeptUnit {
  readonly start: number;
  end: number;
  text: string;
  readonly kind: KeptKind;
  mask: string;
  /** The tag that it opens or closes. */
  partner?: KeptUnit;
}

/** Markdown's bold text and links, whose marks enclose words as tags do. */
const MARKDOWN =
  /(?<!\*)\*\*(?!\*)|\[(?=[^\[\]]{1,200}\]\([^\s()]{1,2000}\))|\]\([^\s()]{1,2000}\)/;
const JOINS = /^[-/:.,_=@+x]{0,2}$/;
const OPTION_DASHES = /(?<![^\s\p{P}])(?<!-)--?$/u;
const NUMBER_FORMAT = /^%[^a-z]*(?:<PRI|[hljztL]*[diufg]$)/i;
/** printf's, Lisp's and Python's placeholders with no number or name are filled from left to right. */
const UNNUMBERED = /%(?![({%]|\d+\$)|^~[^/]|\{(?:[:!][^}]*)?\}/;

function maskOf({ kind, text }: KeptSpan): string {
  if (kind === "placeholder") return NUMBER_FORMAT.test(text) ? MASKS.number : MASKS.placeholder;
  return kind === "option" ? MASKS.option : kind === "tag" ? MASKS.loneTag : MASKS.name;
}

function pairTags(units: readonly KeptUnit[]): void {
  const open = new Map<string, KeptUnit[]>();
  for (const unit of units.filter(({ kind, text }) => kind === "tag" && !text.endsWith("/>"))) {
    const name = unit.text.toLowerCase().replace(/^<\/?([^\s>]*).*/s, "$1").replace(/^\].*/, "[");
    const waiting = open.getOrInsertComputed(name, () => []);
    const closes = name === "**" ? waiting.length > 0 : /^(<\/|\])/.test(unit.text);
    const partner = closes ? waiting.pop() : undefined;
    if (!closes) waiting.push(unit);
    if (partner === undefined) continue;
    Object.assign(partner, { mask: MASKS.openTag, partner: unit });
    Object.assign(unit, { mask: MASKS.closeTag, partner });
  }
}

export function keptUnits(text: string, patterns: readonly RegExp[]): KeptUnit[] {
  const units: KeptUnit[] = [];
  for (const found of findKept(text, [...patterns, MARKDOWN])) {
    const isMarkdown = found.kind === "own" && /^(\*\*$|\[$|\]\()/.test(found.text);
    const span = isMarkdown ? { ...found, kind: "tag" as const } : found;
    const last = units.at(-1);
    const before = text.slice(last?.end ?? 0, span.start);
    const isTag = span.kind === "tag";
    if (last && !isTag && last.kind !== "tag" && JOINS.test(before)) {
      Object.assign(last, { end: span.end, text: last.text + before + span.text });
      continue;
    }
    // As in "--%s".
    const dashes = isTag ? "" : OPTION_DASHES.exec(before.slice(-3))?.[0] ?? "";
    const mask = dashes ? MASKS.option : maskOf(span);
    units.push({ ...span, start: span.start - dashes.length, text: dashes + span.text, mask });
  }
  pairTags(units);
  return units;
}

/** Whether it must stay in order with the others of which this is true. */
export function keepsOrder({ text, mask }: KeptUnit): boolean {
  return mask === MASKS.loneTag || UNNUMBERED.test(text.replaceAll("%%", ""));
}

/** The text with something else in the place of each unit. */
export function replaceUnits(
  text: string,
  units: readonly KeptUnit[],
  replacement: (unit: KeptUnit) => string = ({ mask }) => mask,
): string {
  const parts = units.map((unit, i) =>
    text.slice(units[i - 1]?.end ?? 0, unit.start) + replacement(unit)
  );
  return parts.join("") + text.slice(units.at(-1)?.end ?? 0);
}
