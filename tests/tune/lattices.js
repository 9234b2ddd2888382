// A small tuning problem.
import { seededRandom } from "../../lib/base/random.ts";
import { ForestBuilder, pruneForest } from "../../mod.ts";

/** Each word is kept or replaced. `Signal` tells which is right, and `Noise` does not. */
function latticeOf(sentence, number) {
  const random = seededRandom(number);
  const builder = new ForestBuilder().edge(0);
  sentence.split(" ").forEach((word, i) => {
    for (const [target, Signal] of [[word, 1], ["wrong", 0]]) {
      const features = { Signal: Signal + random() / 2, Noise: 2 * random(), Constant: 1 };
      builder.edge(i + 1, { tails: [i], target, features });
    }
  });
  return builder.build();
}

export const SOURCES = ["a b c d e f", "g h i j k", "l m n o p q", "r s t u v"];
const LATTICES = new Map(SOURCES.map((source, i) => [source, latticeOf(source, i)]));
export const decode = (sentences) => sentences.map((sentence) => LATTICES.get(sentence));
/** A decoder whose forests depend on the weights, as a real one's do. */
export const pruningDecode = (sentences, weights) =>
  decode(sentences).map((forest) => pruneForest(forest, weights, { density: 1.6 }));

export const DEV = { sources: SOURCES, references: SOURCES.map((source) => [source]) };
export const START = { Signal: -0.2, Noise: 1 };
