import { joined, moved } from "../../base/vector.ts";
import { scoreRows } from "../../forest/scores.ts";
import type { Metric } from "../../metric/metric.ts";
import { bestStep } from "../mert/forest_line_search.ts";
import type { Step } from "../mert/line_search.ts";
import type { ScoredList } from "../scored_lists.ts";

/** The share of the way between two vectors of weights at which the lists' best score highest. */
export function bestOnSegment(
  lists: readonly ScoredList[],
  [from, to]: readonly [Float64Array, Float64Array],
  metric: Metric,
): Step {
  const direction = moved(to, -1, from);
  const middle = moved(from, 1 / 2, direction);
  const contenders = lists.flatMap((list) => {
    const [own, rises] = [new Float64Array(list.keys.length), new Float64Array(list.keys.length)];
    scoreRows(list, middle, own);
    scoreRows(list, direction, rises);
    // An infinite feature has no line.
    const rows = [...own.keys()].filter((row) => Number.isFinite(own[row] + rises[row]));
    if (rows.length === 0) return [];
    const { width } = metric;
    return {
      counts: [rows.length],
      intercepts: rows.map((row) => own[row]),
      slopes: rows.map((row) => rises[row]),
      statistics: joined(
        Float64Array,
        rows.map((row) => list.statistics.subarray(row * width, (row + 1) * width)),
      ),
    };
  });
  const { length, merit } = bestStep(contenders, 1 / 2, metric);
  return { length: 1 / 2 + length, merit };
}
