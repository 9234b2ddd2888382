import { join } from "node:path";
import { readLines } from "../../lib/io/lines.ts";
import { learnTextStyle, typesetter } from "../../lib/text/detokenize.ts";
import { tokenize } from "../../lib/text/tokenize.ts";
import { assert } from "../support/assert.js";
import { PROJECT, referenceTest, sharedPath, systemTest } from "../support/environment.js";
import { fc, forAll } from "../support/property.js";

function detokenizer(style) {
  const typeset = typesetter(style);
  return (tokenized, source = "") =>
    typeset(tokenized.split(" ").filter(Boolean), source).map(({ gap, text }) => gap + text).join(
      "",
    );
}

const learnt = (lines) => detokenizer(JSON.parse(JSON.stringify(learnTextStyle(lines))));

function assertRestores(restore, lines) {
  for (const line of lines) assert.equal(restore(tokenize(line)), line);
}

const ENGLISH = [
  "Tom and I met Mr. Smith in New York.",
  "Is the new car in New York? Ask Tom.",
  "I think a new NATO plan, a new book and a new iPhone are good.",
  "They were in the new house.",
];
const FRENCH = [
  "Qu’a dit l’Europe\u202f?",
  "Il dit\u00a0: «\u00a0oui\u00a0» à 5\u00a0%.",
  "Elle dit\u00a0: «\u00a0non\u00a0» à 9\u00a0%, n’est-ce pas\u202f?",
];
const UNSEEN_FRENCH = "Pourquoi l’Europe écrit\u00a0: «\u00a0peut-être\u00a0» à 70\u00a0%\u202f?";

Deno.test("names, sentence starts, contractions, quotes, brackets and numbers come back", () => {
  assertRestores(learnt(ENGLISH), [
    "Tom's new friend doesn't like New York, and I'm sure that Mr. Smith won't.",
    '"Why?" He paid $1,000.50 (about 5%) at 10:30... and said, "no."',
    "The boys' plan isn't NATO's. It is __proto__!",
    "iPhone is a 'good' word.",
    "",
  ]);
});

Deno.test("spaces, apostrophes and capitals follow the corpus", () => {
  assertRestores(learnt(FRENCH), [UNSEEN_FRENCH]);
  assertRestores(learnt(["我用Deno写。", "他用Deno读。"]), ["你喜欢Deno吗？我不知道，真的。"]);
  assertRestores(learnt(["我用 Deno 写。", "他用 Deno 读。"]), ["你喜欢 Deno 吗？"]);
  assertRestores(learnt(["yes, it is.", "no. it is not."]), ["well. maybe so."]);
});

Deno.test("a word that is passed through keeps the source's case and its marks", () => {
  const restore = learnt(ENGLISH);
  assert.equal(
    restore("ask mcdougal of zürich , at x @ y.org .", "Demande à McDougal de Zürich, à x@y.org."),
    "Ask McDougal of Zürich, at x@y.org.",
  );
  assert.equal(restore("the plan is good", "Der Plan ist gut"), "The plan is good");
  assert.equal(restore("ask good house", "问Good House"), "Ask Good House");
});

Deno.test("restoring changes only case and spaces", () => {
  const restore = learnt(ENGLISH);
  const unit = fc.constantFrom(...`aAIst1  .,?'"()-中😀`);
  forAll(fc.tuple(fc.string({ unit }), fc.string({ unit })), ([line, source]) => {
    const bare = (text) => text.toLowerCase().replaceAll(" ", "");
    assert.equal(bare(restore(tokenize(line), source)), bare(line));
  });
});

systemTest("a style of version 1 still gives the same text", () => {
  const stored = Deno.readTextFileSync(join(PROJECT, "tests", "fixtures", "version_1.style"));
  assertRestores(detokenizer(JSON.parse(stored)), [UNSEEN_FRENCH]);
  assert.throws(() => detokenizer({ version: 2 }), /version 1, found 2/);
});

referenceTest("nearly all of Tatoeba's dev lines come back", async () => {
  const read = (name) => readLines(sharedPath(`corpora/tatoeba-zh-en/${name}`));
  const restore = learnt((await read("train.en.gz")).filter((_, i) => i % 10 === 0));
  const same = (await read("dev.en")).filter((line) => restore(tokenize(line)) === line);
  assert.ok(same.length > 950, `${same.length} of 1000`);
});
