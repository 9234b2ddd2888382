import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { openResults, saveReport } from "../../experiments/save.ts";
import { Table } from "../../mod.ts";
import { assert } from "../support/assert.js";
import { scratchFile, systemTest } from "../support/environment.js";

function reportOf(table, cell = "a") {
  const result = {
    ...{ table, corpus: "=pets", scheme: "MR (Nbest, small)", seed: 1 },
    ...{ dev: 30.25, test: 29.5, brevity: NaN, objective: -1.5, weights: { TM: 1 } },
    translations: { dev: [cell], test: [cell] },
  };
  const tables = {
    [`table-${table}-=pets`]: new Table({ columns: [{ heading: "x" }], rows: [[cell]] }),
  };
  return { tables, figures: {}, results: [result] };
}

const RUN = "runs/=pets/table-1/mr-nbest-small/seed-1";
const read = (...path) => readFileSync(join(...path), "utf8");

for (const name of ["results.csv", "report.html", "table-1-=pets.md", `${RUN}/test.hyp`]) {
  systemTest(`someone else's ${name} is refused before anything is written`, async (out) => {
    Deno.mkdirSync(join(out, RUN), { recursive: true });
    scratchFile(out, name, "table,mass\n1,2\n");
    await assert.rejects(saveReport(reportOf("1"), out), /will not overwrite/);
    assert.equal(read(out, name), "table,mass\n1,2\n");
    assert.ok(!existsSync(join(out, RUN, "weights.txt")));
  });
}

systemTest("a results.csv of ours with a column added is refused before the work", async (out) => {
  await saveReport(reportOf("1"), out);
  scratchFile(out, "results.csv", read(out, "results.csv").replaceAll("\n", ",note\n"));
  await assert.rejects(openResults(out), /will not overwrite/);
});

const SAVED_AGAIN = {
  "a byte-order mark and CRLF": (csv) => `\ufeff${csv.replaceAll("\n", "\r\n")}`,
  "every cell in quotes": (csv) =>
    csv.replace(/"[^"]*"|[^,\n]+/g, (x) => x[0] === '"' ? x : `"${x}"`),
  "semicolons and decimal commas": (csv) =>
    csv.replace(/,(?! )/g, ";").replaceAll('"', "").replaceAll(".", ","),
};

for (const [form, saveAgain] of Object.entries(SAVED_AGAIN)) {
  systemTest(`results.csv keeps its rows when saved again with ${form}`, async (folder) => {
    const [plain, changed] = ["plain", "changed"].map((name) => join(folder, name));
    for (const out of [plain, changed]) {
      await saveReport(reportOf("1"), out);
      if (out === changed) scratchFile(out, "results.csv", saveAgain(read(out, "results.csv")));
      await saveReport(reportOf("2"), out);
    }
    assert.equal(read(changed, "results.csv"), read(plain, "results.csv"));
    assert.equal(read(plain, "results.csv").trimEnd().split("\n").length, 3);
  });
}

systemTest("a folder from a release, which has no record of its files, is ours", async (out) => {
  await saveReport(reportOf("1"), out);
  for (const name of [".coppice-files", "report.html"]) Deno.removeSync(join(out, name));
  await saveReport(reportOf("1", "b"), out);
  assert.equal(read(out, RUN, "test.hyp"), "b\n");
});

systemTest(
  "the page keeps other tables, replaces its own, and leaves text as text",
  async (out) => {
    await saveReport(reportOf("1", "</section><script>"), out);
    await saveReport(reportOf("2", "old"), out);
    await saveReport(reportOf("2", "new"), out);
    const page = read(out, "report.html");
    assert.equal(page.match(/<section/g).length, 2);
    assert.match(page, /&#60;script&#62;[^]*>new</);
    assert.doesNotMatch(page, /<script|>old</);
  },
);
