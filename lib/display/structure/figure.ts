import { distribution } from "../../distribution/distribution.ts";
import { Forest, type ForestArrays } from "../../forest/forest.ts";
import { MissingInferenceError } from "../../inference/inference.ts";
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

/** A shape of the user's own may know too little for more than log Z. */
function describe(
  p: StructureDistribution,
  viewOf: () => ShapeView,
): { view: ShapeView; notes: string[] } {
  const logZ = `log Z = ${brief(p.logZ, 4)}`;
  try {
    const view = viewOf();
    const best = `The best has probability ${brief(Math.exp(p.logProb(p.best().value)), 2)}.`;
    return {
      view,
      notes: [`${logZ}, entropy ${brief(p.entropy())} nats`, best, ...view.notes ?? []],
    };
  } catch (error) {
    if (!(error instanceof MissingInferenceError)) throw error;
    const view = { text: () => "", draw: () => ({ svg: "", width: 0, height: 0 }) };
    return { view, notes: [logZ, "A picture needs marginals and best in the shape's inference."] };
  }
}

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
  const { view, notes } = describe(p, () => viewer(p as never, request));
  return new Figure({
    text: () => [printable(title), view.text(), ...notes.map(printable)].filter(Boolean).join("\n"),
    svg: async () => card(await view.draw(), { title, legend: view.legend, notes }),
  });
}
