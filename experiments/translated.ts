// The test set's translations, which take about as long as the tuning.
import type { Weights } from "../lib/forest/weights.ts";
import { type ScaledRule, translateEach } from "../lib/select/translate.ts";
import { type PaperSystem, type SystemTask, systemTask } from "./paper_system.ts";

/** Bounds the rules and forests in memory, and what a killed run loses. */
export const STRETCH = 2000;

interface Stretch {
  /** Of its first sentence in the test set. */
  readonly start: number;
  readonly models: readonly Weights[];
  readonly rules: readonly ScaledRule[];
}

/** For each model, the stretch's translations under each rule, from the same forests. */
export const stretchTask: SystemTask<Stretch, string[][][]> = systemTask(
  import.meta.url,
  "stretchTask",
  (system, { start, models, rules }) => {
    const sources = system.corpus.test.sources.slice(start, start + STRETCH);
    return Array.fromAsync(
      models,
      (weights) =>
        system.remember(
          ["translated", sources, weights, rules],
          async () =>
            translateEach(await system.decode(sources, weights), { ...system.run, weights, rules }),
        ),
    );
  },
);

/** For each run, its trial's test set under each rule. */
export async function translateTests(
  system: PaperSystem,
  runs: readonly { readonly trial: number; readonly weights: Weights }[],
  rules: readonly ScaledRule[],
): Promise<string[][][]> {
  const byTrial = Map.groupBy(runs.keys(), (run) => runs[run].trial);
  const inputs = [...byTrial].flatMap(([trial, own]) => {
    const { sources } = system.spec.trials[trial].test ?? system.corpus.test;
    const models = own.map((run) => runs[run].weights);
    return Array.from({ length: Math.ceil(sources.length / STRETCH) }, (_, i) => {
      return { trial, input: { start: i * STRETCH, models, rules } };
    });
  });
  // All trials take a stretch in turn, while its rules are in memory.
  inputs.sort((a, b) => a.input.start - b.input.start);
  const lines = runs.map(() => rules.map((): string[] => []));
  (await system.across("Translating", stretchTask, inputs)).forEach((outputs, i) =>
    byTrial.get(inputs[i].trial)!.forEach((run, model) =>
      outputs[model].forEach((texts, rule) => lines[run][rule].push(...texts))
    )
  );
  return lines;
}
