import { linkOf } from "../../lib/align/links.ts";
import { growDiagFinalAnd } from "../../lib/align/symmetrize.ts";
import { IntList } from "../../lib/base/lists.ts";
import { assert } from "../support/assert.js";
import { fc, forAll } from "../support/property.js";

const NEIGHBOURS = [[-1, 0], [0, -1], [1, 0], [0, 1], [-1, -1], [-1, 1], [1, -1], [1, 1]];

/** The heuristic as it is defined, on plain lists of links. */
function byDefinition(ofSource, ofTarget) {
  const forward = ofTarget.map((i, j) => [i, j]).filter(([i]) => i >= 0);
  const backward = ofSource.map((j, i) => [i, j]).filter(([, j]) => j >= 0);
  const has = (links, i, j) => links.some((link) => link[0] === i && link[1] === j);
  const union = [...forward, ...backward];
  const links = forward.filter(([i, j]) => has(backward, i, j));
  const isFree = (side, position) => links.every((link) => link[side] !== position);
  for (let size = -1; size < links.length;) {
    size = links.length;
    for (const i of ofSource.keys()) {
      for (const j of ofTarget.keys()) {
        if (!has(links, i, j)) continue;
        for (const [a, b] of NEIGHBOURS.map(([down, across]) => [i + down, j + across])) {
          if (has(union, a, b) && (isFree(0, a) || isFree(1, b))) links.push([a, b]);
        }
      }
    }
  }
  for (const [i, j] of union) if (isFree(0, i) && isFree(1, j)) links.push([i, j]);
  return links.map(([i, j]) => linkOf(i, j)).sort((a, b) => a - b);
}

function joined(ofSource, ofTarget) {
  const links = IntList.of(2 ** 30);
  const partners = { ofSource: Int32Array.from(ofSource), ofTarget: Int32Array.from(ofTarget) };
  growDiagFinalAnd(partners, links);
  assert.equal(links.data[0], 2 ** 30);
  return [...links.view().subarray(1)];
}

Deno.test("grow-diag-final-and agrees with its definition", () => {
  const length = fc.integer({ min: 1, max: 7 });
  const partners = (count, others) =>
    fc.array(fc.integer({ min: -1, max: others - 1 }), { minLength: count, maxLength: count });
  const pairs = fc.tuple(length, length).chain(([m, n]) =>
    fc.tuple(partners(m, n), partners(n, m))
  );
  forAll(pairs, (pair) => assert.deepEqual(joined(...pair), byDefinition(...pair)), 1000);
});

Deno.test("a neighbour needs one free word, and a distant link needs two", () => {
  const expected = [[0, 0], [0, 1], [2, 4]].map(([i, j]) => linkOf(i, j));
  assert.deepEqual(joined([0, -1, 4, -1, 0], [0, 0, -1, -1, -1]), expected);
});
