import { check } from "../base/check.ts";
import type { Optimized } from "../train/optimize.ts";
import type { Tuned } from "../tune/tune.ts";
import { card, type Drawing, stack } from "./card.ts";
import { drawCurves, plotCurves } from "./curves.ts";
import { listFeatures } from "./derivation.ts";
import { Figure } from "./figure.ts";
import { Table } from "./table.ts";
import { brief } from "./text.ts";

const PANEL_HEIGHT = 180;

function describeOutcome({ objectiveName, objective, bleu }: Tuned): string {
  const own = objective === bleu ? "" : `${objectiveName} ${brief(objective, 5)}, `;
  return `${own}dev BLEU ${bleu.toFixed(2)}`;
}

/** The objective and dev BLEU, round by round. */
export function tuningFigure(tuned: Tuned, title: string): Figure {
  const { rounds, objectiveName, weights } = tuned;
  const isWhole = rounds.every((round) => typeof round?.bleu === "number") &&
    typeof tuned.bleu === "number" && weights instanceof Object;
  check(isWhole, "the whole result of tune", tuned);
  const measures = [
    { name: objectiveName, values: rounds.map(({ objective }) => objective) },
    { name: "dev BLEU", values: rounds.map(({ bleu }) => bleu) },
  ].slice(rounds.every(({ objective, bleu }) => objective === bleu) ? 1 : 0);
  const kept = rounds.findIndex(({ objective }) => objective === tuned.objective) + 1;
  const notes = [
    `Kept round ${kept}: ${describeOutcome(tuned)}. Its weights:`,
    ...listFeatures(weights),
  ];

  function text(): string {
    const columns = ["round", ...measures.map(({ name }) => name)]
      .map((heading) => ({ heading, align: "right" as const }));
    const rows = rounds.map((_, i) => [
      String(i + 1),
      ...measures.map(({ values }) => values[i].toFixed(4)),
    ]);
    return new Table({ title, columns, rows, notes }).toString();
  }

  function drawPanel({ name, values }: typeof measures[number]): Promise<Drawing> {
    const series = [{ name, points: values.map((value, i) => [i + 1, value] as const) }];
    return drawCurves({ title, xLabel: "round", yLabel: name, series }, PANEL_HEIGHT);
  }

  return new Figure({
    text,
    svg: async () => card(stack(await Promise.all(measures.map(drawPanel))), { title, notes }),
  });
}

/** The objective, step by step. */
export function descentFigure({ trace }: Optimized, title: string): Figure {
  const series = [{ name: "", points: trace.map((value, step) => [step, value] as const) }];
  return plotCurves({ title, xLabel: "step", yLabel: "objective", series });
}
