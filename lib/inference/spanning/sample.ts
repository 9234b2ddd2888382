import type { Random } from "../../base/random.ts";
import { edgeDrawer } from "../graph.ts";
import { type ArcScores, forceArc, forEachArcInto, headOfPart } from "./arcs.ts";

/** A draw of an arc this likely changes no marginal. */
const CERTAIN = 1 - 1e-14;

/** Returns a function that draws a part into a word, in proportion to `weightOf`. */
function arcDrawer(
  arcs: ArcScores,
  weightOf: (part: number, word: number) => number,
  random: Random,
): (word: number) => number {
  const { size, labels } = arcs;
  const choices = (size - 1) * labels;
  const parts = new Int32Array(size * choices);
  const weights = new Float64Array(parts.length);
  for (let word = 1, choice = choices; word < size; word++) {
    forEachArcInto(arcs, word, (part) => weights[choice] = weightOf(parts[choice++] = part, word));
  }
  const draw = edgeDrawer(
    new Int32Array(size + 1).map((_, word) => word * choices),
    weights,
    random,
  );
  return (word) => parts[draw(word)];
}

/** Wilson's (1996) loop-erased walks, from a tree in which at most the root word is attached. */
function walk(
  arcs: ArcScores,
  tree: number[],
  draw: (word: number) => number,
  budget: number,
): boolean {
  const isAttached = [true, ...tree.map((part) => part >= 0)];
  const above = (word: number): number => headOfPart(arcs, tree[word - 1]);
  for (let start = 1; start < arcs.size; start++) {
    for (let word = start; !isAttached[word]; word = above(word)) {
      if (budget-- === 0) return false;
      tree[word - 1] = draw(word);
    }
    for (let word = start; !isAttached[word]; word = above(word)) isAttached[word] = true;
  }
  return true;
}

/**
 * Returns a function that draws a tree. Walks are quick unless a cycle outweighs its exits. Their
 * length says nothing about the tree that they end in, so giving up on them adds no bias. Each word
 * is then attached in turn, by its marginals given the earlier words (Colbourn et al. 1996).
 */
export function treeSampler(
  arcs: ArcScores,
  marginalsOf: (arcs: ArcScores) => Float64Array,
  random: Random,
): () => number[] {
  const { scores, size, labels, singleRoot } = arcs;
  const marginals = marginalsOf(arcs);
  const rootParts = size * labels;
  const drawRoot = edgeDrawer(
    Int32Array.of(0, rootParts),
    marginals.subarray(0, rootParts),
    random,
  );
  const walked = singleRoot ? scores.slice().fill(-Infinity, 0, rootParts) : scores;
  const best = new Float64Array(size).fill(-Number.MAX_VALUE);
  for (let word = 1; word < size; word++) {
    forEachArcInto(arcs, word, (part) => best[word] = Math.max(best[word], walked[part]));
  }
  const drawStep = arcDrawer(arcs, (part, word) => Math.exp(walked[part] - best[word]), random);

  function attachInTurn(tree: number[]): number[] {
    const given = { ...arcs, scores: scores.slice() };
    let chances: Float64Array | undefined = marginals;
    function attach(part: number): number {
      forceArc(given, part);
      if (chances![part] < CERTAIN) chances = undefined;
      return part;
    }
    for (const part of tree) if (part >= 0) attach(part);
    return tree.map((part, i) => {
      if (part >= 0) return part;
      const current = chances ??= marginalsOf(given);
      return attach(arcDrawer(arcs, (choice) => current[choice], random)(i + 1));
    });
  }

  return () => {
    const begun = new Array<number>(size - 1).fill(-1);
    if (singleRoot) {
      const part = drawRoot(0);
      begun[Math.floor(part / labels) - 1] = part;
    }
    const tree = [...begun];
    return walk(arcs, tree, drawStep, size ** 3) ? tree : attachInTurn(begun);
  };
}
