// Where gradients win: test BLEU against the size of the dev set, and against the number of features.
import type { Corpus } from "../lib/corpus/corpus.ts";
import { plotCurves } from "../lib/display/curves.ts";
import { Table } from "../lib/display/table.ts";
import { MOST_MERT_FEATURES } from "../lib/tune/mert/weights.ts";
import { type Design, designOf, sliceOf } from "./dev_sets.ts";
import { measured } from "./measures.ts";
import type { Experiment } from "./options.ts";
import { PaperSystem, trainingTask } from "./paper_system.ts";
import { joinReports, type Report, type Result, scored } from "./result.ts";
import {
  DENSE_FEATURES,
  featureCountTask,
  pointTask,
  type ScalingPoint,
  type TunerName,
  TUNERS,
  tuningText,
} from "./scaling_runs.ts";
import { cellOf, columnsOf, gain, mean } from "./summary.ts";

const DEV_SETS = 10;
const SIZES = [50, 100, 200, 500, 1000, 2000];
/** A size is tried on as many disjoint sets as make this many sentences, but on ten at most. */
const SENTENCES_FOR_A_SIZE = 2000;
const FEATURE_COUNTS = [30, 100, 1e3, 1e4, 1e5];

const spelt = (count: number): string => count.toLocaleString("en-US");

function schemeOf(tuner: TunerName, { size, features }: ScalingPoint): string {
  return `${tuner}, ${size} sentences, ${features} features`;
}

function tunersFor({ features }: ScalingPoint): TunerName[] {
  return TUNERS.filter((tuner) => tuner !== "MERT" || features <= MOST_MERT_FEATURES);
}

function pointsOfSize(size: number, available: number): ScalingPoint[] {
  const length = Math.min(DEV_SETS, Math.floor(Math.min(available, SENTENCES_FOR_A_SIZE) / size));
  return Array.from({ length }, (_, i) => ({ start: i * size, size, features: DENSE_FEATURES }));
}

interface Plot {
  readonly axis: "size" | "features";
  readonly title: string;
  readonly xLabel: string;
  /** One for each place on the axis. */
  readonly points: readonly ScalingPoint[];
  /** Where a point's gains are measured from MERT. */
  readonly baseline: (point: ScalingPoint) => ScalingPoint;
  readonly note: string;
}

function report(design: Design, results: readonly Result[], plot: Plot): Report {
  const { axis, xLabel, points } = plot;
  const title = `${plot.title}, on ${design.corpus.name}`;
  const test = measured(design, results, { part: "test" });
  const rows = points.map((point) => {
    const mert = schemeOf("MERT", plot.baseline(point));
    return [
      spelt(point[axis]),
      `${test(mert).length}`,
      tunersFor(point).includes("MERT") ? cellOf(design, test, schemeOf("MERT", point)) : "–",
      ...TUNERS.slice(1).map((tuner) => gain(test, schemeOf(tuner, point), mert)),
    ];
  });
  const columns = columnsOf(
    xLabel,
    "Dev sets",
    "MERT",
    ...TUNERS.slice(1).map((x) => `Gain: ${x}`),
  );
  const series = TUNERS.map((name) => ({
    name,
    points: points.filter((point) => tunersFor(point).includes(name)).map((point) =>
      [point[axis], mean(test(schemeOf(name, point)).map(([bleu]) => bleu))] as const
    ),
  }));
  const name = `scaling-${axis}-${design.corpus.name}`;
  const notes = [
    plot.note,
    `Brackets give 95% intervals over the ${design.corpus.test.sources.length} test sentences, ` +
    "and over the dev sets where there are several.",
  ];
  return {
    tables: { [name]: new Table({ title, columns, rows, notes }) },
    figures: {
      [`${name}-plot`]: plotCurves({ title, xLabel, yLabel: "Test BLEU", xScale: "log", series }),
    },
    results: [],
  };
}

export async function scaling(corpus: Corpus, experiment: Experiment): Promise<Report> {
  const { devSets = DEV_SETS, trainingSentences = Infinity } = experiment.options;
  const design = designOf(corpus, "itg", { ...experiment.options, devSets: Math.max(2, devSets) });
  const system = await PaperSystem.on(design, "itg", experiment);
  await system.each("Training", trainingTask, [null]);
  const text = tuningText(system.spec);
  const size = Math.min(text.sources.length, trainingSentences);
  const [all] = await system.each("Finding features", featureCountTask, [size]);
  const bySize = SIZES.filter((one) => one < size).flatMap((one) => pointsOfSize(one, size));
  const byFeatures = [DENSE_FEATURES, ...FEATURE_COUNTS.filter((count) => count < all), all]
    .map((features) => ({ start: 0, size, features }));
  const points = [...bySize, ...byFeatures];
  const inputs = points.map((point) => ({ ...point, tuners: tunersFor(point) }));
  const dense = bySize.length + 1;
  const results = [
    ...await system.each("Tuning", pointTask, inputs.slice(0, dense)),
    // These wait, so as to find their starting weights in the cache.
    ...await system.each("Tuning more features", pointTask, inputs.slice(dense)),
  ].flatMap((runs, i) =>
    runs.map((run, tuner) => {
      const { start, size, tuners } = inputs[i];
      const sets = { ...design.trials[0], dev: sliceOf(text, start, start + size) };
      const [scheme, seed] = [schemeOf(tuners[tuner], points[i]), 1 + start / size];
      return scored(corpus, { ...run, table: "scaling", scheme, seed, sets });
    })
  );
  const plots: Plot[] = [{
    axis: "size",
    title: "Test BLEU against the size of the dev set",
    xLabel: "Dev sentences",
    points: [...bySize.filter(({ start }) => start === 0), byFeatures[0]],
    baseline: (point) => point,
    note: `There are ${DENSE_FEATURES} features. Gains are over MERT on the same dev sets, and ± ` +
      "is the standard deviation between those.",
  }, {
    axis: "features",
    title: "Test BLEU against the number of features",
    xLabel: "Features",
    points: byFeatures,
    baseline: () => byFeatures[0],
    note: `The dev set has ${spelt(size)} sentences. Gains are over MERT with ${DENSE_FEATURES} ` +
      `features, and MERT takes at most ${MOST_MERT_FEATURES}.`,
  }];
  return { ...joinReports(plots.map((plot) => report(design, results, plot))), results };
}
