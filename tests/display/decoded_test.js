import {
  bestDerivation,
  draw,
  itgDecoder,
  loadCorpus,
  parseGrammar,
  trainSystem,
  wordAlignment,
} from "../../mod.ts";
import { assert } from "../support/assert.js";
import { systemTest } from "../support/environment.js";
import { writeTinyCorpus } from "../support/tiny_corpus.js";

const decoder = itgDecoder({ grammar: parseGrammar(["[X] ||| bleu ||| blue ||| 0"]) });

systemTest("a decoder's nodes show their source words, in the sentence's order", async () => {
  // The longer sentence is too wide to be drawn downwards.
  for (const [stem, axis] of [["w", 0], ["w".repeat(40), 1]]) {
    const words = [0, 1, 2, 3].map((i) => `${stem}${i}`);
    const figure = draw(decoder.forest(words.join(" "), {}), { maxEdges: 12 });
    assert.match(`${figure}`, new RegExp(`Phrase\\[2,3\\] +${words[2]} `));
    const svg = await figure.toSvg();
    const places = words.map((_, i) =>
      Number(new RegExp(`x="([\\d.]+)" y="([\\d.]+)"[^>]*>Phrase\\[${i},`).exec(svg)[1 + axis])
    );
    assert.deepEqual(places, places.toSorted((a, b) => a - b));
  }
});

Deno.test("draw takes what wordAlignment returns, or its pairs with the words", () => {
  const links = wordAlignment(bestDerivation(decoder.forest("Rio bleu", {}), { Inverted: 1 }));
  const words = { source: "Rio bleu", target: "blue Rio" };
  const expected = `${draw({ ...words, links: "0-1 1-0" })}`;
  assert.equal(`${draw(links)}`, expected);
  assert.equal(`${draw({ ...words, links: [...links] })}`, expected);
  assert.throws(() => draw([...links]), /straight from wordAlignment/);
  assert.throws(() => draw({ ...words, links: [[0]] }), /pairs of positions/);
});

systemTest("a corpus and a system show a summary, in a cell and in a terminal", async (folder) => {
  const corpus = await loadCorpus(writeTinyCorpus(folder));
  const system = await trainSystem(corpus, { recipe: "mert", threads: 1, onWarning() {} });
  const expected = [[corpus, /train +84 /], [system, /from 84 sentence pairs/]];
  for (const [thing, fact] of expected) {
    const bundle = await thing[Symbol.for("Jupyter.display")]();
    assert.equal(bundle["text/plain"], Deno.inspect(thing));
    assert.match(bundle["text/plain"], fact);
    assert.ok(bundle["text/html"].length < 3000);
    assert.ok(Deno.inspect([thing]).length < 40);
  }
});
