// A combined text above the outputs that it was spliced from.
import type { AlignedWord, Combination } from "../combine/combination.ts";
import {
  card,
  type Drawing,
  FAINT_INK,
  FONT_SIZE,
  PALETTE,
  RULE_COLOR,
  shade,
  stack,
  textAt,
  textWidth,
} from "./card.ts";
import { Figure } from "./figure.ts";
import { counted, pad, printable, shorten, widest } from "./text.ts";

/** Outputs that gave no piece are shown only until there are so many rows. */
const MOST_ROWS = 8;
const LONGEST_NAME = 24;
/** Text is set in a font of one width, so that marks fit their words without being measured. */
const MONOSPACE = ` font-family="Menlo,Consolas,'DejaVu Sans Mono',monospace"`;
const COLUMN_WIDTH = 0.602 * FONT_SIZE;
const COLUMNS = 90;
const LINE_HEIGHT = 21;
const RIGHT_TO_LEFT = /^\P{L}*[\p{sc=Arab}\p{sc=Hebr}]/u;

interface MarkedWord {
  readonly start: number;
  readonly end: number;
  readonly background?: string;
  readonly underline?: string;
  readonly isFaint?: boolean;
}

function drawWords(text: string, words: readonly MarkedWord[]): Drawing {
  const [width, isMirrored] = [COLUMNS * COLUMN_WIDTH, RIGHT_TO_LEFT.test(text)];
  let [svg, column, y] = ["", 0, 0];
  words.forEach(({ start, end, background, underline, isFaint }, i) => {
    const word = shorten(text.slice(start, end), COLUMNS / 2);
    const size = widest([printable(word)]);
    if (column + size > COLUMNS) [column, y] = [0, y + LINE_HEIGHT];
    const gap = Number(words[i + 1]?.start > end);
    const box = (columns: number, top: number, height: number, fill: string): string => {
      const x = (isMirrored ? COLUMNS - column - columns : column) * COLUMN_WIDTH;
      return `<rect x="${x.toFixed(1)}" y="${y + top}" width="${
        (columns * COLUMN_WIDTH).toFixed(1)
      }" ` +
        `height="${height}" fill="${fill}" shape-rendering="crispEdges"/>`;
    };
    if (background) svg += box(size, 1, 15, background);
    if (underline) {
      svg += box(size + (words[i + 1]?.underline === underline ? gap : 0), 16, 3, underline);
    }
    const middle = (column + size / 2) * COLUMN_WIDTH;
    svg += textAt(
      isMirrored ? width - middle : middle,
      y + 13,
      word,
      isFaint ? ` fill="${RULE_COLOR}"` : "",
    );
    column += size + gap;
  });
  return { svg: `<g text-anchor="middle"${MONOSPACE}>${svg}</g>`, width, height: y + LINE_HEIGHT };
}

function labelled(label: string, room: number, { svg, width, height }: Drawing): Drawing {
  const name = textAt(0, 13, label, ` fill="${FAINT_INK}"`);
  return {
    svg: `${name}<g transform="translate(${room} 0)">${svg}</g>`,
    width: room + width,
    height,
  };
}

function drawCombination(combination: Combination, title: string): string {
  const { text, words, outputs } = combination;
  const aligned = combination.alignedOutputs();
  const names = combination.names.map((name) => shorten(name, LONGEST_NAME));
  const sources = [...new Set(words.map(({ system }) => system))];
  const colorOf = (system: number): string => PALETTE[sources.indexOf(system) % PALETTE.length];
  const voters = [...outputs.keys()].filter((system) => aligned[system]);
  const shown = [...new Set([...sources, ...voters])].slice(0, Math.max(MOST_ROWS, sources.length));
  const room = textWidth(["Combined", ...shown.map((system) => names[system])]) + 12;
  const combined = words.map(({ start, end, system, systems }) => (
    {
      start,
      end,
      underline: colorOf(system),
      background: shade(systems.length / voters.length - 1),
    }
  ));
  const mark = (system: number) => ({ start, end, place }: AlignedWord): MarkedWord => {
    const isCopied = place !== undefined && words[place].system === system;
    return {
      start,
      end,
      isFaint: place === undefined,
      underline: isCopied ? colorOf(system) : undefined,
    };
  };
  const rows = shown.map((system) =>
    labelled(names[system], room, drawWords(outputs[system], aligned[system]!.map(mark(system))))
  );
  const top = labelled("Combined", room, drawWords(text, combined));
  const rule = `<path d="M0 3H${top.width.toFixed(1)}" stroke="${RULE_COLOR}"/>`;
  const legend = [0, 0.5, 1].map((share, i) => {
    const name = ["all outputs have the word", "half lack it", "nearly all lack it"][i];
    return { name, color: shade(-share), outline: RULE_COLOR };
  });
  const notes = [
    "Underlines show which output each piece was copied from. Grey words were not taken.",
    ...voters.length > shown.length
      ? [`Not shown: ${counted(voters.length - shown.length, "more output")}.`]
      : [],
    ...leftOut(combination, aligned),
  ];
  return card(stack([top, { svg: rule, width: top.width, height: 4 }, ...rows]), {
    title,
    legend,
    notes,
  });
}

function leftOut({ names }: Combination, aligned: readonly unknown[]): string[] {
  const absent = names.filter((_, system) => aligned[system] === undefined);
  return absent.length === 0 ? [] : [shorten(`Left out as of no use: ${absent.join(", ")}.`, 120)];
}

/** A line for each piece, with its source, and the fewest outputs that have one of its words. */
function listPieces(combination: Combination): string[] {
  const { text, words, names, outputs } = combination;
  const firsts = [...words.keys()].filter((i) => words[i].system !== words[i - 1]?.system);
  const sources = firsts.map((first) => printable(names[words[first].system]));
  const room = widest(sources);
  const pieces = firsts.map((first, i) => {
    const piece = words.slice(first, firsts[i + 1]);
    const fewest = piece.reduce((least, { systems }) => Math.min(least, systems.length), Infinity);
    const support = pad(
      `${fewest}/${outputs.length}`,
      2 * String(outputs.length).length + 1,
      "right",
    );
    return `${pad(sources[i], room)}  ${support}  ${
      printable(text.slice(piece[0].start, piece.at(-1)!.end))
    }`;
  });
  return [
    printable(text),
    ...pieces,
    ...leftOut(combination, combination.alignedOutputs()).map(printable),
  ];
}

export function combinationFigure(combination: Combination, title?: string): Figure {
  const heading = title ?? `Combination of ${counted(combination.outputs.length, "output")}`;
  return new Figure({
    text: () => [printable(heading), ...listPieces(combination)].join("\n"),
    svg: () => drawCombination(combination, heading),
  });
}
