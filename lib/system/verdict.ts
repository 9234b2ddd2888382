// Dev flatters whatever was fitted to it, and training text may be from another domain. So the
// recipes are fitted to one half of dev, and compared on the other.
import type { RunOptions } from "../base/run.ts";
import { corpusBleu } from "../metric/bleu.ts";
import { bleuDifference } from "../metric/interval.ts";
import { corpusScore } from "../metric/score.ts";
import type { TestSet } from "../text/test_set.ts";
import { bestCandidates, type Translator } from "./candidates.ts";
import type { HeldOutResult, Recipe } from "./report.ts";

/** Alternate sentences. A dev set of one sentence has to serve as both. */
export function halvesOf(dev: TestSet): { fitting: TestSet; judging: TestSet } {
  const half = (turn: number): TestSet => {
    const isIn = (_: unknown, i: number): boolean => i % 2 === turn || dev.sources.length === 1;
    return { sources: dev.sources.filter(isIn), references: dev.references.filter(isIn) };
  };
  return { fitting: half(0), judging: half(1) };
}

/** BLEU is too noisy to choose by where it is low, so the metric is chrF, or SER for a lexicon. */
export async function compareRecipes(
  rivals: Readonly<Record<Recipe, Translator>>,
  { sources, references }: TestSet,
  options: RunOptions & { readonly metric: "chrf" | "ser" },
): Promise<Required<HeldOutResult>> {
  const { metric } = options;
  const quiet = { tokenize: "none", onWarning: () => {} } as const;
  const [mert, templates] = await Array.fromAsync(
    [rivals.mert, rivals.templates],
    async (rival) => {
      const lines = (await bestCandidates(rival, sources, options)).map(({ words }) =>
        words.join(" ")
      );
      return { lines, ...corpusScore(lines, references, { ...quiet, metric }) };
    },
  );
  const isWorse = metric === "ser" ? templates.score > mert.score : templates.score < mert.score;
  return {
    sentences: sources.length,
    mertBleu: corpusBleu(mert.lines, references, quiet).score,
    gain: bleuDifference([mert.lines], [templates.lines], { ...quiet, references }),
    verdict: {
      metric: mert.name,
      mert: mert.score,
      templates: templates.score,
      better: isWorse ? "mert" : "templates",
    },
  };
}

/** Such as "chrF2: MERT 51.20, templates 53.07". */
export function describeVerdict(
  { metric, mert, templates }: Required<HeldOutResult>["verdict"],
): string {
  return `${metric}: MERT ${mert.toFixed(2)}, templates ${templates.toFixed(2)}`;
}
