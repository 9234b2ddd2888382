// The verdicts on what the papers claim.
import { Table } from "../lib/display/table.ts";
import {
  type DifferenceInterval,
  formatInterval,
  intervalOf,
  less,
  verdictOf,
} from "../lib/metric/interval.ts";
import type { Measure } from "./measures.ts";

/** A paper says that some figure is higher for one scheme than for another. */
export type Claim = readonly [claim: string, figure: string, higher: string, lower: string];

/** A figure that claims name. */
export interface Evidence {
  readonly measure: Measure;
  /** Whether it is in points of BLEU, so that a small difference is a tie. */
  readonly isBleu?: boolean;
  /** Whether it varies only from one tuning to the next, so that one tuning gives no interval. */
  readonly needsRepeats?: boolean;
  /** The paper's own figure for a scheme, if it gives one. */
  readonly paper?: (scheme: string) => number | undefined;
}

/** In points of BLEU. */
const TIE = 0.25;

function signed(figure: number, digits: number): string {
  return `${figure < 0 ? "−" : "+"}${Math.abs(figure).toFixed(digits)}`;
}

function verdictOn(interval: DifferenceInterval, { isBleu }: Evidence): string {
  return isBleu && interval.low >= -TIE && interval.high <= TIE ? "a tie" : verdictOf(interval);
}

function judge([claim, figure, higher, lower]: Claim, evidence: Evidence): string[] {
  const differences = less(evidence.measure(higher), evidence.measure(lower));
  const interval = intervalOf(differences);
  if (differences.length === 1 && evidence.needsRepeats) {
    return [claim, figure, signed(interval.difference, 2), "needs more dev sets", "", ""];
  }
  const reported = (evidence.paper?.(higher) ?? NaN) - (evidence.paper?.(lower) ?? NaN);
  const isWithin = interval.low <= reported && reported <= interval.high;
  const paper = Number.isNaN(reported) ? ["", ""] : [signed(reported, 1), isWithin ? "yes" : "no"];
  return [claim, figure, formatInterval(interval), verdictOn(interval, evidence), ...paper];
}

export function claimsTable(
  title: string,
  claims: readonly Claim[],
  figures: Readonly<Record<string, Evidence>>,
): Table {
  const rows = claims.map((claim) => judge(claim, figures[claim[1]]));
  const headings = ["Claim", "Figure", "Difference", "Verdict"];
  if (rows.some((row) => row.at(-1) !== "")) headings.push("Paper", "In the interval");
  return new Table({
    title,
    columns: headings.map((heading) => ({ heading })),
    rows: rows.map((row) => row.slice(0, headings.length)),
    notes: [
      `An interval within ±${TIE} BLEU is a tie. Otherwise a claim holds if its whole interval is ` +
      "above 0, and does not hold if it is all below.",
    ],
  });
}
