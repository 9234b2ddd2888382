// Times the marginals and the gradient of the entropy, from new scores to a new array, on one
// thread. Run it with `deno run bench/structures.ts`.
import { seededRandom } from "../lib/base/random.ts";
import { Table } from "../lib/display/table.ts";
import {
  binaryTree,
  linearChain,
  projectiveTree,
  type Shape,
  spanningTree,
} from "../lib/structure/mod.ts";
import { inProcess, race } from "./measure.ts";

const chain = linearChain({ length: 50, states: 45 });

/** Each has a name, a shape, and the length of each array of scores. */
const CASES: [string, Shape, Record<string, number>][] = [
  ["chain 50 × 45, one transition matrix", chain, { emission: 50 * 45, transition: 45 * 45 }],
  ["chain 50 × 45, one for each position", chain, { emission: 50 * 45, transition: 49 * 45 * 45 }],
  ["projective tree, 40 words", projectiveTree({ length: 40 }), { arc: 41 * 41 }],
  ["spanning tree, 40 words", spanningTree({ length: 40 }), { arc: 41 * 41 }],
  ["binary tree, 30 words × 16", binaryTree({ length: 30, labels: 16 }), { span: 30 * 30 * 16 }],
];

const random = seededRandom(1);
const normal = (): number =>
  Math.sqrt(-2 * Math.log(1 - random())) * Math.cos(2 * Math.PI * random());

const rows: string[][] = [];
for (const [name, shape, sizes] of CASES) {
  const scores = Object.fromEntries(
    Object.entries(sizes).map(([part, size]) => [part, new Float64Array(size).map(normal)]),
  );
  const row = [name];
  for (const statistic of ["logZ", "entropy"] as const) {
    const work = () => ({ value: shape.distribution(scores).gradient(statistic).value });
    const [{ value: seconds }] = await race(await inProcess(work), undefined, { runs: 5 });
    row.push((1000 * seconds).toFixed(3));
  }
  rows.push(row);
}
const timed = ["marginals, ms", "entropy gradient, ms"]
  .map((heading) => ({ heading, align: "right" as const }));
console.log(String(new Table({ columns: [{ heading: "" }, ...timed], rows })));
