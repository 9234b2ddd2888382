import { warn, type WarningOptions } from "../base/run.ts";
import { checkReferences } from "./bleu.ts";
import { metricOf, type MetricOptions } from "./choice.ts";
import type { Metric } from "./metric.ts";
import { partsCharacters } from "./tokenize.ts";
import { warnIfUnsegmented } from "./unsegmented.ts";

type Options = MetricOptions & WarningOptions;

/** Warns of a setting that the metric does not read, and of one that the references need. */
function warnOfSettings(references: readonly (readonly string[])[], options: Options): void {
  const { metric = "bleu", tokenize, lowercase, ter } = options;
  const name = typeof metric === "string" ? metric : "a metric of your own";
  const hasTokenizer = metric === "bleu" || metric === "wer" || metric === "ser";
  const unread = {
    tokenize: !hasTokenizer && (tokenize ?? "none") !== "none",
    lowercase: typeof metric !== "string" && lowercase,
    ter: metric !== "ter" && ter !== undefined,
  };
  for (const [setting, isUnread] of Object.entries(unread)) {
    if (isUnread) warn(options, `the ${setting} setting has no effect on ${name}`);
  }
  const firsts = references.map((list) => list[0]);
  if (hasTokenizer && tokenize !== "none" && !partsCharacters(tokenize)) {
    warnIfUnsegmented(firsts, options);
  } else if (metric === "ter" && !(ter?.normalized && ter.asianSupport)) {
    warnIfUnsegmented(firsts, options, "have TER normalise them, with Asian support");
  }
}

/** A row for each sentence, which holds the statistics of one system after another. */
export function measure(
  systems: readonly (readonly string[])[],
  references: readonly (readonly string[])[],
  options: Options,
): { metric: Metric; rows: number[][] } {
  const metric = metricOf(options);
  checkReferences(references, systems[0].length);
  warnOfSettings(references, options);
  const rows = references.map((list, i) => {
    const statisticsOf = metric.against(list);
    return systems.flatMap((hypotheses) => Array.from(statisticsOf(hypotheses[i])));
  });
  return { metric, rows };
}
