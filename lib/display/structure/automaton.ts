// An automaton: its states, and its arcs with their expected numbers of uses.
import { type AutomatonSpec, numberStates } from "../../structure/automaton.ts";
import { shadingLegend } from "../card.ts";
import { type Box, drawDiagram, type MarkedLink, sized } from "../diagram.ts";
import { Table } from "../table.ts";
import { counted, shorten } from "../text.ts";
import { chance, type ShapeViewer } from "./view.ts";

const LONGEST_NAME = 24;

export const automatonView: ShapeViewer<readonly number[]> = (p, { maxEdges }) => {
  const spec = p.spec as unknown as AutomatonSpec;
  const { states, from, to, finals } = numberStates(spec);
  const { arc: uses, final: endings } = p.marginals();
  const best = new Set(p.best().value);
  const shown = [...new Set([...best, ...[...uses.keys()].sort((a, b) => uses[b] - uses[a])])]
    .slice(0, maxEdges).sort((a, b) => a - b);
  const nameOf = (state: number): string => shorten(states[state], LONGEST_NAME);
  const labelOf = (arc: number): string => shorten(spec.arcs[arc].label || "ε", LONGEST_NAME);

  function stateBox(state: number): Box {
    const final = finals.indexOf(state);
    const roles = [
      ...state === 0 ? ["start"] : [],
      ...final < 0 ? [] : [`end ${chance(endings[final])}`],
    ];
    const isBest = state === 0 || shown.some((arc) => best.has(arc) && to[arc] === state);
    return sized({ isNode: true, isBest, text: nameOf(state), detail: roles.join(", ") });
  }

  const reached = [...new Set([0, ...shown.flatMap((arc) => [from[arc], to[arc]])])];
  const boxes = reached.map(stateBox);
  const links = shown.flatMap((arc): MarkedLink[] => {
    const [isBest, posterior] = [best.has(arc), uses[arc]];
    const box = boxes.length;
    boxes.push(
      sized({ isNode: false, isBest, posterior, text: labelOf(arc), detail: chance(posterior) }),
    );
    return [
      { from: reached.indexOf(from[arc]), to: box, isBest, mark: "" },
      { from: box, to: reached.indexOf(to[arc]), isBest, mark: "", hasArrow: true },
    ];
  });
  const columns = ["arc", "from", "to", "label", "uses", "best"].map((heading) => ({ heading }));
  const rows = shown.map((arc) => [
    String(arc),
    nameOf(from[arc]),
    nameOf(to[arc]),
    labelOf(arc),
    chance(uses[arc]),
    best.has(arc) ? "*" : "",
  ]);
  const cut = `Cut down to ${shown.length} of ${counted(uses.length, "arc")}: ` +
    "the best path first, then the likeliest. Raise maxEdges for more.";
  return {
    legend: shadingLegend("best path", "expected uses"),
    notes: shown.length < uses.length ? [cut] : [],
    text: () => new Table({ columns, rows }).toString(),
    draw: () => drawDiagram(boxes, links),
  };
};
