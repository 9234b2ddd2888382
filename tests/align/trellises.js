import { Trellis } from "../../lib/align/trellis.ts";
import { seededRandom } from "../../lib/base/random.ts";

/** A trellis whose probabilities span several orders of magnitude, and its generator. */
export function randomTrellis({ steps, states, seed }) {
  const random = seededRandom(seed);
  const trellis = new Trellis();
  trellis.resize(steps, states);
  trellis.emission = trellis.emission.map(() => 1e-4 ** random());
  trellis.nullEmission = trellis.nullEmission.map(() => 1e-4 ** random());
  return { trellis, random };
}

/** Every way to give each step a state, or −1 for none. */
export function allAlignments({ steps, states }) {
  let alignments = [[]];
  const choices = Array.from({ length: states + 1 }, (_, state) => state - 1);
  for (let step = 0; step < steps; step++) {
    alignments = alignments.flatMap((start) => choices.map((state) => [...start, state]));
  }
  return alignments;
}

/** The link posteriors of a list of `{ alignment, weight }`, laid out as in a trellis. */
export function posteriorsOf(paths, { steps, states }) {
  const total = paths.reduce((sum, { weight }) => sum + weight, 0);
  const posterior = new Array(steps * states).fill(0);
  for (const { alignment, weight } of paths) {
    alignment.forEach((state, step) => {
      if (state >= 0) posterior[step * states + state] += weight / total;
    });
  }
  return posterior;
}
