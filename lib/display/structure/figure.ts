import { distribution } from "../../distribution/distribution.ts";
import { Forest, type ForestArrays } from "../../forest/forest.ts";
import type { StructureDistribution } from "../../structure/distribution.ts";
import { Shape } from "../../structure/shape.ts";
import { card } from "../card.ts";
import { excerptOf } from "../excerpt.ts";
import { Figure } from "../figure.ts";
import { forestFigure } from "../forest.ts";
import { brief, printable } from "../text.ts";
import { dependencyView } from "./arcs.ts";
import { automatonView } from "./automaton.ts";
import { alignmentView, segmentView, sequenceView } from "./grids.ts";
import { partsView } from "./parts.ts";
import { binaryTreeView, parseView } from "./trees.ts";
import type { ShapeView, ViewRequest } from "./view.ts";

/** By a shape's kind: a title, and the viewer for that kind's values. */
const KINDS: Readonly<Record<string, [string, (p: never, request: ViewRequest) => ShapeView]>> = {
  linearChain: ["Linear chain", sequenceView(["position", "state"])],
  semiMarkovChain: ["Semi-Markov chain", segmentView],
  projectiveTree: ["Dependency trees", dependencyView],
  spanningTree: ["Non-projective dependency trees", dependencyView],
  binaryTree: ["Binary trees", binaryTreeView],
  monotoneAlignment: ["Monotone alignments", alignmentView],
  ctc: ["CTC paths", sequenceView(["frame", "symbol"])],
  contextFreeGrammar: ["Parses", parseView],
  automaton: ["Paths through an automaton", automatonView],
};

export function structureFigure(
  thing: Shape | StructureDistribution,
  request: ViewRequest,
): Figure {
  const p = thing instanceof Shape ? thing.plainDistribution() : thing;
  const isBuiltIn = !("definition" in p.spec);
  if (isBuiltIn && p.spec.kind === "forestShape") {
    const weighted = distribution(new Forest(p.spec.arrays as ForestArrays), p.scores().edge);
    const excerpt = excerptOf(weighted.forest, { weighted, maxEdges: request.maxEdges });
    return forestFigure(excerpt, request.title ?? "Distribution over derivations");
  }
  const [name, viewer] = isBuiltIn ? KINDS[p.spec.kind] : [p.spec.kind, partsView];
  const { title = name } = request;
  const view = viewer(p as never, request);
  const notes = [
    `log Z = ${brief(p.logZ, 4)}, entropy ${brief(p.entropy())} nats`,
    `The best has probability ${brief(Math.exp(p.best().score - p.logZ), 2)}.`,
    ...view.notes ?? [],
  ];
  return new Figure({
    text: () => [printable(title), view.text(), ...notes.map(printable)].join("\n"),
    svg: async () => card(await view.draw(), { title, legend: view.legend, notes }),
  });
}
