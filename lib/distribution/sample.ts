import { IntList } from "../base/lists.ts";
import type { Random } from "../base/random.ts";
import type { Derivation } from "../forest/derivation.ts";
import { arityOf, tailOf } from "../forest/forest.ts";
import { Trees } from "../forest/trees.ts";
import { edgeDrawer } from "../inference/graph.ts";
import type { Moments } from "../inference/moments.ts";

/** Returns a function that draws one derivation, from the root down. */
export function sampler(
  { forest, edgeShare }: Moments,
  edgeScore: Float64Array,
  random: Random,
): () => Derivation {
  const { arrays } = forest;
  const drawEdge = edgeDrawer(arrays.firstEdge, edgeShare, random);
  const trees = new Trees(forest);
  return () => {
    trees.clear();
    // Breadth first, so that a tree's number is its node's place in this queue.
    const nodes = IntList.of(forest.root);
    let score = 0;
    for (let tree = 0; tree < nodes.length; tree++) {
      const edge = drawEdge(nodes.data[tree]);
      score += edgeScore[edge];
      for (let k = 0; k < arityOf(arrays, edge); k++) {
        trees.children.push(nodes.length);
        nodes.push(tailOf(arrays, edge, k));
      }
      trees.add(edge);
    }
    return trees.describe(0, score);
  };
}
