// A raw corpus with masks in the place of its kept text. Each mask is linked to its counterpart and
// to nothing else, so no extracted rule can drop one or make one up.
import type { AlignedText } from "../align/aligned_text.ts";
import { linkOf, packAlignments } from "../align/links.ts";
import type { TrainingCorpus } from "../corpus/corpus.ts";
import { tokenize } from "../text/tokenize.ts";
import { splitWords } from "../text/words.ts";
import { isMask, type KeptUnit, keptUnits, replaceUnits } from "./masks.ts";

type Link = readonly [source: number, target: number];

export interface MaskedCorpus extends TrainingCorpus {
  /** For the pairs that have masks, the positions of those that belong together. */
  readonly maskLinks: ReadonlyMap<number, readonly Link[]>;
  /** Masks a raw line of other text. */
  mask(line: string): string;
}

/** What tells a unit's counterpart: its text, or for printf the number of its argument. */
function identities(units: readonly KeptUnit[]): string[] {
  let argument = 0;
  return units.map(({ text }) =>
    text.replace(
      /%%|%(\d+\$)?/g,
      (all, number) => all === "%%" ? all : `%${number ?? `${++argument}$`}`,
    )
  );
}

/** The same text pairs first, and then the same mask, as "<file>" does with its translation. */
function counterparts(source: KeptUnit[], target: KeptUnit[]): Map<KeptUnit, KeptUnit> {
  const pairs = new Map<KeptUnit, KeptUnit>();
  const free = new Set(target.keys());
  for (const keysOf of [identities, (units: KeptUnit[]) => units.map(({ mask }) => mask)]) {
    const [sourceKeys, targetKeys] = [keysOf(source), keysOf(target)];
    source.forEach((unit, i) => {
      const j = free.values().find((j) => targetKeys[j] === sourceKeys[i]);
      if (j === undefined || pairs.has(unit)) return;
      pairs.set(unit, target[j]);
      target[j].mask = unit.mask;
      free.delete(j);
    });
  }
  return pairs;
}

/** One side's words, and where its paired units are. A placeholder with no counterpart is dropped. */
function maskSide(
  line: string,
  units: readonly KeptUnit[],
  paired: readonly KeptUnit[],
): { text: string; positions: number[] } {
  const text = tokenize(replaceUnits(line, units, (unit) => {
    if (paired.includes(unit)) return ` ${unit.mask} `;
    return /[%${<]/.test(unit.text) ? " " : unit.text;
  }));
  const places = splitWords(text).flatMap((word, at) => isMask(word) ? [at] : []);
  const inOrder = units.filter((unit) => paired.includes(unit));
  return { text, positions: paired.map((unit) => places[inOrder.indexOf(unit)]) };
}

/** Undefined unless both sides were raw, and are still the text that was loaded. */
export function maskCorpus(
  corpus: TrainingCorpus,
  patterns: readonly RegExp[],
): MaskedCorpus | undefined {
  const { train, dev, rawSource, rawTarget } = corpus;
  if (!train || train.alignments || rawSource?.train.length !== train.source.length) return;
  if (rawTarget === undefined || rawSource.dev.length !== dev.sources.length) return;
  const [source, target] = [[...train.source], [...train.target]];
  const maskLinks = new Map<number, Link[]>();
  for (const pair of source.keys()) {
    const lines = [rawSource.train[pair], rawTarget.train[pair]];
    const units = lines.map((line) => keptUnits(line, patterns));
    if (units.flat().length === 0) continue;
    if (tokenize(lines[0]) !== source[pair] || tokenize(lines[1]) !== target[pair]) return;
    const pairs = counterparts(units[0], units[1]);
    const [from, to] = [pairs.keys(), pairs.values()]
      .map((paired, side) => maskSide(lines[side], units[side], [...paired]));
    [source[pair], target[pair]] = [from.text, to.text];
    maskLinks.set(pair, from.positions.map((position, i) => [position, to.positions[i]]));
  }
  const mask = (line: string): string => replaceUnits(line, keptUnits(line, patterns));
  const masked = (line: string): string => tokenize(mask(line));
  return {
    ...corpus,
    train: { source, target },
    dev: {
      sources: rawSource.dev.map(masked),
      references: rawTarget.dev.map((r) => r.map(masked)),
    },
    maskLinks,
    mask,
  };
}

/** The aligner's links, with those of the masks put right. */
export function withMaskLinks(
  text: AlignedText,
  maskLinks: MaskedCorpus["maskLinks"],
): AlignedText {
  const { firstLink, sourcePositions, targetPositions } = text.alignments;
  const newFirst = new Int32Array(firstLink.length);
  const links: number[] = [];
  for (let pair = 0; pair + 1 < firstLink.length; pair++) {
    const fixed = maskLinks.get(pair) ?? [];
    const own = fixed.map(([from, to]) => linkOf(from, to));
    for (let link = firstLink[pair]; link < firstLink[pair + 1]; link++) {
      const [from, to] = [sourcePositions[link], targetPositions[link]];
      if (fixed.every((mask) => mask[0] !== from && mask[1] !== to)) own.push(linkOf(from, to));
    }
    newFirst[pair + 1] = links.push(...own.sort((a, b) => a - b));
  }
  return { ...text, alignments: packAlignments(newFirst, Int32Array.from(links)) };
}
