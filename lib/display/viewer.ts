// Shows the things of earlier folders, so that none of them imports this one.
import { displayable, useViewer } from "../base/displayable.ts";
import { Combination } from "../combine/combination.ts";
import type { TrainingCorpus } from "../corpus/corpus.ts";
import { Distribution } from "../distribution/distribution.ts";
import { NamedMatrix } from "../distribution/named_matrix.ts";
import type { Derivation } from "../forest/derivation.ts";
import { Forest } from "../forest/forest.ts";
import { StructureDistribution } from "../structure/distribution.ts";
import { TranslationSystem } from "../system/system.ts";
import type { Tuned } from "../tune/tune.ts";
import { draw, type Drawable } from "./draw.ts";
import { describeSize } from "./excerpt.ts";
import { displayBundle } from "./figure.ts";
import { corpusSummary, systemSummary } from "./summary.ts";
import { type Table, tableBundle } from "./table.ts";

function inOneLine(thing: object): string {
  if (thing instanceof Forest) return `Forest(${describeSize(thing)})`;
  if (thing instanceof Distribution) return `Distribution(${describeSize(thing.forest)})`;
  if (thing instanceof StructureDistribution) {
    return `StructureDistribution(${thing.spec.kind}, log Z ${thing.logZ})`;
  }
  if (thing instanceof NamedMatrix) {
    return `NamedMatrix(${thing.names.length} × ${thing.names.length})`;
  }
  if (thing instanceof TranslationSystem) return `TranslationSystem(${thing.report.recipe})`;
  if (thing instanceof Combination) return `Combination(${JSON.stringify(thing.text)})`;
  if ("sourceLanguage" in thing) return `Corpus(${JSON.stringify((thing as TrainingCorpus).name)})`;
  const result = thing as Derivation | Tuned;
  return "edges" in result
    ? `Derivation(${JSON.stringify(result.text)}, score ${result.score})`
    : `Tuned(${result.objectiveName}, dev BLEU ${result.bleu})`;
}

/** For a thing that has a table of facts in place of a picture. */
function summaryOf(thing: object): Table | undefined {
  if (thing instanceof TranslationSystem) return systemSummary(thing);
  return "sourceLanguage" in thing ? corpusSummary(thing as TrainingCorpus) : undefined;
}

const CLASSES = [
  Forest,
  Distribution,
  StructureDistribution,
  NamedMatrix,
  TranslationSystem,
  Combination,
];

/** Lets objects draw themselves, in a notebook and under `console.log`. */
export function installViewer(): void {
  useViewer({
    async notebook(thing) {
      const summary = summaryOf(thing);
      return summary ? tableBundle(summary) : await displayBundle(draw(thing as Drawable));
    },
    terminal: (thing, inline) =>
      inline ? inOneLine(thing) : `${summaryOf(thing) ?? draw(thing as Drawable)}`,
  });
  for (const { prototype } of CLASSES) displayable(prototype);
}
