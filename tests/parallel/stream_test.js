import { streamJob } from "../../lib/parallel/stream.ts";
import { assert } from "../support/assert.js";
import { systemTest } from "../support/environment.js";
import { scaleJob } from "./jobs.js";

systemTest("a stream keeps its order, and reads only a little way ahead", async () => {
  let read = 0;
  async function* inputs() {
    while (true) yield read++;
  }
  let expected = 0;
  for await (const output of streamJob(scaleJob, { context: [2], inputs: inputs(), threads: 2 })) {
    assert.equal(output, 2 * expected++);
    assert.ok(read - expected <= 40);
    if (expected === 200) break;
  }
});

systemTest("a failure to read, or of the job, comes after the outputs before it", async () => {
  async function* inputs(last) {
    yield* [1, 2, last];
    throw new Error("cut off");
  }
  for (const [last, pattern, expected] of [[3, /cut off/, [1, 2, 3]], ["bad", /number/, [1, 2]]]) {
    const outputs = [];
    const stream = streamJob(scaleJob, { context: [1], inputs: inputs(last), threads: 2 });
    await assert.rejects(Array.fromAsync(stream, (output) => outputs.push(output)), pattern);
    assert.deepEqual(outputs, expected);
  }
});
