import { IntList } from "../../base/lists.ts";

/** A hypergraph that may have cycles. */
export interface Network {
  readonly root: number;
  /** The edges into node v run from `firstEdge[v]` up to `firstEdge[v + 1]`. */
  readonly firstEdge: Int32Array;
  /** Edge e's tails run likewise from `firstTail[e]`. */
  readonly firstTail: Int32Array;
  readonly tails: Int32Array;
}

/** Nodes that all lead to one another. */
export interface Component {
  /** As far as cycles allow, tails come before heads. */
  readonly nodes: readonly number[];
  readonly hasCycle: boolean;
}

export function sumOverTails(network: Network, edge: number, nodeValue: Float64Array): number {
  const { firstTail, tails } = network;
  let sum = 0;
  for (let t = firstTail[edge]; t < firstTail[edge + 1]; t++) sum += nodeValue[tails[t]];
  return sum;
}

const DONE = 2 ** 31 - 1;

/**
 * The components that the root reaches by the edges that `isLive` marks, tails first: Tarjan's
 * algorithm, on a stack of its own.
 */
export function findComponents(network: Network, isLive: Uint8Array): Component[] {
  const { root, firstEdge, firstTail, tails } = network;
  const nextEdge = firstEdge.slice();
  const nextTail = firstEdge.map((edge) => firstTail[edge]);
  /** When each node was reached, from 1, and the earliest unfinished node that it leads to. */
  const reached = new Int32Array(firstEdge.length);
  const earliest = reached.slice();
  const hasLoop = new Uint8Array(firstEdge.length);
  const components: Component[] = [];
  const left: number[] = [];
  const path = IntList.of(root);
  let clock = earliest[root] = reached[root] = 1;

  function leave(node: number): void {
    left.push(node);
    if (earliest[node] < reached[node]) return;
    let start = left.length - 1;
    while (start > 0 && reached[left[start - 1]] > reached[node]) start--;
    const nodes = left.splice(start);
    for (const member of nodes) earliest[member] = DONE;
    components.push({ nodes, hasCycle: nodes.length > 1 || hasLoop[node] === 1 });
  }

  while (path.length > 0) {
    const node = path.data[path.length - 1];
    const edge = nextEdge[node];
    if (edge === firstEdge[node + 1]) {
      path.length--;
      leave(node);
    } else if (!isLive[edge] || nextTail[node] === firstTail[edge + 1]) {
      nextTail[node] = firstTail[++nextEdge[node]];
    } else if (reached[tails[nextTail[node]]] === 0) {
      const tail = tails[nextTail[node]];
      earliest[tail] = reached[tail] = ++clock;
      path.push(tail);
    } else {
      const tail = tails[nextTail[node]++];
      if (tail === node) hasLoop[node] = 1;
      earliest[node] = Math.min(earliest[node], earliest[tail]);
    }
  }
  return components;
}
