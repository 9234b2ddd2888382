import { join } from "node:path";
import { assert } from "../support/assert.js";
import { systemTest } from "../support/environment.js";
import { runCases } from "../../scripts/fuzz/cases.ts";
import { READERS } from "../../scripts/fuzz/readers.ts";

for (const reader of Object.keys(READERS)) {
  systemTest(`a damaged file gives a result or a clear error: ${reader}`, async (folder) => {
    const tally = await runCases({ reader, cases: 300, seed: 1, path: join(folder, "case") });
    assert.deepEqual(tally.failures, []);
    assert.ok(tally.accepted > 0 && tally.refused > 0);
  });
}
