// A made-up language pair in which adjectives change sides.
import { join } from "node:path";
import { scratchFile } from "./environment.js";

const NOUNS = [["chat", "cat"], ["chien", "dog"], ["loup", "wolf"], ["lapin", "rabbit"]];
const ADJECTIVES = [["noir", "black"], ["gris", "grey"], ["blanc", "white"]];
const VERBS = [["voit", "sees"], ["suit", "follows"]];

const PAIRS = NOUNS.flatMap((subject) =>
  ADJECTIVES.flatMap((adjective) =>
    VERBS.flatMap((verb) =>
      NOUNS.map((object) => ({
        fr: `le ${subject[0]} ${adjective[0]} ${verb[0]} un ${object[0]} .`,
        en: `the ${adjective[1]} ${subject[1]} ${verb[1]} a ${object[1]} .`,
      }))
    )
  )
);

/** Some translations are freer, so that no system is perfect and tuners differ. */
function loosened({ fr, en }, i) {
  const changes = [[" a ", " one "], ["the ", "that "], [" .", " now ."], ["sees", "looks at"]];
  return { fr, en: changes[i % 7] ? en.replace(...changes[i % 7]) : en };
}

/** `{ train, dev, test }`, of 84, 6 and 6 pairs `{ fr, en }`. */
export const TINY_PARTS = Object.groupBy(
  PAIRS.map(loosened),
  (_, i) => ["dev", "test"][i % 17] ?? "train",
);

/** Writes the corpus folder `tiny-fr-en` inside `folder`, and returns its path. */
export function writeTinyCorpus(folder) {
  const corpus = join(folder, "tiny-fr-en");
  Deno.mkdirSync(corpus);
  for (const [part, pairs] of Object.entries(TINY_PARTS)) {
    for (const side of ["fr", "en"]) {
      scratchFile(corpus, `${part}.${side}`, pairs.map((pair) => `${pair[side]}\n`).join(""));
    }
  }
  return corpus;
}
