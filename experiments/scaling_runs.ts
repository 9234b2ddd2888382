// One point of the scaling plots. Every tuner reranks the same forests, so that a point costs no
// decoding, and MERT and MIRA are given what CoBLEU and risk are.
import { titled } from "../lib/base/run.ts";
import { LANGUAGE_MODEL } from "../lib/decoder/rule_cache.ts";
import { Forest } from "../lib/forest/forest.ts";
import type { TrainingData } from "../lib/forest/training_data.ts";
import { byName, scaleWeights, type Weights, weightVector } from "../lib/forest/weights.ts";
import { corpusBleu } from "../lib/metric/bleu.ts";
import { bleuRisk } from "../lib/objective/bleu_risk.ts";
import { coBleu } from "../lib/objective/consensus.ts";
import { penalised } from "../lib/objective/l2.ts";
import { translate } from "../lib/select/translate.ts";
import type { TestSet } from "../lib/text/test_set.ts";
import { descend } from "../lib/train/descent.ts";
import { mira } from "../lib/tune/margin/mira.ts";
import { mert } from "../lib/tune/mert/mert.ts";
import { featureNamesOf } from "../lib/tune/rounds.ts";
import { meanLength } from "../lib/tune/scoring.ts";
import { tune } from "../lib/tune/tune.ts";
import { joinSets, sliceOf } from "./dev_sets.ts";
import { MODELS } from "./models.ts";
import { type PaperSystem, type SystemSpec, type SystemTask, systemTask } from "./paper_system.ts";
import { AS_TOKENISED, type Result } from "./result.ts";
import { TemplateFeatures } from "./template_features.ts";
import { STRETCH } from "./translated.ts";

export const TUNERS = ["MERT", "MIRA", "CoBLEU", "risk"] as const;
export type TunerName = typeof TUNERS[number];

const START = MODELS.itg.tuned;
export const DENSE_FEATURES = Object.keys(START).length;
const LIST_SIZE = 50;
const ROUNDS = 3;
/** Of L2, for the risk. Each fit starts from the one before, and dense features take the last. */
const STRENGTHS = [30, 10, 3, 1];
/** Many features start from a tuner's dense weights at this scale, which leaves them a gradient. */
const LANGUAGE_MODEL_WEIGHT = 3;
const STEPS = { dense: 40, sparse: 15 };

/** Some sentences of the tuning text, and how many features are tuned on them. */
export interface ScalingPoint {
  readonly start: number;
  readonly size: number;
  readonly features: number;
}

type Fit = Pick<Result, "weights" | "objective">;
export type PointRun = Fit & Pick<Result, "translations">;

/** All the dev sets but the last, which chooses the forests and the strength of L2. */
export function tuningText({ trials }: SystemSpec): TestSet {
  return joinSets(trials.slice(0, -1).map(({ dev }) => dev!));
}

/** Under the weights that MERT finds on the last dev set, on which no point is tuned. */
async function fixedForests(system: PaperSystem, parts: readonly TestSet[]): Promise<Forest[]> {
  const { weights } = await system.inTrial(system.spec.trials.length - 1)
    .tune("MERT", { method: "mert", weights: {}, seed: system.spec.trials.length });
  const kept = await Array.fromAsync(parts, ({ sources }) =>
    system.remember(
      ["fixed forests", sources, weights],
      async () => (await system.decode(sources, weights)).map(({ arrays }) => arrays),
    ));
  return kept.flat().map((arrays) => new Forest(arrays));
}

async function tuningForests(system: PaperSystem, start: number, size: number): Promise<Forest[]> {
  const sets = system.spec.trials.map(({ dev }) => dev!);
  const needed = sets.slice(0, Math.ceil((start + size) / sets[0].sources.length));
  return (await fixedForests(system, needed)).slice(start, start + size);
}

const templatesBySpec = new WeakMap<SystemSpec, Promise<TemplateFeatures>>();

/** Those of the first `size` sentences, which is the same for all the points of a spec. */
function templatesOf(system: PaperSystem, size: number): Promise<TemplateFeatures> {
  return templatesBySpec.getOrInsertComputed(system.spec, async () => {
    const forests = await tuningForests(system, 0, size);
    return new TemplateFeatures(forests, system.corpus.train!, Object.keys(START));
  });
}

/** Takes a number of sentences, and gives the number of features on them. */
export const featureCountTask: SystemTask<number, number> = systemTask(
  import.meta.url,
  "featureCountTask",
  (system, size) =>
    system.remember(
      ["feature count", sliceOf(tuningText(system.spec), 0, size)],
      async () => DENSE_FEATURES + (await templatesOf(system, size)).count,
    ),
);

interface Problem {
  readonly data: Required<TrainingData>;
  readonly start: Weights;
  /** For a point with more than the dense features. */
  readonly validation?: Required<TrainingData>;
}

const restricted = (weights: Weights, names: readonly string[]): Weights =>
  byName(weightVector(weights, names), names);

/** Other sentences lack many of the tuned features, which is no cause for a warning. */
function rerankWith(weights: Weights, forests: readonly Forest[]): Promise<string[]> {
  return translate(forests, { weights: restricted(weights, featureNamesOf(forests)) });
}

async function byGradient(system: PaperSystem, name: TunerName, problem: Problem): Promise<Fit> {
  const { data, start, validation } = problem;
  const objective = name === "risk" ? bleuRisk() : coBleu({ smooth: true });
  // The risk grows with the number of words and CoBLEU does not, so this gives both the same prior.
  const unit = name === "risk" ? 1 : data.references.reduce((sum, own) => sum + meanLength(own), 0);
  using bound = await objective.bind(data, system.run);
  const { goal } = objective;
  const maxSteps = validation ? STEPS.sparse : STEPS.dense;
  const centre = validation && start;
  let best = { weights: start, objective: NaN, bleu: -Infinity };
  for (const strength of validation ? STRENGTHS : STRENGTHS.slice(-1)) {
    const { weights, trace } = await descend(
      penalised(bound, { goal, strength: strength / unit, centre }),
      {
        ...titled(system.run, `${name}, L2 of ${strength}`),
        ...{ goal, maxSteps, start: { weights: best.weights, scale: 1 } },
      },
    );
    const lines = validation && await rerankWith(weights, validation.forests);
    const bleu = lines ? corpusBleu(lines, validation.references, AS_TOKENISED).score : 0;
    if (bleu < best.bleu) break;
    best = { weights, objective: trace.at(-1)!, bleu };
  }
  return best;
}

function onLists(system: PaperSystem, name: TunerName, { data, start }: Problem): Promise<Fit> {
  const { forests, references } = data;
  return tune(() => forests, { sources: forests.map(() => ""), references }, {
    ...titled(system.run, name),
    method: (name === "MERT" ? mert : mira)({ k: LIST_SIZE }),
    weights: start,
    maxRounds: ROUNDS,
  });
}

function withoutZeros(weights: Weights): Weights {
  return Object.fromEntries(Object.entries(weights).filter(([, weight]) => weight !== 0));
}

/** The point's forests with their features, which its tuners share. */
async function prepare(
  system: PaperSystem,
  { start, size, features }: ScalingPoint,
): Promise<Omit<Problem, "start"> & { readonly test: readonly Forest[] }> {
  const templates = features > DENSE_FEATURES ? await templatesOf(system, size) : undefined;
  const enriched = (forests: Forest[]): Forest[] =>
    forests.map((forest) => templates?.addTo(forest, features - DENSE_FEATURES) ?? forest);
  const [{ test }, last] = [system.corpus, system.spec.trials.at(-1)!.dev!];
  const stretches = Array.from(
    { length: Math.ceil(test.sources.length / STRETCH) },
    (_, i) => sliceOf(test, i * STRETCH, (i + 1) * STRETCH),
  );
  return {
    data: {
      forests: enriched(await tuningForests(system, start, size)),
      references: tuningText(system.spec).references.slice(start, start + size),
    },
    validation: templates &&
      { forests: enriched(await fixedForests(system, [last])), references: last.references },
    test: enriched(await fixedForests(system, stretches)),
  };
}

async function startFor(
  system: PaperSystem,
  name: TunerName,
  point: ScalingPoint,
): Promise<Weights> {
  if (point.features === DENSE_FEATURES) return START;
  const [dense] = await runPoint(system, { ...point, features: DENSE_FEATURES }, [name]);
  const weights = restricted(dense.weights, Object.keys(START));
  // MIRA's margins depend on the scale that it found.
  if (name === "MIRA") return weights;
  return scaleWeights(weights, LANGUAGE_MODEL_WEIGHT / (Math.abs(weights[LANGUAGE_MODEL]) || 1));
}

function runPoint(
  system: PaperSystem,
  point: ScalingPoint,
  tuners: readonly TunerName[],
): Promise<PointRun[]> {
  const text = sliceOf(tuningText(system.spec), point.start, point.start + point.size);
  let prepared: ReturnType<typeof prepare> | undefined;
  return Array.fromAsync(
    tuners,
    (name) =>
      system.rememberOnTest(["scaling", name, text, point.features], async () => {
        const start = await startFor(system, name, point);
        const { test, ...problem } = await (prepared ??= prepare(system, point));
        const train = name === "MERT" || name === "MIRA" ? onLists : byGradient;
        const { weights, objective } = await train(system, name, { ...problem, start });
        const dev = await rerankWith(weights, problem.data.forests);
        const translations = { dev, test: await rerankWith(weights, test) };
        return { weights: withoutZeros(weights), objective, translations };
      }),
  );
}

/** Gives a run for each of the tuners. */
export const pointTask: SystemTask<ScalingPoint & { tuners: readonly TunerName[] }, PointRun[]> =
  systemTask(
    import.meta.url,
    "pointTask",
    (system, { tuners, ...point }) => runPoint(system, point, tuners),
  );
