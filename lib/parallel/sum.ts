// A sum of values and of vectors over many items. The items are dealt into lanes, and one thread
// sums each lane in order, so no result depends on the number of threads.
import { pick } from "../base/options.ts";
import { RUN_OPTIONS, type RunOptions } from "../base/run.ts";
import { share } from "../base/shared.ts";
import { addScaled } from "../base/vector.ts";
import type { Job, JobAddress } from "./job.ts";
import { Pool } from "./pool.ts";

/** Keeps neighbouring lanes' vectors off one cache line. */
const PADDING = 8;

/** Adds one item's vector to `sums`, and returns its value. */
export type Adder<Item> = (item: Item, sums: Float64Array) => number;

/** Runs once on each thread, and returns what makes an adder for each query. */
type Summand<Context, Item, Query> = (
  context: Context,
) => (query: Query) => Adder<Item> | Promise<Adder<Item>>;

/** Each lane's value, and its vector as a padded row. */
export interface LaneSums {
  readonly values: Float64Array;
  readonly rows: Float64Array;
}

export interface Sum {
  readonly value: number;
  readonly sums: Float64Array;
}

interface Lanes<Context, Item> {
  readonly context: Context;
  readonly lanes: readonly (readonly Item[])[];
  /** The length of the vectors. */
  readonly width: number;
}

type Board<Context, Item> = Lanes<Context, Item> & LaneSums & { readonly nextLane: Int32Array };

export interface SumJob<Context, Item, Query>
  extends Job<Board<Context, Item>, Query, Promise<void>> {
  readonly summand: Summand<Context, Item, Query>;
}

function rowOf({ rows }: LaneSums, lane: number, width: number): Float64Array {
  const start = lane * (width + PADDING);
  return rows.subarray(start, start + width);
}

/** Each thread is told of a query once, and takes lanes until none is left. */
export function sumJob<Context, Item, Query>(
  address: JobAddress,
  summand: Summand<Context, Item, Query>,
): SumJob<Context, Item, Query> {
  function start(board: Board<Context, Item>): (query: Query) => Promise<void> {
    const adderFor = summand(board.context);
    const claim = (): number => Atomics.add(board.nextLane, 0, 1);
    return async (query) => {
      const add = await adderFor(query);
      for (let lane = claim(); lane < board.lanes.length; lane = claim()) {
        const sums = rowOf(board, lane, board.width).fill(0);
        board.values[lane] = board.lanes[lane].reduce((sum, item) => sum + add(item, sums), 0);
      }
    };
  }
  return { ...address, summand, start };
}

/** Adds up the lanes of one process or of several, in order. */
export function addLanes(parts: readonly LaneSums[], width: number): Sum {
  const sums = new Float64Array(width);
  let value = 0;
  for (const part of parts) {
    part.values.forEach((term, lane) => {
      value += term;
      addScaled(sums, 1, rowOf(part, lane, width));
    });
  }
  return { value, sums };
}

/** Items, and the workers that sum over them. It takes one query at a time. */
export class ParallelSum<Context, Item, Query> implements Disposable {
  /** For summing a few items on the calling thread, as a minibatch does. */
  readonly adderFor: ReturnType<Summand<Context, Item, Query>>;
  readonly #board: Board<Context, Item>;
  readonly #pool: Pool<Board<Context, Item>, Query, Promise<void>>;

  constructor(job: SumJob<Context, Item, Query>, given: Lanes<Context, Item>, run: RunOptions) {
    const { context, lanes, width } = given;
    const arrays = share({
      values: new Float64Array(lanes.length),
      rows: new Float64Array(lanes.length * (width + PADDING)),
      nextLane: new Int32Array(1),
    });
    this.adderFor = job.summand(context);
    this.#board = { ...given, ...arrays };
    this.#pool = new Pool(job, this.#board, pick(run, RUN_OPTIONS));
  }

  /** The result is valid until the next query. */
  async byLane(query: Query): Promise<LaneSums> {
    const { lanes, values, rows, nextLane } = this.#board;
    nextLane[0] = 0;
    await this.#pool.map(new Array<Query>(Math.min(this.#pool.size, lanes.length)).fill(query));
    return { values, rows };
  }

  async total(query: Query): Promise<Sum> {
    return addLanes([await this.byLane(query)], this.#board.width);
  }

  [Symbol.dispose](): void {
    this.#pool[Symbol.dispose]();
  }
}
