import { groupByKey } from "../../base/group.ts";
import { MaxHeap } from "../../base/heap.ts";
import { chooseEdges, liveEdges } from "../../forest/dead_nodes.ts";
import type { EdgeList } from "../../forest/draft.ts";
import { type Graph, type PartedForest, type ScoredGraph, unfoldDerivation } from "../graph.ts";
import { type Component, findComponents, type Network, sumOverTails } from "./components.ts";
import { CyclicMoments } from "./moments.ts";

/** Edges in any order, of which some may be of no use to the root. */
export interface CyclicDraft {
  readonly root: number;
  readonly nodeCount: number;
  readonly edges: EdgeList;
  readonly edgePart: Int32Array;
  /** What errors call a node. It may be empty. */
  label(node: number): string;
  asForest(): PartedForest;
}

/** Each node's best derivation, by Bellman and Ford's sweeps. A sum that converges has no cycle in one. */
function findBest(
  network: Network,
  components: readonly Component[],
  edgeScore: Float64Array,
): { bestScore: Float64Array; bestEdge: Int32Array } {
  const { firstEdge } = network;
  const bestScore = new Float64Array(firstEdge.length).fill(-Infinity);
  const bestEdge = new Int32Array(firstEdge.length);
  for (const { nodes, hasCycle } of components) {
    for (let isMoving = true; isMoving;) {
      isMoving = false;
      for (const node of nodes) {
        for (let edge = firstEdge[node]; edge < firstEdge[node + 1]; edge++) {
          const score = edgeScore[edge] + sumOverTails(network, edge, bestScore);
          if (score <= bestScore[node]) continue;
          [bestScore[node], bestEdge[node], isMoving] = [score, edge, hasCycle];
        }
      }
    }
  }
  return { bestScore, bestEdge };
}

/** A derivation that follows an earlier one for `kept` edges, then takes another, then the best. */
interface Detour {
  readonly earlier: readonly number[];
  readonly kept: number;
  /** The other edge's place among its node's, best first. */
  readonly rank: number;
  /** How far the derivation scores below the best. */
  readonly regret: number;
}

/** Lawler's (1972) k-best, which unlike that of forests needs no order among the nodes. */
function rankByDetours(
  graph: Graph,
  network: Network,
  { components, edgeScore }: CyclicMoments,
  k: number,
): number[][] {
  const { firstEdge } = network;
  const { bestScore, bestEdge } = findBest(network, components, edgeScore);
  const ranked = new Map<number, { edge: number; regret: number }[]>();
  function choicesAt(node: number): { edge: number; regret: number }[] {
    if (ranked.has(node)) return ranked.get(node)!;
    const choices = [{ edge: bestEdge[node], regret: 0 }];
    for (let edge = firstEdge[node]; edge < firstEdge[node + 1]; edge++) {
      const regret = bestScore[node] - (edgeScore[edge] + sumOverTails(network, edge, bestScore));
      if (edge !== bestEdge[node] && regret < Infinity) choices.push({ edge, regret });
    }
    ranked.set(node, choices.sort((a, b) => a.regret - b.regret));
    return choices;
  }

  const detours: Detour[] = [{ earlier: [], kept: 0, rank: 0, regret: 0 }];
  const queue = new MaxHeap();
  const found: number[][] = [];
  for (queue.push(0, 0); found.length < k && queue.length > 0;) {
    const { earlier, kept, rank, regret } = detours[queue.pop()];
    const taken: number[] = [];
    found.push(unfoldDerivation(graph, (node) => {
      const step = taken.length;
      if (step < kept) return taken[step] = earlier[step];
      const [choices, own] = [choicesAt(node), step === kept ? rank : 0];
      if (own + 1 < choices.length) {
        const more = regret + choices[own + 1].regret - choices[own].regret;
        queue.push(detours.length, -more);
        detours.push({ earlier: taken, kept: step, rank: own + 1, regret: more });
      }
      return taken[step] = choices[own].edge;
    }));
  }
  return found;
}

interface Arranged extends Network {
  readonly edges: EdgeList;
  /** Each edge's number in the draft. */
  readonly origins: Int32Array;
}

/** The `chosen` edges of a draft, sorted by head. */
function arrange(draft: CyclicDraft, chosen: Int32Array): Arranged {
  const heads = chosen.map((edge) => draft.edges.heads.data[edge]);
  const { first: firstEdge, items } = groupByKey(heads, draft.nodeCount);
  const origins = items.map((place) => chosen[place]);
  const edges = chooseEdges(draft.edges, origins);
  return {
    root: draft.root,
    firstEdge,
    firstTail: edges.firstTail.view(),
    tails: edges.tails.view(),
    edges,
    origins,
  };
}

/** The edges that some derivation of the root uses. Most of a bottom-up chart is not. */
function usefulEdges(draft: CyclicDraft): Int32Array {
  const live = arrange(draft, liveEdges(draft.edges, draft.nodeCount));
  const isReached = new Uint8Array(draft.nodeCount);
  for (const { nodes } of findComponents(live, new Uint8Array(live.origins.length).fill(1))) {
    for (const node of nodes) isReached[node] = 1;
  }
  return live.origins.filter((edge) => isReached[draft.edges.heads.data[edge]]);
}

export function cyclicGraph(draft: CyclicDraft): Graph {
  const { root, nodeCount } = draft;
  const network = arrange(draft, usefulEdges(draft));
  const { firstEdge, firstTail, tails, edges } = network;
  const edgePart = network.origins.map((edge) => draft.edgePart[edge]);
  const nameCycle = (nodes: readonly number[]): string =>
    nodes.map(draft.label).findLast(Boolean) ?? `node ${nodes[0]}`;
  let parted: PartedForest | undefined;
  const graph: Graph = {
    asForest: () => parted ??= draft.asForest(),
    edgePart,
    root,
    firstEdge,
    pushTails(edge: number, stack: number[]): void {
      for (let t = firstTail[edge + 1] - 1; t >= firstTail[edge]; t--) stack.push(tails[t]);
    },
    components: () => findComponents(network, new Uint8Array(edgePart.length).fill(1)),
    scored(writeScores): ScoredGraph {
      const edgeScore = new Float64Array(edgePart.length);
      writeScores(edgeScore);
      const isLive = new Uint8Array(edgeScore.length);
      for (const edge of liveEdges(edges, nodeCount, (edge) => edgeScore[edge] > -Infinity)) {
        isLive[edge] = 1;
      }
      const moments = new CyclicMoments(network, { edgeScore, isLive }, nameCycle);
      return { moments, kBest: (k) => rankByDetours(graph, network, moments, k) };
    },
  };
  return graph;
}
