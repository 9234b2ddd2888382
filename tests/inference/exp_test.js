import { seededRandom } from "../../lib/base/random.ts";
import { expOfNonPositive } from "../../lib/inference/exp.ts";
import { assert } from "../support/assert.js";

function assertNearExp(x) {
  const allowed = 4 * Math.max(Number.EPSILON * Math.exp(x), Number.MIN_VALUE);
  if (!(Math.abs(expOfNonPositive(x) - Math.exp(x)) <= allowed)) assert.fail(`at ${x}`);
}

Deno.test("the inlined exponential is within four units in the last place of Math.exp", () => {
  const random = seededRandom(1);
  for (const range of [1e-12, 1e-3, 1, 40, 750]) {
    for (let draw = 0; draw < 20_000; draw++) assertNearExp(-range * random());
  }
  for (let step = 1; step <= 750 * 256; step += 7) {
    for (const nudge of [1 - Number.EPSILON, 1, 1 + Number.EPSILON]) {
      assertNearExp(-step / 256 * nudge);
    }
  }
});

Deno.test("the inlined exponential is exactly 1 at 0, and exactly 0 far below", () => {
  assert.deepEqual([0, -0, -746, -1e5, -1e300, -Infinity].map(expOfNonPositive), [
    1,
    1,
    0,
    0,
    0,
    0,
  ]);
});
