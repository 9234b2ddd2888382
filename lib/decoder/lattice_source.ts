// A lattice as the source of a translation (Dyer, Muresan and Resnik 2008).
import type { Features } from "../forest/forest.ts";
import type { Arc, Lattice } from "../forest/lattice.ts";
import type { Weights } from "../forest/weights.ts";
import { PENALTY_PER_WORD } from "./rule_cache.ts";
import type { Source, SourceStep } from "./source.ts";

/** `WordPenalty` for the words of the path that is translated, if the weights name it. */
export const SOURCE_WORD_PENALTY = "SourceWordPenalty";

/** Rules are extracted for stretches this long, if there are few enough of them for each arc. */
const LONGEST_STRETCH = 10;
const STRETCHES_FOR_AN_ARC = 16;

export function scoreOf(features: Features, weights: Weights): number {
  let score = 0;
  for (const name in features) {
    if (Object.hasOwn(weights, name)) score += weights[name] * features[name];
  }
  return score;
}

export function featureSum(first: Features, second: Features): Features {
  const sums = new Map(Object.entries(first));
  for (const name in second) sums.set(name, (sums.get(name) ?? 0) + second[name]);
  return Object.fromEntries(sums);
}

export function latticeFeatures({ arcs }: Lattice): string[] {
  return [...new Set(arcs.flatMap(({ features }) => Object.keys(features))), SOURCE_WORD_PENALTY];
}

/** For each state, the best way to it with no words, from each state that has one. */
function silencesInto({ end, arcs }: Lattice, weights: Weights): Map<number, Features>[] {
  const silences = Array.from({ length: end + 1 }, (_, state) => new Map([[state, {}]]));
  for (const { from, to, word, features } of arcs) {
    if (word !== "") continue;
    for (const [origin, before] of silences[from]) {
      const [known, found] = [silences[to].get(origin), featureSum(before, features)];
      if (known && scoreOf(known, weights) >= scoreOf(found, weights)) continue;
      silences[to].set(origin, found);
    }
  }
  return silences;
}

function widthsInto(stepsInto: readonly (readonly SourceStep[])[]): Float32Array[] {
  const widths: Float32Array[] = [];
  stepsInto.forEach((steps, end) => {
    const row = widths[end] = new Float32Array(end + 1).fill(Infinity, 0, end);
    for (const { from } of steps) {
      for (let start = 0; start <= from; start++) {
        row[start] = Math.min(row[start], widths[from][start] + 1);
      }
    }
  });
  return widths;
}

/** Arcs with no word become part of the word after them, or at the end, of the word before. */
export function latticeSource(lattice: Lattice, weights: Weights): Source {
  const { end, arcs } = lattice;
  const silences = silencesInto(lattice, weights);
  const countsWords = Object.hasOwn(weights, SOURCE_WORD_PENALTY);
  const ofWord: Features = countsWords ? { [SOURCE_WORD_PENALTY]: PENALTY_PER_WORD } : {};
  const stepsInto = silences.map((): SourceStep[] => []);
  for (const arc of arcs.filter(({ word }) => word !== "")) {
    const { to, word } = arc;
    const after = to < end && silences[end].get(to);
    for (const [from, before] of silences[arc.from]) {
      const features = [before, arc.features, ofWord].reduce(featureSum);
      stepsInto[to].push({ from, word, features });
      if (after) stepsInto[end].push({ from, word, features: featureSum(features, after) });
    }
  }
  const widths = widthsInto(stepsInto);
  return {
    length: end,
    stepsInto,
    silence: silences[end].get(0),
    featureNames: latticeFeatures(lattice).slice(0, countsWords ? undefined : -1),
    width: (start, end) => widths[end][start],
  };
}

/** The words of the path whose arcs score best. */
export function bestPath({ end, arcs }: Lattice, weights: Weights): string[] {
  const scores = new Float64Array(end + 1);
  const lastArcs: Arc[] = [];
  for (const arc of arcs) {
    const score = scores[arc.from] + scoreOf(arc.features, weights);
    if (lastArcs[arc.to] !== undefined && score <= scores[arc.to]) continue;
    scores[arc.to] = score;
    lastArcs[arc.to] = arc;
  }
  const words: string[] = [];
  for (let arc = lastArcs[end]; arc !== undefined; arc = lastArcs[arc.from]) words.push(arc.word);
  return words.reverse().filter((word) => word !== "");
}

/** Stretches of the paths, as long as their number allows, to extract rules for. */
export function stretchesOf({ end, arcs }: Lattice): string[] {
  let ending = Array.from({ length: end + 1 }, () => new Set([""]));
  for (let length = 1; length <= LONGEST_STRETCH; length++) {
    const longer = ending.map((_, state) => new Set(state === 0 ? [""] : []));
    let room = STRETCHES_FOR_AN_ARC * arcs.length;
    for (const { from, to, word } of arcs) {
      for (const before of word === "" ? longer[from] : ending[from]) {
        longer[to].add(word === "" ? before : `${before} ${word}`);
        if (--room < 0 && length > 1) return ending.flatMap((stretches) => [...stretches]);
      }
    }
    ending = longer;
  }
  return ending.flatMap((stretches) => [...stretches]);
}
