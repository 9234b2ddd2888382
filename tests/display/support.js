import assert from "node:assert/strict";
import { SaxesParser } from "npm:saxes@6.0.0";
import { ForestBuilder } from "../../mod.ts";

/** Reads markup with a strict XML parser. Each element has its `name`, `attributes` and `text`. */
export function elementsOf(markup) {
  const elements = [];
  const open = [];
  const parser = new SaxesParser();
  parser.on("opentag", ({ name, attributes }) => {
    open.push({ name, attributes, text: "" });
    elements.push(open.at(-1));
  });
  parser.on("text", (text) => open.length > 0 && (open.at(-1).text += text));
  parser.on("closetag", () => open.pop());
  parser.write(markup).close();
  return elements;
}

export async function textsOf(figure) {
  const svg = await figure.toSvg();
  assert.doesNotMatch(svg, /NaN|undefined/);
  return elementsOf(svg).filter(({ name }) => name === "text").map(({ text }) => text);
}

export const inNotebook = (thing) => thing[Symbol.for("Jupyter.display")]();

/** Under { TM: 1 }, "rhyme" has probability 3/4 and the root's edges 1/5 and 4/5. */
export function rhymes(word = "time") {
  return new ForestBuilder()
    .edge("N", { target: "rhyme", features: { TM: Math.log(3) } })
    .edge("N", { target: word, features: { LM: 2 } })
    .edge("S", { tails: ["N"], target: ["once on a", 0] })
    .edge("S", { tails: ["N"], target: ["once upon a", 0], features: { TM: Math.log(4) } })
    .build();
}
