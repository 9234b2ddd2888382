// Pairs the sentences of files that run in step.
import { InputError, quote } from "../../base/errors.ts";
import { warn, type WarningOptions } from "../../base/run.ts";
import type { ReadOptions } from "../../io/lines.ts";
import { askedOrder, compareIds, orderWatcher, patternOfId, respeltIds } from "./id_order.ts";
import type { Cells, TextSide } from "./table.ts";

function hasText({ columns }: TextSide, row: number): boolean {
  return columns.some((cells) => cells[row] !== undefined);
}

/** These rows of a side. One that is undefined has no text. */
function rowsOf(side: TextSide, rows: readonly (number | undefined)[]): TextSide {
  const take = (cells: Cells): Cells => rows.map((row) => cells[row ?? -1]);
  const ids = side.ids && take(side.ids) as string[];
  const keys = side.keys && take(side.keys);
  return { ...side, count: rows.length, columns: side.columns.map(take), ids, keys };
}

/** Without the rows that it has no text for, such as the test suites among WMT's documents. */
function withText(side: TextSide): TextSide {
  return rowsOf(side, [...Array(side.count).keys()].filter((row) => hasText(side, row)));
}

function withoutSuites(side: TextSide): TextSide {
  const { count, ids = [], suiteIds } = side;
  return rowsOf(side, [...Array(count).keys()].filter((row) => !suiteIds?.has(ids[row])));
}

/** With `readAs` "id-order", a table's rows are sorted by their ids. */
export function inAskedOrder(side: TextSide, options: ReadOptions): TextSide {
  const { keys } = side;
  if (keys === undefined || askedOrder(options) !== "id-order") return side;
  return rowsOf(side, [...keys.keys()].sort((a, b) => compareIds(keys[a]!, keys[b]!)));
}

/** For a side that goes by position. Ids such as hashes have no order, unless a batch has them. */
export function warnOfOrder(
  { file, keys, isBatch, isOutput }: TextSide,
  options: ReadOptions,
): void {
  if (keys === undefined || !isOutput) return;
  if (!isBatch && new Set(keys.map((key) => patternOfId(key!))).size > 1) return;
  const watch = orderWatcher(file, options);
  for (const key of keys) watch(key!);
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
  const unpaired = side.ids!.find((id, row) =>
    !taken.has(row) && hasText(side, row) && !side.suiteIds?.has(id)
  );
  const absent = first.ids!.find((id) => !rows.has(id) && !first.suiteIds?.has(id));
  const [id, lacker, haver] = unpaired === undefined
    ? [absent, side, first]
    : [unpaired, first, side];
  if (id === undefined) return rowsOf(side, order);
  throw new InputError(`expected ${id}, as in ${haver.file}, found none`, { file: lacker.file });
}

/** A side to set beside sentences that have no ids, of which there are one of `counts`. */
export function byPosition(side: TextSide, ...counts: number[]): TextSide {
  if (side.ids === undefined) return side;
  const cuts = [side, withText(side), withoutSuites(side)];
  return counts.flatMap((count) => cuts.filter((cut) => cut.count === count))[0] ?? cuts[1];
}

/** Tables are often numbered apart, so keys that are not the same ones give way to the order. */
function byKeys(leader: TextSide, side: TextSide, options: ReadOptions): TextSide {
  const rows = new Map(side.keys!.map((key, row) => [key, row]));
  const order = leader.keys!.map((key) => rows.get(key));
  const paired = order.filter((row) => row !== undefined).length;
  if (paired === side.count && (paired === leader.count || side.isBatch)) {
    return rowsOf(side, order);
  }
  if (side.isBatch && paired > 0) {
    const known = new Set(leader.keys);
    const stray = quote(side.keys!.find((key) => !known.has(key))!);
    throw new InputError(`expected the ids of ${leader.file}, found ${stray}`, { file: side.file });
  }
  const [own, theirs] = [side, leader].map(({ file, keys }) => ({ file, ids: keys as string[] }));
  const keys = respeltIds(own, theirs, options);
  if (keys !== undefined && new Set(keys).size === side.count) {
    return byKeys(leader, { ...side, keys }, options);
  }
  warn(options, `${side.file}: its ids are not those of ${leader.file}, so they pair up in order`);
  warnOfOrder(side, options);
  return side;
}

/** Batches may each lack some replies, so together they have the requests that any of them has. */
function withAllRequests(batch: TextSide, sides: readonly TextSide[]): TextSide {
  const own = new Set(batch.keys);
  const kindred = sides.filter(({ keys }) => keys?.some((key) => own.has(key)));
  const keys = [...new Set([...own, ...kindred.flatMap(({ keys }) => keys!)])];
  return { ...batch, count: keys.length, keys };
}

/** Files that name their rows take one order, which is then that of the files that do not. */
function inOneOrder(sides: readonly TextSide[], lead: number, options: ReadOptions): TextSide[] {
  const ranked = [...sides.slice(lead), ...sides.slice(0, lead)];
  const keyed = ranked.find(({ keys, isBatch }) => keys && !isBatch) ??
    ranked.find(({ keys }) => keys);
  const keyLeader = keyed?.isBatch ? withAllRequests(keyed, sides) : keyed;
  if (keyLeader) warnOfOrder(keyLeader, options);
  const marked = ranked.filter(({ ids }) => ids);
  const isMixed = marked.length > 1 && marked.length < sides.length;
  const leader = isMixed && withText(marked[0]);
  return sides.map((side) => {
    if (side.keys) return side === keyed ? keyLeader! : byKeys(keyLeader!, side, options);
    return leader && side.ids ? { ...byIds(leader, side, options), ids: undefined } : side;
  });
}

/**
 * The columns of all the sides, row for row: by their ids if they have them, and else by position.
 * Where orders differ, that of `sides[lead]` holds. Blank lines at the end of only some of them are
 * left out.
 */
export function inStep(sides: readonly TextSide[], options: ReadOptions, lead = 0): Cells[] {
  return zipped(inOneOrder(sides, lead, options), options);
}

function zipped([given, ...others]: readonly TextSide[], options: WarningOptions): Cells[] {
  const first = given.ids === undefined || others.every((side) => side.count === given.count)
    ? given
    : withText(given);
  const sides = others.map((side) =>
    first.ids && side.ids
      ? byIds(first, side, options)
      : byPosition(side, first.count, filledCount(first))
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
