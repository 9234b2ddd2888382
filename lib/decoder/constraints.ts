// What a user requires of one sentence's translation. Rules that would break a requirement are taken
// out of the chart before the search, so that every derivation of the forest meets them all.
import { sourceSide, type Span } from "../forest/forest.ts";
import { linkedPlaces } from "../forest/rule_table.ts";
import { BUNDLE_FIELDS, type Chart } from "./chart.ts";
import type { RuleCache } from "./rule_cache.ts";

const { HEAD, FIRST_RULE, END_RULE, FIRST_TAIL, ARITY, BUNDLE } = BUNDLE_FIELDS;

/** Positions are those of source words, from 0. */
export interface SentenceConstraints {
  /** The words that a position must be linked to, side by side and to no others. */
  readonly forced: ReadonlyMap<number, readonly string[]>;
  /** Positions whose translations stay in this order. */
  readonly ordered: readonly number[];
  /** Pairs of positions, such as tags, that no word may cross. They may lie outside the sentence. */
  readonly zones: readonly (readonly [open: number, close: number])[];
}

const holds = ({ start, end }: Span, position: number): boolean =>
  start <= position && position < end;

/** Whether the translations of two separate spans may change places. */
function maySwap(first: Span, second: Span, { ordered, zones }: SentenceConstraints): boolean {
  const isOrdered = (span: Span): boolean => ordered.some((position) => holds(span, position));
  if (isOrdered(first) && isOrdered(second)) return false;
  return zones.every(([open, close]) => {
    const isCut = (span: Span): boolean => holds(span, open) !== holds(span, close);
    const isInside = ({ start, end }: Span): boolean => open < start && end <= close;
    return !isCut(first) && !isCut(second) && isInside(first) === isInside(second);
  });
}

class RuleJudge {
  constructor(readonly cache: RuleCache, readonly constraints: SentenceConstraints) {}

  /** `places` is the rule's source side: positions, and `~k` for tail k. */
  allows(rule: number, places: readonly number[], tails: readonly Span[]): boolean {
    const id = this.cache.inTable(rule);
    const table = this.cache.table.view();
    const target = table.symbols.subarray(table.firstSymbol[id], table.firstSymbol[id + 1]);
    const links = linkedPlaces(table, id, places);
    const parts = places.map((place, i) =>
      place < 0 ? { span: tails[~place], targets: [target.indexOf(place)] } : {
        span: { start: place, end: place + 1 },
        targets: links.filter(([from]) => from === i).map(([, to]) => to).sort((a, b) => a - b),
      }
    );
    return parts.every(({ span, targets }, i) => {
      const isShared = links.some(([from, to]) => from !== i && targets.includes(to));
      const words = this.constraints.forced.get(places[i]);
      if (words && (isShared || !this.#spells(words, targets, target))) return false;
      return parts.slice(i + 1).every((later) =>
        !later.targets.some((to) => to <= targets.at(-1)!) ||
        maySwap(span, later.span, this.constraints)
      );
    });
  }

  #spells(words: readonly string[], places: readonly number[], target: Int32Array): boolean {
    return places.length === words.length &&
      places.every((place, i) =>
        place === places[0] + i && this.cache.words.words[target[place]] === words[i]
      );
  }
}

/** Keeps the rules that meet the constraints, and marks the cells that still have a derivation. */
export function constrain(
  chart: Chart,
  cache: RuleCache,
  constraints: SentenceConstraints,
): Uint8Array {
  const { forced, ordered, zones } = constraints;
  const judge = new RuleJudge(cache, constraints);
  const watched = [...forced.keys(), ...ordered, ...zones.flat()];
  const bundles = chart.bundles.view().slice();
  const stages = chart.firstBundle.view().slice();
  const isDerived = new Uint8Array(chart.cellCount);

  function keep(record: number, firstRule: number, endRule: number): void {
    const copy = chart.bundles.extend(BUNDLE);
    chart.bundles.data.set(bundles.subarray(record, record + BUNDLE), copy);
    chart.bundles.data[copy + FIRST_RULE] = firstRule;
    chart.bundles.data[copy + END_RULE] = endRule;
    isDerived[bundles[record + HEAD]] = 1;
  }

  function filter(record: number): void {
    const firstTail = bundles[record + FIRST_TAIL];
    const tails = chart.tails.data.subarray(firstTail, firstTail + bundles[record + ARITY]);
    if (!tails.every((cell) => isDerived[cell])) return;
    const span = chart.spanOf(bundles[record + HEAD]);
    const [first, end] = [bundles[record + FIRST_RULE], bundles[record + END_RULE]];
    if (!watched.some((position) => holds(span, position))) return keep(record, first, end);
    const gaps = Array.from(tails, (cell) => chart.spanOf(cell));
    const places = sourceSide(span, gaps);
    const { bundleCount } = chart;
    for (let rule = first, runStart = first; rule <= end; rule++) {
      if (rule < end && judge.allows(rule, places, gaps)) continue;
      if (rule > runStart) keep(record, runStart, rule);
      runStart = rule + 1;
    }
    const words = places.length === 1 ? forced.get(places[0]) : undefined;
    if (words === undefined || chart.bundleCount > bundleCount) return;
    const rule = cache.addTranslation(words);
    keep(record, rule.start, rule.end);
  }

  chart.bundles.length = 0;
  chart.firstBundle.length = 1;
  for (let stage = 0; stage + 1 < stages.length; stage++) {
    for (let bundle = stages[stage]; bundle < stages[stage + 1]; bundle++) filter(bundle * BUNDLE);
    chart.endStage();
  }
  return isDerived;
}
