// A node is dead if it has no derivation. An edge is dead if one of its tails is dead.
import { groupByKey } from "../base/group.ts";
import { IntList } from "../base/lists.ts";
import { EdgeList } from "./draft.ts";

/** The live edges, in order, after removing those that `isAllowed` refuses. */
export function liveEdges(
  edges: EdgeList,
  nodeCount: number,
  isAllowed: (edge: number) => boolean = () => true,
): Int32Array {
  const [heads, firstTail] = [edges.heads.data, edges.firstTail.data];
  const uses = groupByKey(edges.tails.view(), nodeCount);
  const edgeOfUse = new Int32Array(edges.tails.length);
  const unprovenTails = new Int32Array(edges.length);
  const isAlive = new Uint8Array(nodeCount);
  const proven = new IntList();
  function prove(node: number): void {
    if (!isAlive[node]) proven.push(node);
    isAlive[node] = 1;
  }
  for (let edge = 0; edge < edges.length; edge++) {
    for (let use = firstTail[edge]; use < firstTail[edge + 1]; use++) edgeOfUse[use] = edge;
    unprovenTails[edge] = isAllowed(edge) ? firstTail[edge + 1] - firstTail[edge] : -1;
    if (unprovenTails[edge] === 0) prove(heads[edge]);
  }
  while (proven.length > 0) {
    const node = proven.data[--proven.length];
    for (let i = uses.first[node]; i < uses.first[node + 1]; i++) {
      const edge = edgeOfUse[uses.items[i]];
      if (--unprovenTails[edge] === 0) prove(heads[edge]);
    }
  }
  const live = new IntList();
  for (let edge = 0; edge < edges.length; edge++) if (unprovenTails[edge] === 0) live.push(edge);
  return live.view();
}

/** A list of the `chosen` edges, in that order. */
export function chooseEdges(edges: EdgeList, chosen: Int32Array): EdgeList {
  const { heads, rules, firstTail, tails, columnValues } = edges;
  const width = columnValues.length / edges.length;
  const list = new EdgeList();
  for (const edge of chosen) {
    for (let t = firstTail.data[edge]; t < firstTail.data[edge + 1]; t++) {
      list.tails.push(tails.data[t]);
    }
    for (let i = 0; i < width; i++) list.columnValues.push(columnValues.data[edge * width + i]);
    list.endEdge(heads.data[edge], rules.data[edge]);
  }
  return list;
}
