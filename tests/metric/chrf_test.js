import { corpusChrf, sentenceChrf } from "../../lib/metric/chrf.ts";
import { assert, assertClose } from "../support/assert.js";
import { countNgrams } from "../support/forests.js";
import { fc, forAll } from "../support/property.js";

const text = fc.array(fc.constantFrom(..."ab😀 \n"), { maxLength: 14, size: "max" })
  .map((characters) => characters.join(""));

function byDefinition(hypothesis, reference) {
  const sum = (values) => values.reduce((a, b) => a + b, 0);
  const orders = [1, 2, 3, 4, 5, 6]
    .map((n) => [hypothesis, reference].map((side) => countNgrams(side.match(/\S/gu) ?? [], n)))
    .filter(([ours, theirs]) => ours.size > 0 && theirs.size > 0);
  const [precision, recall] = [0, 1].map((side) =>
    sum(
      orders.map((counts) =>
        sum([...counts[0]].map(([ngram, count]) => Math.min(count, counts[1].get(ngram) ?? 0))) /
        sum([...counts[side].values()])
      ),
    ) / orders.length
  );
  return 500 * precision * recall / (4 * precision + recall) || 0;
}

Deno.test("sentence chrF is the best F-score over the references", () => {
  forAll(fc.tuple(text, fc.array(text, { minLength: 1, maxLength: 3 })), ([ours, references]) => {
    const best = Math.max(...references.map((reference) => byDefinition(ours, reference)));
    assertClose(sentenceChrf(ours, references).score, best);
  });
});

Deno.test("corpus chrF does not count a hypothesis whose reference is empty", () => {
  assert.equal(corpusChrf(["same", "other"], [["same"], [""]]).score, 100);
});

Deno.test("chrF ignores case on request, and checks its references", () => {
  assert.equal(sentenceChrf("AB", ["ab"]).score, 0);
  assert.equal(sentenceChrf("AB", ["ab"], { lowercase: true }).score, 100);
  assert.throws(() => corpusChrf(["a", "b"], [["a", "b"]]), /transposed/);
});
