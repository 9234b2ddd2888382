// Generated forests, and the brute force that every algorithm is checked against.
import { ForestBuilder } from "../../lib/forest/builder.ts";
import { fc } from "./property.js";

export const FEATURES = ["f", "g", "h"];
const WORDS = ["a", "b", "c"];
const MOST_DERIVATIONS = 300;
const MOST_EDGES_IN_A_DERIVATION = 25;

const quarters = (limit) => fc.integer({ min: -4 * limit, max: 4 * limit }).map((n) => n / 4);
const words = fc.array(fc.constantFrom(...WORDS), { maxLength: 2 });

const edgeSeed = (extreme) =>
  fc.record({
    tailPicks: fc.array(fc.nat(2), { maxLength: 3 }),
    rotation: fc.nat(2),
    gaps: fc.array(words, { minLength: 4, maxLength: 4 }),
    features: fc.record({
      f: quarters(2),
      g: quarters(1),
      h: fc.constantFrom(1, 2),
      ...(extreme
        ? { huge: fc.constantFrom(0, 0, 1e5, -1e5), zero: fc.constantFrom(0, 0, 0, -Infinity) }
        : {}),
    }, { requiredKeys: ["f"] }),
  });

/** Turns seeds into edges, dropping tails that would make the forest too large to enumerate. */
function edgesFrom(seeds) {
  const counts = [];
  const sizes = [];
  return seeds.flatMap((nodeSeeds, head) => {
    counts[head] = sizes[head] = 0;
    return nodeSeeds.map(({ tailPicks, rotation, gaps, features }) => {
      const tails = head === 0 ? [] : tailPicks.map((pick) => Math.max(0, head - 1 - pick));
      const count = () => tails.reduce((product, tail) => product * counts[tail], 1);
      const size = () => tails.reduce((sum, tail) => sum + sizes[tail], 1);
      while (
        tails.length > 0 &&
        (counts[head] + count() > MOST_DERIVATIONS || size() > MOST_EDGES_IN_A_DERIVATION)
      ) tails.pop();
      counts[head] += count();
      sizes[head] = Math.max(sizes[head], size());
      const placed = tails.flatMap((_, k) => [(k + rotation) % tails.length, ...gaps[k + 1]]);
      return { head, tails, target: [...gaps[0], ...placed], features: { ...features } };
    });
  });
}

/** Lists of edges with arity 0 to 3, often with one node twice among the tails. */
export function edgeLists({ extreme = false } = {}) {
  const node = fc.array(edgeSeed(extreme), { minLength: 1, maxLength: 3 });
  return fc.array(node, { minLength: 1, maxLength: 6 }).map(edgesFrom);
}

export function forestOf(edges) {
  const builder = new ForestBuilder();
  for (const { head, ...spec } of edges) builder.edge(head, spec);
  return builder.build();
}

export const weightSets = fc.record({ f: quarters(1), g: quarters(1), h: quarters(1) })
  .map((weights) => ({ ...weights }));

/**
 * `{ forest, weights }`. With `extreme`, edges also score ±10⁵ or have weight zero, but some
 * derivation has a weight above zero.
 */
export function weightedForests({ extreme = false } = {}) {
  return fc.record({ edges: edgeLists({ extreme }), weights: weightSets })
    .map(({ edges, weights }) => ({
      forest: forestOf(edges),
      weights: extreme ? { ...weights, huge: 1, zero: 1 } : weights,
    }))
    .filter(({ forest, weights }) =>
      !extreme || enumerate(forest).some(({ features }) => dot(features, weights) > -Infinity)
    );
}

export const sentences = fc.array(fc.constantFrom(...WORDS), { minLength: 1, maxLength: 9 })
  .map((list) => list.join(" "));

export function dot(features, weights) {
  return Object.entries(features)
    .reduce((sum, [name, value]) => weights[name] ? sum + weights[name] * value : sum, 0);
}

/** Every derivation of a node, as `{ edges, words, features }`, with the edges in prefix order. */
export function enumerate(forest, node = forest.root) {
  return forest.edgesInto(node).flatMap((edge) => {
    const choices = forest.tails(edge).reduce(
      (partial, tail) => {
        const options = enumerate(forest, tail);
        return partial.flatMap((chosen) => options.map((option) => [...chosen, option]));
      },
      [[]],
    );
    return choices.map((children) => {
      const features = { ...forest.features(edge) };
      for (const [name, value] of children.flatMap((child) => Object.entries(child.features))) {
        features[name] = (features[name] ?? 0) + value;
      }
      return {
        edges: [edge, ...children.flatMap((child) => child.edges)],
        words: forest.target(edge)
          .flatMap((item) => typeof item === "number" ? children[item].words : [item]),
        features,
      };
    });
  });
}

/** The derivations of weight above zero, each with its `score` and `probability`, and log Z. */
export function enumerateDistribution(forest, weights) {
  const scored = enumerate(forest)
    .map((derivation) => ({ ...derivation, score: dot(derivation.features, weights) }))
    .filter(({ score }) => score > -Infinity);
  const top = scored.reduce((best, { score }) => Math.max(best, score), -Infinity);
  const total = scored.reduce((sum, { score }) => sum + Math.exp(score - top), 0);
  const derivations = scored.map((derivation) => ({
    ...derivation,
    probability: Math.exp(derivation.score - top) / total,
  }));
  const expect = (quantity) =>
    derivations.reduce((sum, d) => d.probability > 0 ? sum + d.probability * quantity(d) : sum, 0);
  return { derivations, logZ: top + Math.log(total), expect };
}

/** The counts of the n-grams of one order, keyed by their text. */
export function countNgrams(words, order) {
  const counts = new Map();
  for (let start = 0; start + order <= words.length; start++) {
    const ngram = words.slice(start, start + order).join(" ");
    counts.set(ngram, (counts.get(ngram) ?? 0) + 1);
  }
  return counts;
}

/** The gradient of `valueAt` in the named weights, by central differences. */
export async function finiteDifferences(valueAt, weights, names = Object.keys(weights)) {
  const step = 1e-6;
  const gradient = {};
  for (const name of names) {
    const at = (offset) => valueAt({ ...weights, [name]: (weights[name] ?? 0) + offset });
    gradient[name] = (await at(step) - await at(-step)) / (2 * step);
  }
  return gradient;
}
