// Each shape, with all of its values and their parts listed from the definition, without a chart.
import * as coppice from "../../core.ts";
import { edits as ownEdits } from "./own_shapes.js";

export const range = (length, from = 0) => Array.from({ length }, (_, i) => from + i);

function sequences(length, limit) {
  if (length === 0) return [[]];
  return sequences(length - 1, limit).flatMap((start) => range(limit).map((x) => [...start, x]));
}

function chain(length, states, isPerPosition) {
  return {
    shape: coppice.linearChain({ length, states }),
    sizes: isPerPosition && { emission: length * states, transition: (length - 1) * states ** 2 },
    values: sequences(length, states),
    partsOf: (tags) => ({
      emission: tags.map((tag, i) => i * states + tag),
      transition: tags.slice(1)
        .map((tag, i) => (isPerPosition ? i * states ** 2 : 0) + tags[i] * states + tag),
    }),
  };
}

function semiMarkov(length, states, maxSegment) {
  const from = (start) =>
    start === length
      ? [[]]
      : range(Math.min(maxSegment, length - start), start + 1).flatMap((end) =>
        range(states).flatMap((state) => from(end).map((rest) => [[start, end, state], ...rest]))
      );
  return {
    shape: coppice.semiMarkovChain({ length, states, maxSegment }),
    values: from(0),
    partsOf: (segments) => ({
      segment: segments.map(([a, b, state]) => (a * maxSegment + b - a - 1) * states + state),
      transition: segments.slice(1).map(([, , state], i) => segments[i][2] * states + state),
    }),
  };
}

function dependencies(make, { length, singleRoot = true, labels }) {
  function isTree(heads) {
    const ancestors = (word) =>
      range(length).reduce((path) => [...path, heads[path.at(-1) - 1] ?? 0], [word]);
    const isProjective = (head, i) =>
      range(Math.abs(head - i - 1), Math.min(head, i + 1)).slice(1)
        .every((between) => ancestors(between).includes(head));
    return heads.every((_, i) => ancestors(i + 1).includes(0)) &&
      (make !== coppice.projectiveTree || heads.every(isProjective)) &&
      (!singleRoot || heads.filter((head) => head === 0).length === 1);
  }
  const [size, width] = [length + 1, labels ?? 1];
  const arcOf = (choice) => labels ? [Math.floor(choice / labels), choice % labels] : choice;
  const candidates = sequences(length, size * width).map((choices) => choices.map(arcOf));
  const arcsOf = (tree) => labels ? tree : tree.map((head) => [head, 0]);
  return {
    shape: make({ length, singleRoot, labels }),
    values: candidates.filter((tree) => isTree(arcsOf(tree).map(([head]) => head))),
    candidates,
    partsOf: (tree) => ({
      arc: arcsOf(tree).map(([head, label], i) => (head * size + i + 1) * width + label),
    }),
    isPadding: (i) => Math.floor(i / width) % size === length || i >= length * size * width,
    hasGraph: make === coppice.projectiveTree,
  };
}

function edits(rows, columns) {
  const from = (i, j) =>
    i === rows && j === columns ? [[]] : [
      ...i < rows && j < columns
        ? from(i + 1, j + 1).map((rest) => [["substitute", i, j], ...rest])
        : [],
      ...i < rows ? from(i + 1, j).map((rest) => [["delete", i], ...rest]) : [],
      ...j < columns ? from(i, j + 1).map((rest) => [["insert", j], ...rest]) : [],
    ];
  const values = from(0, 0);
  const indices = (script, kind) =>
    script.filter(([name]) => name === kind).map(([, i, j]) =>
      j === undefined ? i : i * columns + j
    );
  return {
    shape: ownEdits({ rows, columns }),
    values,
    candidates: values.flatMap((script) => [script.slice(1), [...script, script[0]]]),
    partsOf: (script) =>
      Object.fromEntries(
        ["substitute", "delete", "insert"].map((kind) => [kind, indices(script, kind)]),
      ),
  };
}

function constituents(length, labels) {
  function over(first, last) {
    const below = first === last
      ? [[]]
      : range(last - first, first).flatMap((split) =>
        over(first, split).flatMap((left) =>
          over(split + 1, last).map((right) => [...left, ...right])
        )
      );
    return range(labels).flatMap((label) => below.map((rest) => [[first, last, label], ...rest]));
  }
  return {
    shape: coppice.binaryTree({ length, labels }),
    values: over(0, length - 1),
    partsOf: (spans) => ({ span: spans.map(([a, b, label]) => (a * length + b) * labels + label) }),
  };
}

function alignment(rows, columns) {
  function to(row, column) {
    if (row < 0 || column < 0) return [];
    if (row + column === 0) return [[[0, 0]]];
    return [...to(row - 1, column), ...to(row, column - 1), ...to(row - 1, column - 1)]
      .map((path) => [...path, [row, column]]);
  }
  return {
    shape: coppice.monotoneAlignment({ rows, columns }),
    values: to(rows - 1, columns - 1),
    partsOf: (path) => ({ cell: path.map(([row, column]) => row * columns + column) }),
  };
}

function spelling(frames, symbols, labels, blank = 0) {
  const collapse = (path) => path.filter((symbol, i) => symbol !== blank && symbol !== path[i - 1]);
  const candidates = sequences(frames, symbols);
  return {
    shape: coppice.ctc({ frames, symbols, labels, blank }),
    values: candidates.filter((path) => String(collapse(path)) === String(labels)),
    candidates,
    partsOf: (path) => ({ emission: path.map((symbol, frame) => frame * symbols + symbol) }),
  };
}

/** All the trees in which no nonterminal is more than `depth` deep. */
export function parses(text, sentence, depth) {
  const grammar = coppice.contextFreeGrammar(text);
  const { rules, nonterminals } = grammar;
  const words = sentence.split(" ").filter(Boolean);
  const partsByTree = new WeakMap();
  function fill([item, ...rest], start, end, room) {
    if (item === undefined) return start === end ? [[]] : [];
    if (typeof item !== "string") {
      if (start === end || words[start] !== item.word) return [];
      return fill(rest, start + 1, end, room).map((others) => [item.word, ...others]);
    }
    return range(end - start + 1, start).flatMap((split) =>
      fill(rest, split, end, room).flatMap((others) =>
        trees(item, start, split, room).map((tree) => [tree, ...others])
      )
    );
  }
  const trees = (symbol, start, end, room) =>
    rules.flatMap(({ head, body }, rule) =>
      head !== symbol || room === 0 ? [] : fill(body, start, end, room - 1).map((children) => {
        const tree = [head, ...children];
        const span = (start * (words.length + 1) + end) * nonterminals.length +
          nonterminals.indexOf(head);
        const below = children.flatMap((child) => partsByTree.get(child) ?? []);
        partsByTree.set(tree, [{ rule, span }, ...below]);
        return tree;
      })
    );
  return {
    shape: grammar.shape(sentence),
    values: trees(grammar.start, 0, words.length, depth),
    partsOf: (tree) => ({
      rule: partsByTree.get(tree).map(({ rule }) => rule),
      span: partsByTree.get(tree).map(({ span }) => span),
    }),
  };
}

/** All the paths of at most `most` arcs. */
export function paths(pairs, finals, most) {
  const from = (state, room) => [
    ...finals.includes(state) ? [[]] : [],
    ...pairs.flatMap(([source, to], arc) =>
      source === state && room > 0 ? from(to, room - 1).map((rest) => [arc, ...rest]) : []
    ),
  ];
  return {
    shape: coppice.automaton({
      start: 0,
      arcs: pairs.map(([from, to]) => ({ from, to })),
      finals: finals.map((state) => ({ state })),
    }),
    values: from(0, most),
    partsOf: (path) => ({ arc: path, final: [finals.indexOf(pairs[path.at(-1)]?.[1] ?? 0)] }),
  };
}

function ownForest() {
  const forest = new coppice.ForestBuilder().edge("N").edge("N")
    .edge("S", { tails: ["N", "N", "N"] }).edge("S").build();
  return {
    shape: coppice.forestShape(forest),
    values: [[3], ...sequences(3, 2).map((below) => [2, ...below])],
    partsOf: (edge) => ({ edge }),
  };
}

export const CASES = {
  "a chain": chain(4, 3, false),
  "a chain of five states": chain(3, 5, false),
  "a chain with transitions by position": chain(4, 3, true),
  "a chain of nine states with transitions by position": chain(3, 9, true),
  "a chain that is declared to have transitions by position": {
    ...chain(4, 2, true),
    shape: coppice.linearChain({ length: 4, states: 2, perPosition: true }),
  },
  "a chain of one position": chain(1, 3, false),
  "a chain of one position and no transitions": chain(1, 2, true),
  "a chain of one state": chain(3, 1, true),
  "a semi-Markov chain": semiMarkov(4, 2, 3),
  "a semi-Markov chain shorter than its segments": semiMarkov(2, 3, 4),
  ...Object.fromEntries(
    Object.entries({ dependency: coppice.projectiveTree, spanning: coppice.spanningTree })
      .flatMap(([kind, make]) => [
        [`${kind} trees`, dependencies(make, { length: 4 })],
        [`${kind} trees with several roots`, dependencies(make, { length: 4, singleRoot: false })],
        [`${kind} trees with labels`, dependencies(make, { length: 3, labels: 2 })],
        [`a ${kind} tree of one word`, dependencies(make, { length: 1 })],
      ]),
  ),
  "binary trees": constituents(3, 2),
  "binary trees of one label": constituents(5, 1),
  "a binary tree of one word": constituents(1, 3),
  "alignments": alignment(3, 4),
  "an alignment of one column": alignment(3, 1),
  "CTC": spelling(5, 4, [1, 2]),
  "CTC with a repeated label": spelling(6, 3, [2, 2, 1]),
  "CTC with the blank last": spelling(5, 3, [0, 1, 0], 2),
  "CTC with no frame to spare": spelling(5, 3, [2, 0, 0, 2], 1),
  "CTC of no labels": spelling(3, 2, []),
  "parses with empty, unary and long rules": parses(
    "S -> A B 'c' A | A C\n A -> 'a' A | 'a' | \n B -> A | 'a' \n C -> B 'c' 'a' | D \n D -> D",
    "a a c a",
    6,
  ),
  "a lattice": paths([[0, 1], [0, 1], [1, 2], [0, 2], [2, 3], [1, 4], [4, 4], [5, 0]], [2, 3], 5),
  "a forest": ownForest(),
  "a shape of one's own": edits(2, 3),
};
