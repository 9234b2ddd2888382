import { InputError } from "../../lib/base/errors.ts";
import { runJob } from "../../lib/parallel/pool.ts";
import { assert } from "../support/assert.js";
import { systemTest } from "../support/environment.js";
import { dyingJob } from "./death_jobs.js";

for (const death of ["close", "exit", "uncaught", "unhandled"]) {
  systemTest(`a worker that dies gives an error: ${death}`, async () => {
    await assert.rejects(
      runJob(dyingJob, { inputs: [1, death, 2, 3, 4, 5], threads: 2 }),
      (error) => error instanceof InputError && /^a worker died: /.test(error.message),
    );
  });
}

systemTest("a worker that runs out of memory ends the program with a failure", async () => {
  const program = `
    import { runJob } from "${import.meta.resolve("../../lib/parallel/pool.ts")}";
    import { dyingJob } from "${dyingJob.module}";
    await runJob(dyingJob, { inputs: [1, "memory"], threads: 2 });`;
  const { success, stderr } = await new Deno.Command(Deno.execPath(), {
    args: ["eval", "--v8-flags=--max-old-space-size=24", program],
  }).output();
  assert.ok(!success);
  assert.match(new TextDecoder().decode(stderr), /memory/i);
});
