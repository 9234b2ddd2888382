import { seededRandom } from "../../lib/base/random.ts";

/** Sentences of made-up words, and systems that each get a word wrong at their own rate. */
export function noisySystems(errorRates, { lines = 40, length = 14, seed = 1 } = {}) {
  const random = seededRandom(seed);
  const word = () =>
    `w${Math.floor(random() * 500).toString(26).replace(/\d/g, (d) => "qrstuvwxyz"[d])}`;
  const references = Array.from({ length: lines }, () => [Array.from({ length }, word).join(" ")]);
  const outputs = references.map(([text]) =>
    errorRates.map((rate) => text.split(" ").map((own) => random() < rate ? word() : own).join(" "))
  );
  return { outputs, references };
}
