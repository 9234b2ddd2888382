import { inWholeWords } from "../../../lib/format/forest/subword_lists.ts";
import { ForestBuilder } from "../../../lib/forest/builder.ts";
import { assert } from "../../support/assert.js";

Deno.test("tuning warns of escapes that only the lists have", () => {
  const forests = [new ForestBuilder().edge("Goal", { target: "it &apos;s" }).build()];
  const said = [];
  for (const reference of ["it 's", "it &apos;s"]) {
    const files = { forests: "list", references: "ref" };
    inWholeWords({ forests, references: [[reference]] }, files, { onWarning: (w) => said.push(w) });
  }
  assert.match(said.join("\n"), /^list: .*Moses's escapes.*$/);
});
