// Structures that are a path through a grid: chains, CTC and alignments.
import type { AlignedCell, Segment } from "../../structure/mod.ts";
import { BEST_COLOR, shade, shadingLegend } from "../card.ts";
import { drawGrid } from "../grid.ts";
import { Table } from "../table.ts";
import { counted, shorten } from "../text.ts";
import { chance, namesOf, type ShapeView, type ShapeViewer, type ViewRequest } from "./view.ts";

const MOST_STEPS = 40;
const MOST_CHOICES = 40;
/** A choice that is never best, and nowhere this likely, is left out of a crowded picture. */
const LEAST_SHOWN = 0.005;
const FEW_CHOICES = 8;

interface Path {
  /** What the two axes count: steps, and the choices at each. */
  readonly axes: readonly [step: string, choice: string];
  readonly steps: number;
  /** For each step and choice. */
  readonly marginals: Float64Array;
  /** The best structure's choices at each step. */
  readonly best: readonly (readonly number[])[];
  readonly notes?: readonly string[];
  /** By default they go right. */
  readonly stepsGoDown?: boolean;
}

function pathView(path: Path, request: ViewRequest): ShapeView {
  const { axes, steps, marginals, best, notes = [], stepsGoDown = false } = path;
  const width = marginals.length / steps;
  const words = namesOf(request, "words", steps).slice(0, MOST_STEPS);
  const labels = namesOf(request, "labels", width);
  const at = (step: number, choice: number): number => marginals[step * width + choice];
  const claims = labels.map((_, choice) =>
    Math.max(...words.map((_, step) => at(step, choice) + Number(best[step].includes(choice))))
  );
  const shown = [...labels.keys()].filter((i) => width <= FEW_CHOICES || claims[i] >= LEAST_SHOWN)
    .sort((a, b) => claims[b] - claims[a]).slice(0, MOST_CHOICES).sort((a, b) => a - b);
  const cuts = [
    ...words.length < steps ? [`the first ${words.length} of ${counted(steps, axes[0])}`] : [],
    ...shown.length < width ? [`the likeliest ${shown.length} of ${counted(width, axes[1])}`] : [],
  ];

  function text(): string {
    const rows = words.map((word, step) => {
      const list = (choices: readonly number[]): string =>
        choices.map((choice) => `${labels[choice]} (${chance(at(step, choice))})`).join(", ");
      const rivals = shown.filter((i) => !best[step].includes(i) && at(step, i) >= LEAST_SHOWN)
        .sort((a, b) => at(step, b) - at(step, a));
      return [word, shorten(list(best[step]), 60), list(rivals.slice(0, 3))];
    });
    const columns = [axes[0], `best ${axes[1]}`, "others"].map((heading) => ({ heading }));
    return new Table({ columns, rows }).toString();
  }

  const cells = words.flatMap((_, step) =>
    shown.map((choice, place) => ({
      row: stepsGoDown ? step : place,
      column: stepsGoDown ? place : step,
      color: shade(at(step, choice)),
      text: at(step, choice) < LEAST_SHOWN ? "" : chance(at(step, choice)),
      outline: best[step].includes(choice) ? BEST_COLOR : undefined,
    }))
  );
  const along = { label: axes[0], names: words };
  const across = { label: axes[1], names: shown.map((choice) => labels[choice]) };
  const [x, y] = stepsGoDown ? [across, along] : [along, across];
  return {
    legend: shadingLegend("best", "marginal"),
    notes: [...notes, ...cuts.length > 0 ? [`Cut down to ${cuts.join(", and ")}.`] : []],
    text,
    draw: () => drawGrid(cells, { x: { ...x, step: 38 }, y: { ...y, step: 24 } }),
  };
}

export function sequenceView(axes: Path["axes"]): ShapeViewer<readonly number[]> {
  return (p, request) => {
    const best = p.best().value.map((choice) => [choice]);
    return pathView({ axes, steps: best.length, marginals: p.marginals().emission, best }, request);
  };
}

/** A cell is the chance that some segment in that state covers that position. */
export const segmentView: ShapeViewer<readonly Segment[]> = (p, request) => {
  const [steps, sizes, states] = p.dimensions.segment;
  const marginals = new Float64Array(steps * states);
  p.marginals().segment.forEach((marginal, part) => {
    const start = Math.floor(part / (sizes * states));
    const last = Math.min(steps - 1, start + Math.floor(part / states) % sizes);
    for (let step = start; step <= last; step++) {
      marginals[step * states + part % states] += marginal;
    }
  });
  const segments = p.best().value;
  const best = segments.flatMap(([start, end, state]) => new Array(end - start).fill([state]));
  const words = namesOf(request, "words", steps);
  const cut = segments.map(([start, end]) => `[${words.slice(start, end).join(" ")}]`).join(" ");
  const notes = [`Its segments: ${shorten(cut, 100)}`];
  return pathView({ axes: ["position", "state"], steps, marginals, best, notes }, request);
};

export const alignmentView: ShapeViewer<readonly AlignedCell[]> = (p, request) => {
  const [steps] = p.dimensions.cell;
  const best = Array.from({ length: steps }, (): number[] => []);
  for (const [row, column] of p.best().value) best[row].push(column);
  const marginals = p.marginals().cell;
  return pathView({ axes: ["row", "column"], steps, marginals, best, stepsGoDown: true }, request);
};
