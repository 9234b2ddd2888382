// From a path through the word graph back to raw text, piece by piece.
import { InputError, quote } from "../base/errors.ts";
import type { Analysis } from "./analysis.ts";
import { END, START, type WordGraph } from "./word_graph.ts";

export interface SpeltWord {
  readonly start: number;
  readonly end: number;
  /** The place among the voters of the one that it is copied from. */
  readonly voter: number;
}

export interface Spelling {
  readonly text: string;
  readonly words: readonly SpeltWord[];
}

/** Some voter's words from `first` on, which the path follows for `length` words. */
interface Piece {
  readonly voter: number;
  readonly first: number;
  readonly length: number;
}

/** The longest piece from one place of the path. Following a voter to its end counts as a word. */
function longestPiece(
  { paths }: WordGraph,
  places: readonly ReadonlyMap<number, number>[],
  { nodes, at }: { readonly nodes: readonly number[]; readonly at: number },
): Piece {
  return paths.map((path, voter): Piece => {
    const first = at === 0 ? 0 : (places[voter].get(nodes[at - 1]) ?? Infinity) + 1;
    let length = 0;
    while (first + length <= path.length && (path[first + length] ?? END) === nodes[at + length]) {
      length++;
    }
    return { voter, first, length };
  }).reduce((longest, piece) => piece.length > longest.length ? piece : longest);
}

/** Copies as few pieces as it can, each with the spaces before its words. `nodes` ends in END. */
export function spellPath(
  { votes, graph }: Pick<Analysis, "votes" | "graph">,
  nodes: readonly number[],
): Spelling {
  const places = graph.paths.map((path) => new Map(Array.from(path, (node, i) => [node, i])));
  const words: SpeltWord[] = [];
  let text = "";
  for (let at = 0; at < nodes.length;) {
    const { voter, first, length } = longestPiece(graph, places, { nodes, at });
    const { text: whole, starts, ends } = votes.voters[voter];
    const from = ends[first - 1] ?? 0;
    const shift = text.length - from;
    for (let i = first; i < Math.min(first + length, starts.length); i++) {
      words.push({ start: starts[i] + shift, end: ends[i] + shift, voter });
    }
    text += whole.slice(from, ends[first + length - 1]);
    at += length;
  }
  return { text, words };
}

/** Some path that has these words, as its nodes after START. */
export function findPath({ votes, graph }: Analysis, words: readonly string[]): number[] {
  const arcsFrom = new Map<number, (typeof graph.arcs)[number][]>();
  for (const arc of graph.arcs) {
    if (!arcsFrom.has(arc.from)) arcsFrom.set(arc.from, []);
    arcsFrom.get(arc.from)!.push(arc);
  }
  // For each number of words, the nodes that they lead to, each with the node before it.
  const reached = [new Map([[START, START]])];
  for (const word of [...words, undefined]) {
    const id = word === undefined ? undefined : votes.index.vocabulary.find(word);
    const arcs = [...reached.at(-1)!.keys()].flatMap((node) => arcsFrom.get(node) ?? [])
      .filter(({ to }) => to === END ? id === undefined : graph.words[to] === id);
    if (arcs.length === 0) {
      const found = word === undefined
        ? "one that ends too soon"
        : `one that strays at ${quote(word)}`;
      throw new InputError(`expected a translation from this combination's forest, found ${found}`);
    }
    reached.push(new Map(arcs.map(({ from, to }) => [to, from])));
  }
  const nodes = [END];
  for (let i = words.length + 1; i > 1; i--) nodes.push(reached[i].get(nodes.at(-1)!)!);
  return nodes.reverse();
}
