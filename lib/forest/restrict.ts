// The intersection of a forest with one string (Bar-Hillel et al. 1961), from the bottom up. A node
// has a copy for each stretch of the string that it can yield.
import { InputError } from "../base/errors.ts";
import { IntList } from "../base/lists.ts";
import { lookUpPair, PairTable } from "../base/pair_table.ts";
import { splitWords } from "../text/words.ts";
import { EdgeList, MAX_EDGES } from "./draft.ts";
import { arityOf, type Forest, tailOf } from "./forest.ts";
import { endEdgeLike, repack } from "./redraft.ts";

/** Some of a forest's derivations, with the same rules and features. */
export interface RestrictedForest {
  readonly forest: Forest;
  /** For each of its edges, the edge of the whole forest that it copies. */
  readonly origins: Int32Array;
}

/** The derivations whose translation is `text`, or undefined if there are none. */
export function restrictForest(
  forest: Forest,
  text: string,
  maxEdges: number = MAX_EDGES,
): RestrictedForest | undefined {
  const { arrays } = forest;
  const ids = new Map(forest.words.map((word, id) => [word, id]));
  const string = splitWords(text).map((word) => ids.get(word) ?? -1);
  if (string.includes(-1)) return undefined;
  const everywhere = [...string.keys(), string.length];
  const placesOf = new Map<number, number[]>(string.map((symbol) => [symbol, []]));
  string.forEach((symbol, place) => placesOf.get(symbol)!.push(place));
  /** For each node, the places where its copies start. */
  const startsOf = new Map<number, number[]>();
  /** From a node and a start to an index in `copiesFrom`, which maps ends to copies. */
  const runs = new PairTable();
  const copiesFrom: Map<number, number>[] = [];
  const [edges, copied, nodeLabel] = [new EdgeList(), new IntList(), new IntList()];
  const tailCopies: number[] = [];
  let [node, edge, start, symbols]: [number, number, number, ArrayLike<number>] = [0, 0, 0, []];

  function addCopy(end: number): void {
    if (edges.length === maxEdges) {
      throw new InputError(
        `expected at most ${maxEdges} edges that match the string, found more; raise maxEdges`,
      );
    }
    const run = runs.intern(node, start, copiesFrom.length);
    if (run === copiesFrom.length) {
      copiesFrom.push(new Map());
      (startsOf.get(node) ?? startsOf.set(node, []).get(node)!).push(start);
    }
    if (!copiesFrom[run].has(end)) {
      copiesFrom[run].set(end, nodeLabel.length);
      nodeLabel.push(arrays.nodeLabel[node]);
    }
    for (let k = 0; k < arityOf(arrays, edge); k++) edges.tails.push(tailCopies[k]);
    endEdgeLike(edges, copiesFrom[run].get(end)!, forest, edge);
    copied.push(edge);
  }

  /** Matches the edge's symbols from the `next`, and the string from `place`. */
  function match(next: number, place: number): void {
    while (symbols[next] >= 0) if (symbols[next++] !== string[place++]) return;
    if (next === symbols.length) return addCopy(place);
    const run = lookUpPair(runs.slots, tailOf(arrays, edge, ~symbols[next]), place);
    if (run < 0) return;
    for (const [end, copy] of copiesFrom[run]) {
      tailCopies[~symbols[next]] = copy;
      match(next + 1, end);
    }
  }

  function possibleStarts(): readonly number[] | undefined {
    if (symbols.length === 0) return everywhere;
    const first = symbols[0];
    return first >= 0 ? placesOf.get(first) : startsOf.get(tailOf(arrays, edge, ~first));
  }

  for (; node < forest.nodeCount; node++) {
    for (; edge < arrays.firstEdge[node + 1]; edge++) {
      const rule = arrays.edgeRule[edge];
      symbols = arrays.symbols.subarray(arrays.firstSymbol[rule], arrays.firstSymbol[rule + 1]);
      for (start of possibleStarts() ?? []) match(0, start);
    }
  }
  const root = copiesFrom[lookUpPair(runs.slots, forest.root, 0)]?.get(string.length);
  if (root === undefined) return undefined;
  const origins = new IntList();
  const restricted = repack(forest, { root, edges, nodeLabel: nodeLabel.view(), origins });
  return { forest: restricted, origins: origins.view().map((kept) => copied.data[kept]) };
}
