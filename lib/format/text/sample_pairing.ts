// Pairs each input's samples with what another file has for it, by id or by position.
import { InputError, quote } from "../../base/errors.ts";
import { warn } from "../../base/run.ts";
import type { ReadOptions } from "../../io/lines.ts";
import type { SampleSet } from "../../select/sample_job.ts";
import { askedOrder, compareIds, orderWatcher, patternOfId, respeltIds } from "./id_order.ts";
import type { ReadSet } from "./sample_json.ts";

type Sets = AsyncGenerator<ReadSet>;

function isBlank({ samples, isUnanswered }: ReadSet): boolean {
  return !isUnanswered && samples.every((sample) => sample.trim() === "");
}

/** A second file, and what each of its inputs adds to that of the samples. */
interface Companion {
  readonly file: string;
  readonly others: Sets;
  /** Whether it holds the inputs, whose order a batch's replies then take. */
  readonly isSource: boolean;
  additionFrom(other: ReadSet): Partial<SampleSet>;
}

function combined(set: ReadSet, other: ReadSet, { file, additionFrom }: Companion): ReadSet {
  const addition = other.isUnanswered ? {} : additionFrom(other);
  const twice = Object.keys(addition).find((key) => set[key as keyof SampleSet] !== undefined);
  if (twice === undefined) return { ...set, ...addition };
  throw new InputError(`expected the ${twice} here or in ${file}, found both`, set.place);
}

async function* inOrder(sets: Sets, companion: Companion): Sets {
  const { file, others } = companion;
  let count = 0;
  for await (const set of sets) {
    const { done, value } = await others.next();
    if (done && isBlank(set)) continue;
    if (done) {
      const reason = `expected as many inputs as ${set.place.file} has, found only ${count}`;
      throw new InputError(reason, { file });
    }
    count++;
    yield combined(set, value, companion);
  }
  for await (const other of others) {
    if (isBlank(other)) continue;
    throw new InputError(
      `expected ${count} input(s), as the samples have, found more`,
      other.place,
    );
  }
}

/** Undefined unless each has an id of its own. A reply replaces an earlier failure. */
function byId(sets: readonly ReadSet[]): Map<string, ReadSet> | undefined {
  const found = new Map<string, ReadSet>();
  for (const set of sets) {
    if (set.id === undefined) return undefined;
    const earlier = found.get(set.id);
    if (earlier === undefined || earlier.isUnanswered) found.set(set.id, set);
    else if (!set.isUnanswered) return undefined;
  }
  return found;
}

/** Undefined if the files' ids do not match. A batch may lack some replies. */
function pairedById(
  [sets, others]: readonly ReadSet[][],
  companion: Companion,
  options: ReadOptions,
): ReadSet[] | undefined {
  const [own, theirs] = [byId(sets), byId(others)];
  if (own === undefined || theirs === undefined) return undefined;
  const [stray, ...strays] = own.values().filter(({ id }) => !theirs.has(id!));
  const [absent] = theirs.keys().filter((id) => !own.has(id));
  const { isBatch, place: { file } } = sets[0];
  if (stray && (strays.length + 1 === own.size || !(isBatch || others[0].isBatch))) {
    return undefined;
  }
  if (absent !== undefined && !isBatch) return undefined;
  if (stray && !others[0].isBatch) {
    throw new InputError(
      `expected an id of ${companion.file}, found ${quote(stray.id!)}`,
      stray.place,
    );
  }
  if (stray) warn(options, `${companion.file}: it has nothing for ${strays.length + 1} input(s)`);
  if (absent !== undefined) {
    warn(options, `${file}: it lacks some ids, such as ${quote(absent)}, which get an empty line`);
  }
  const isSorted = others.every(({ id }, at) =>
    at === 0 || compareIds(others[at - 1].id!, id!) <= 0
  );
  const leads = isBatch && (companion.isSource || isSorted);
  const ids = leads ? [...theirs.keys(), ...own.keys()] : [...own.keys(), ...theirs.keys()];
  return [...new Set(ids)].map((id) => {
    const set = own.get(id) ?? { id, place: { file }, samples: [""], isUnanswered: true };
    const paired = theirs.has(id) ? combined(set, theirs.get(id)!, companion) : set;
    return { ...paired, isInPlace: leads || !paired.isBatch };
  });
}

/** The same, for ids that agree only in their numbers. */
function pairedByNumber(
  both: readonly ReadSet[][],
  companion: Companion,
  options: ReadOptions,
): ReadSet[] | undefined {
  if (!both.every(byId)) return undefined;
  const [own, theirs] = both.map((sets) => ({
    file: sets[0].place.file,
    ids: sets.map(({ id }) => id!),
  }));
  const ids = respeltIds(theirs, own, options);
  const respelt = ids && both[1].map((set, row) => ({ ...set, id: ids[row] }));
  return respelt && pairedById([both[0], respelt], companion, options);
}

/** The first of some sets, and all of them again. */
async function peeked(sets: Sets): Promise<[ReadSet | undefined, Sets]> {
  const first = await sets.next();
  async function* again(): Sets {
    if (!first.done) yield first.value;
    yield* sets;
  }
  return [first.value, again()];
}

async function* streamOf(sets: readonly ReadSet[]): Sets {
  yield* sets;
}

/** Adds to each input what another file has for it: by id if both have ids, and else in order. */
export async function* alongside(given: Sets, companion: Companion, options: ReadOptions): Sets {
  await using _ = given, __ = companion.others;
  let [first, sets] = await peeked(given);
  let [firstOther, others] = await peeked(companion.others);
  if (first?.id !== undefined && firstOther?.id !== undefined) {
    const both = [await Array.fromAsync(sets), await Array.fromAsync(others)];
    const paired = pairedById(both, companion, options) ?? pairedByNumber(both, companion, options);
    if (paired !== undefined) return yield* paired;
    const reason = `its ids are not those of ${first.place.file}, so they pair up in order`;
    warn(options, `${companion.file}: ${reason}`);
    [sets, others] = both.map(streamOf);
  }
  yield* inOrder(sets, { ...companion, others: watched(others, options) });
}

/** With `readAs` "id-order", all are read and then sorted. */
export async function* setsInAskedOrder(sets: Sets, options: ReadOptions): Sets {
  if (askedOrder(options) !== "id-order") return yield* sets;
  const all = await Array.fromAsync(sets);
  yield* [...byId(all)?.values() ?? all].sort((a, b) => compareIds(a.id ?? "", b.id ?? ""));
}

/** Warns if inputs that are to go by position are out of order. Only a batch's ids may be hashes. */
export async function* watched(sets: Sets, options: ReadOptions): Sets {
  let watch: ((id: string) => void) | undefined;
  let pattern: string | undefined;
  for await (const set of sets) {
    const { id, isBatch, isInPlace } = set;
    if (id !== undefined && !isInPlace) {
      pattern ??= patternOfId(id);
      watch ??= orderWatcher(set.place.file, options);
      if (isBatch || patternOfId(id) === pattern) watch(id);
    }
    yield set;
  }
}
