/** Items ordered by key: those with key k are `items` from `first[k]` up to `first[k + 1]`. */
export interface Groups {
  readonly first: Int32Array;
  readonly items: Int32Array;
}

/** Groups the indices of `keys` by their keys, keeping their order: a counting sort. */
export function groupByKey(keys: Int32Array, keyCount: number): Groups {
  const cursor = new Int32Array(keyCount + 2);
  for (let i = 0; i < keys.length; i++) cursor[keys[i] + 2]++;
  accumulate(cursor);
  const items = new Int32Array(keys.length);
  for (let i = 0; i < keys.length; i++) items[cursor[keys[i] + 1]++] = i;
  return { first: cursor.subarray(0, keyCount + 1), items };
}

/** Turns the sizes of groups into their ends. Filling each from its end then leaves its start. */
export function accumulate(sizes: Int32Array): void {
  for (let i = 1; i < sizes.length; i++) sizes[i] += sizes[i - 1];
}

/** `Map.groupBy`, for code that also runs in Node.js 20. */
export function groupBy<Item, Key>(
  items: Iterable<Item>,
  keyOf: (item: Item) => Key,
): Map<Key, Item[]> {
  const groups = new Map<Key, Item[]>();
  for (const item of items) {
    const key = keyOf(item);
    if (!groups.get(key)?.push(item)) groups.set(key, [item]);
  }
  return groups;
}
