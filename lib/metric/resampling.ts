// Drawing test sets from a test set.
import { checkInteger } from "../base/check.ts";
import { seededRandom } from "../base/random.ts";
import { type Draws, NumpyDraws } from "./numpy_random.ts";

export interface Resampling {
  readonly seed: number;
  readonly samples: number;
  readonly draws: Draws;
}

interface Defaults extends Omit<Resampling, "draws"> {
  readonly drawsFor?: (seed: number) => Draws;
}

export const SACREBLEU: Defaults = {
  seed: 12345,
  samples: 1000,
  drawsFor: (seed) => new NumpyDraws(seed),
};

function ownDraws(seed: number): Draws {
  const random = seededRandom(seed);
  return { below: (count) => Math.floor(random() * count), coin: () => random() < 0.5 };
}

export function resampling(
  given: Partial<Omit<Resampling, "draws">>,
  defaults: Defaults,
): Resampling {
  const { seed = defaults.seed, samples = defaults.samples } = given;
  checkInteger(seed, "seed", 0);
  checkInteger(samples, "samples", 1);
  return { seed, samples, draws: (defaults.drawsFor ?? ownDraws)(seed) };
}

/** The rows of `table` are as wide as `sum`. */
export function addRow(sum: Float64Array, table: Float64Array, row: number): void {
  for (let i = 0, at = row * sum.length; i < sum.length; i++) sum[i] += table[at + i];
}

/** A figure of the summed rows, for each sample of them that is drawn with replacement. */
export function bootstrap(
  rows: readonly number[][],
  figureOf: (sum: Float64Array) => number,
  { samples, draws }: Resampling,
): Float64Array {
  const table = new Float64Array(rows.flat());
  const sum = new Float64Array(rows[0]?.length);
  return new Float64Array(samples).map(() => {
    sum.fill(0);
    for (let i = 0; i < rows.length; i++) addRow(sum, table, draws.below(rows.length));
    return figureOf(sum);
  });
}

export function sampleMean(values: Float64Array): number {
  return values.reduce((sum, value) => sum + value, 0) / values.length;
}
