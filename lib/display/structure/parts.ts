// A shape of the user's own: each array of marginals as a grid, with the best structure outlined.
import { BEST_COLOR, type Drawing, shade, shadingLegend } from "../card.ts";
import { drawGrid } from "../grid.ts";
import { Table } from "../table.ts";
import { chance, type ShapeViewer } from "./view.ts";

const MOST_SHOWN = 40;
const LEAST_WRITTEN = 0.005;

export const partsView: ShapeViewer<unknown> = (p, { words, labels }) => {
  const [marginals, best] = [p.marginals(), p.bestParts()];
  /** An axis takes the first list of names that has its size. */
  const namesFor = (size: number, lists: (readonly string[] | undefined)[]): string[] =>
    Array.from(
      { length: Math.min(size, MOST_SHOWN) },
      (_, i) => lists.find((names) => names?.length === size)?.[i] ?? String(i),
    );
  const grids = Object.entries(p.dimensions).filter(([name]) => marginals[name].length > 0)
    .map(([name, axes]) => {
      const width = axes.at(-1) ?? 1;
      const height = marginals[name].length / width;
      const rows = axes.length > 1 ? namesFor(height, [words, labels]) : [""];
      // Nothing says which list a lone axis counts, if both have its size.
      const isUnclear = axes.length < 2 && words?.length === labels?.length;
      const columns = namesFor(width, isUnclear ? [] : [labels, words]);
      const cells = rows.flatMap((_, row) =>
        columns.map((_, column) => {
          const part = row * width + column;
          return { row, column, marginal: marginals[name][part], isBest: best[name][part] > 0 };
        })
      );
      return { name, rows, columns, cells, isCut: cells.length < marginals[name].length };
    });

  async function draw(): Promise<Drawing> {
    const whole = { svg: "", width: 0, height: 0 };
    for (const { name, rows, columns, cells } of grids) {
      const drawn = cells.map(({ row, column, marginal, isBest }) => ({
        row,
        column,
        color: shade(Math.min(1, marginal)),
        text: marginal < LEAST_WRITTEN ? "" : chance(marginal),
        outline: isBest ? BEST_COLOR : undefined,
      }));
      const { svg, width, height } = await drawGrid(drawn, {
        x: { label: name, names: columns, step: 38 },
        y: { label: "", names: rows, step: 24 },
      });
      whole.svg += `<g transform="translate(0 ${whole.height})">${svg}</g>`;
      whole.width = Math.max(whole.width, width);
      whole.height += height + 8;
    }
    return whole;
  }

  function text(): string {
    const rows = grids.flatMap(({ name, rows, columns, cells }) =>
      cells.filter(({ isBest }) => isBest).map(({ row, column, marginal }) => [
        name,
        `${rows[row]} ${columns[column]}`.trim(),
        chance(marginal),
      ])
    );
    const columns = ["best parts", "at", "marginal"].map((heading) => ({ heading }));
    return new Table({ columns, rows }).toString();
  }

  const cut = `Cut down to the first ${MOST_SHOWN} rows and columns of each array.`;
  const notes = grids.some(({ isCut }) => isCut) ? [cut] : [];
  return { legend: shadingLegend("best", "marginal"), notes, text, draw };
};
