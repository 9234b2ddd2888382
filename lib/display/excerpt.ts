// What a picture of a forest shows, whether it is drawn as SVG or as text.
import { MaxHeap } from "../base/heap.ts";
import { type Forest, nodeSpan } from "../forest/forest.ts";
import { viterbi } from "../forest/viterbi.ts";
import { type Distribution, distribution } from "../distribution/distribution.ts";
import { brief, counted, shorten } from "./text.ts";

export interface Shown {
  /** Absent in a forest that has no weights. */
  readonly posterior?: number;
  readonly isBest: boolean;
}

export interface ShownNode extends Shown {
  readonly label: string;
  /** The words that it translates, or "" unless a decoder made the forest. */
  readonly source: string;
  /** How many of its edges are left out. */
  readonly hiddenEdges: number;
}

export interface ShownEdge extends Shown {
  readonly id: number;
  readonly head: number;
}

export interface Excerpt {
  readonly forest: Forest;
  readonly hasWeights: boolean;
  /** By number, the root first. */
  readonly nodes: ReadonlyMap<number, ShownNode>;
  readonly edges: readonly ShownEdge[];
  readonly notes: readonly string[];
}

const LONGEST_LABEL = 32;
const LONGEST_SOURCE = 48;
const LONGEST_TRANSLATION = 100;
/** Nodes that are used twice can make a derivation exponentially larger than its forest. */
const MOST_SPELT_EDGES = 1e5;
/** Where a count from log Z stops being exact. */
const LARGEST_EXACT_COUNT = 1e9;

export function labelOf(forest: Forest, node: number): string {
  return shorten(forest.label(node), LONGEST_LABEL);
}

export function sourceOf(forest: Forest, node: number): string {
  if (forest.sentence === undefined) return "";
  const { start, end } = nodeSpan(forest.arrays, node);
  return shorten(forest.sentence.slice(start, end).join(" "), LONGEST_SOURCE);
}

export function describeSize({ nodeCount, edgeCount }: Forest): string {
  return `${counted(nodeCount, "node")}, ${counted(edgeCount, "edge")}`;
}

function describeCount(logCount: number): string {
  const count = Math.round(Math.exp(logCount));
  if (count < LARGEST_EXACT_COUNT) return counted(count, "derivation");
  return `about 10^${Math.round(logCount / Math.LN10)} derivations`;
}

/** How often the derivation that takes `bestEdge` everywhere uses each node. */
function countUses(forest: Forest, bestEdge: Int32Array): Float64Array {
  const uses = new Float64Array(forest.nodeCount);
  uses[forest.root] = 1;
  for (let node = forest.root; node >= 0; node--) {
    if (uses[node] > 0) {
      for (const tail of forest.tails(bestEdge[node])) uses[tail] += uses[node];
    }
  }
  return uses;
}

/**
 * Takes the likeliest edge into a node already taken, then the best derivation under it, and so on.
 * Unlike pruning it stops dead at `maxEdges`, even inside the best derivation.
 */
function chooseEdges(
  forest: Forest,
  guide: { bestEdge: Int32Array; posterior: Float64Array; maxEdges: number },
): number[] {
  const { bestEdge, posterior, maxEdges } = guide;
  const reached = new Set<number>();
  const owed: number[] = [];
  const rivals = new MaxHeap();
  function reach(node: number): void {
    if (reached.has(node)) return;
    reached.add(node);
    owed.push(bestEdge[node]);
    for (const edge of forest.edgesInto(node)) {
      if (edge !== bestEdge[node]) rivals.push(edge, posterior[edge]);
    }
  }
  const chosen: number[] = [];
  reach(forest.root);
  while (chosen.length < maxEdges && owed.length + rivals.length > 0) {
    const edge = owed.shift() ?? rivals.pop();
    chosen.push(edge);
    forest.tails(edge).forEach(reach);
  }
  return chosen;
}

function describeWeighted(p: Distribution<unknown>, uses: Float64Array): string[] {
  const summary = `log Z = ${brief(p.logZ, 4)}, entropy ${brief(p.entropy())} nats`;
  if (uses.reduce((sum, count) => sum + count) > MOST_SPELT_EDGES) return [summary];
  const { text, score } = p.best();
  const probability = brief(Math.exp(p.scale * score - p.logZ), 2);
  return [summary, `Best, with probability ${probability}: ${shorten(text, LONGEST_TRANSLATION)}`];
}

/** At most `maxEdges` edges around the root. Without `weighted`, all derivations count the same. */
export function excerptOf(
  forest: Forest,
  { weighted, maxEdges }: { weighted?: Distribution<unknown>; maxEdges: number },
): Excerpt {
  const uniform = distribution(forest, {});
  const p = weighted ?? uniform;
  const { bestEdge } = viterbi(forest, p.edgeScores());
  const uses = countUses(forest, bestEdge);
  const [edgePosterior, nodePosterior] = [p.edgePosteriors(), p.nodePosteriors()];
  const shown = (posterior: number, isBest: boolean): Shown =>
    weighted ? { posterior, isBest } : { isBest: false };

  const edges = chooseEdges(forest, { bestEdge, posterior: edgePosterior, maxEdges })
    .map((id) => ({ id, head: forest.head(id) }))
    .sort((a, b) => b.head - a.head || a.id - b.id)
    .map(({ id, head }) => {
      return { id, head, ...shown(edgePosterior[id], uses[head] > 0 && bestEdge[head] === id) };
    });
  const edgesByHead = Map.groupBy(edges, ({ head }) => head);
  const nodes = new Map<number, ShownNode>();
  for (const node of new Set([forest.root, ...edges.flatMap(({ id }) => forest.tails(id))])) {
    const hiddenEdges = forest.edgesInto(node).length - (edgesByHead.get(node)?.length ?? 0);
    const [label, source] = [labelOf(forest, node), sourceOf(forest, node)];
    nodes.set(node, { label, source, hiddenEdges, ...shown(nodePosterior[node], uses[node] > 0) });
  }

  const notes = [`${describeSize(forest)}, ${describeCount(uniform.logZ)}`];
  if (weighted) notes.push(...describeWeighted(weighted, uses));
  if (edges.length < forest.edgeCount) {
    const which = weighted ? "the best derivation first, then the likeliest" : "from the root down";
    notes.push(`Cut down to ${counted(edges.length, "edge")}: ${which}. Raise maxEdges for more.`);
  }
  return { forest, hasWeights: weighted !== undefined, nodes, edges, notes };
}
