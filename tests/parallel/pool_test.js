import { InputError } from "../../lib/base/errors.ts";
import { share } from "../../lib/base/shared.ts";
import { Pool, runJob } from "../../lib/parallel/pool.ts";
import { assert } from "../support/assert.js";
import { systemTest } from "../support/environment.js";
import { scaleJob } from "./jobs.js";

systemTest("workers keep the inputs' order, and see shared memory change", async () => {
  const { factors } = share({ factors: Float64Array.of(2) });
  using pool = new Pool(scaleJob, factors, { threads: 3 });
  const inputs = [...Array(50).keys()];
  assert.deepEqual(await pool.map(inputs), inputs.map((n) => 2 * n));
  factors[0] = 3;
  assert.deepEqual(await pool.map(inputs), inputs.map((n) => 3 * n));
});

systemTest("an input error on a worker is an input error for the caller", async () => {
  const run = runJob(scaleJob, { context: [1], inputs: [1, "bad", 3], threads: 2 });
  await assert.rejects(run, (error) => error instanceof InputError);
});

systemTest("a signal stops busy workers", async () => {
  const controller = new AbortController();
  const run = runJob(scaleJob, {
    context: [1],
    inputs: [1, "forever"],
    threads: 2,
    signal: controller.signal,
    task: "Scaling",
    onProgress: () => controller.abort(new Error("enough")),
  });
  await assert.rejects(run, /enough/);
});
