// From the options that name a metric, which are plain data that a worker can be sent, to a Metric.
import { check, checkChoice, checkInteger } from "../base/check.ts";
import type { Names } from "../base/options.ts";
import { bleuMetric } from "./bleu.ts";
import { chrfMetric, WORD_ORDER } from "./chrf.ts";
import { serMetric, terMetric, werMetric } from "./edit_rate.ts";
import type { Metric, SentenceMetric } from "./metric.ts";
import {
  checkTextOptions,
  METRIC_TEXT_OPTIONS,
  type MetricTextOptions,
  type TerOptions,
} from "./tokenize.ts";

/** The metrics that Coppice has. "ser" is the share of lines that are wrong. */
export type MetricName = "bleu" | "chrf" | "chrf++" | "ter" | "wer" | "ser";

/** A metric and its settings. */
export interface MetricOptions extends MetricTextOptions {
  /** The default is "bleu". Your own is always called on the calling thread. */
  readonly metric?: MetricName | Metric | SentenceMetric;
  /** How TER prepares text. */
  readonly ter?: TerOptions;
}

export const METRIC_OPTIONS: Names<MetricOptions> = {
  ...METRIC_TEXT_OPTIONS,
  metric: true,
  ter: true,
};

const METRICS: Record<MetricName, (options: MetricOptions) => Metric> = {
  "bleu": bleuMetric,
  "chrf": ({ lowercase }) => chrfMetric(0, lowercase),
  "chrf++": ({ lowercase }) => chrfMetric(WORD_ORDER, lowercase),
  "ter": ({ ter, lowercase }) => terMetric(ter, lowercase),
  "wer": werMetric,
  "ser": serMetric,
};

export const METRIC_NAMES: readonly MetricName[] = Object.keys(METRICS) as MetricName[];

/** Whether the options hold functions, which cannot be sent to a worker. */
export function isUsersMetric({ metric = "bleu" }: MetricOptions): boolean {
  return typeof metric !== "string";
}

function meanOf(score: SentenceMetric): Metric {
  return {
    name: score.name || "metric",
    width: 2,
    against: (references) => (hypothesis) => [score(hypothesis, references), 1],
    score: (sums) => sums[1] > 0 ? sums[0] / sums[1] : 0,
  };
}

/** One NaN from a user's metric would spoil every sum after it, so it is caught where it arises. */
function checked(metric: Metric): Metric {
  const hasParts = typeof metric?.against === "function" && typeof metric.score === "function";
  check(hasParts, "metric to be a name, a function or { name, width, against, score }", metric);
  const { name = "metric", width, lowerIsBetter, settings } = metric;
  checkInteger(width, `the width of ${name}`, 1);
  function finite(value: number): number {
    check(Number.isFinite(value), `${name} to give finite numbers`, value);
    return value;
  }
  return {
    name,
    width,
    lowerIsBetter,
    settings,
    against(references) {
      const statisticsOf = metric.against(references);
      check(typeof statisticsOf === "function", "against to return a function", statisticsOf);
      return (hypothesis) => {
        const statistics = statisticsOf(hypothesis);
        check(statistics?.length === width, `${width} statistic(s) from ${name}`, statistics);
        return Array.from(statistics, finite);
      };
    },
    score: (sums) => finite(metric.score(sums)),
    sentenceScore: metric.sentenceScore && ((own) => finite(metric.sentenceScore!(own))),
  };
}

/** Checks the options, and returns their metric. */
export function metricOf(options: MetricOptions): Metric {
  const { metric = "bleu" } = options;
  checkTextOptions(options);
  if (typeof metric !== "string") {
    return checked(typeof metric === "function" ? meanOf(metric) : metric);
  }
  checkChoice(metric, "metric", METRIC_NAMES);
  return METRICS[metric](options);
}
