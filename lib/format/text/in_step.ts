// Pairs the sentences of files that run in step.
import { InputError } from "../../base/errors.ts";
import { warn, type WarningOptions } from "../../base/run.ts";
import type { TextSide } from "./sentences.ts";
import type { Cells } from "./table.ts";

function hasText({ columns }: TextSide, row: number): boolean {
  return columns.some((cells) => cells[row] !== undefined);
}

/** These rows of a side. One that is undefined has no text. */
function rowsOf(side: TextSide, rows: readonly (number | undefined)[]): TextSide {
  const take = (cells: Cells): Cells => rows.map((row) => cells[row ?? -1]);
  const ids = side.ids && take(side.ids) as string[];
  return { file: side.file, count: rows.length, columns: side.columns.map(take), ids };
}

/** Without the rows that it has no text for, such as the test suites among WMT's documents. */
function withText(side: TextSide): TextSide {
  return rowsOf(side, [...Array(side.count).keys()].filter((row) => hasText(side, row)));
}

/** How many rows there are before the blank ones at the end. */
export function filledCount({ count, columns }: TextSide): number {
  while (count > 0 && columns.every((cells) => !cells[count - 1]?.trim())) count--;
  return count;
}

export function countFault(side: TextSide, expected: { file: string; count: number }): InputError {
  const reason = `expected ${expected.count} lines, as in ${expected.file}, found ${side.count}`;
  return new InputError(reason, { file: side.file });
}

function byIds(first: TextSide, side: TextSide, options: WarningOptions): TextSide {
  const rows = new Map(side.ids!.map((id, row) => [id, row]));
  const order = first.ids!.map((id) => rows.get(id));
  if (order.every((row) => row === undefined)) {
    warn(options, `${side.file}: its ids are not those of ${first.file}, so they pair up in order`);
    return withText(side);
  }
  const taken = new Set(order);
  const unpaired = side.ids!.find((_, row) => !taken.has(row) && hasText(side, row));
  const [id, lacker, haver] = unpaired === undefined
    ? [first.ids![order.indexOf(undefined)], side, first]
    : [unpaired, first, side];
  if (id === undefined) return rowsOf(side, order);
  throw new InputError(`expected ${id}, as in ${haver.file}, found none`, { file: lacker.file });
}

/** A side to set beside `count` sentences that have no ids. */
export function byPosition(side: TextSide, count: number): TextSide {
  const isWhole = side.count === count || side.ids === undefined;
  return isWhole ? side : withText(side);
}

/** Tables are often numbered apart, so keys that are not the same ones give way to the order. */
function byKeys(leader: TextSide, side: TextSide, options: WarningOptions): TextSide {
  const rows = new Map(side.keys!.map((key, row) => [key, row]));
  const order = leader.keys!.map((key) => rows.get(key));
  if (side.count === leader.count && !order.includes(undefined)) return rowsOf(side, order);
  warn(options, `${side.file}: its ids are not those of ${leader.file}, so they pair up in order`);
  return side;
}

/** Files that name their rows take one order, which is then that of the files that do not. */
function inOneOrder(sides: readonly TextSide[], lead: number, options: WarningOptions): TextSide[] {
  const ranked = [...sides.slice(lead), ...sides.slice(0, lead)];
  const [keyed] = ranked.filter(({ keys }) => keys);
  const marked = ranked.filter(({ ids }) => ids);
  const isMixed = marked.length > 1 && marked.length < sides.length;
  const leader = isMixed && withText(marked[0]);
  return sides.map((side) => {
    if (side.keys && side !== keyed) return byKeys(keyed, side, options);
    return leader && side.ids ? { ...byIds(leader, side, options), ids: undefined } : side;
  });
}

/**
 * The columns of all the sides, row for row: by their ids if they have them, and else by position.
 * Where orders differ, that of `sides[lead]` holds. Blank lines at the end of only some of them are
 * left out.
 */
export function inStep(sides: readonly TextSide[], options: WarningOptions, lead = 0): Cells[] {
  return zipped(inOneOrder(sides, lead, options), options);
}

function zipped([given, ...others]: readonly TextSide[], options: WarningOptions): Cells[] {
  const first = given.ids === undefined || others.every((side) => side.count === given.count)
    ? given
    : withText(given);
  const sides = others.map((side) =>
    first.ids && side.ids ? byIds(first, side, options) : byPosition(side, filledCount(first))
  ).toSpliced(0, 0, first);
  const isEven = sides.every((side) => side.count === first.count);
  const count = isEven ? first.count : Math.max(...sides.map(filledCount));
  if (sides.some((side) => side.count < count)) {
    const misfit = sides.find((side) =>
      side.count !== first.count && filledCount(side) !== filledCount(first)
    );
    throw countFault(misfit ?? sides[1], first);
  }
  return sides.flatMap(({ columns }) => columns)
    .map((cells) =>
      cells.length === count ? cells : Array.from({ length: count }, (_, row) => cells[row])
    );
}

/** The rows that have both a source and a translation. The others are counted in a warning. */
export function completeRows(
  [sources, ...targets]: readonly Cells[],
  { file, count }: { readonly file: string; readonly count: number },
  options: WarningOptions,
): number[] {
  const rows = [...Array(count).keys()].filter((row) =>
    sources[row] !== undefined && targets.some((cells) => cells[row] !== undefined)
  );
  if (rows.length < count) {
    warn(options, `${file}: left out ${count - rows.length} of ${count} units that lack a side`);
  }
  return rows;
}
