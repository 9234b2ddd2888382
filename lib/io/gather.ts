/** A source that is silent for this long is waiting for an answer. */
const PAUSE_MILLISECONDS = 50;

/** The answer, or undefined if it takes longer. */
export function withinTime<T>(milliseconds: number, answer: Promise<T>): Promise<T | undefined> {
  const { promise: late, resolve } = Promise.withResolvers<undefined>();
  const timer = setTimeout(() => resolve(undefined), milliseconds);
  return Promise.race([answer, late]).finally(() => clearTimeout(timer));
}

/** Joins batches until they hold `enough` or their source pauses. A fault follows what was read. */
export async function* gathered<T>(
  batches: AsyncIterable<readonly T[]>,
  enough: number,
): AsyncGenerator<T[]> {
  const source = batches[Symbol.asyncIterator]();
  let held: T[] = [];
  while (true) {
    const coming = source.next();
    const goesOn = (await withinTime(PAUSE_MILLISECONDS, coming.catch(() => {})))?.done === false;
    if (held.length >= enough || (held.length > 0 && !goesOn)) {
      yield held;
      held = [];
    }
    const { done, value } = await coming;
    if (done) return;
    held = held.concat(value);
  }
}
