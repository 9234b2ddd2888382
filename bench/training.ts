// Forests to train on, and the gradient as training computes it.
import { join } from "node:path";
import type { Forest } from "../lib/forest/forest.ts";
import { edgeLengths } from "../lib/forest/scores.ts";
import { byName, type Weights, weightVector } from "../lib/forest/weights.ts";
import { readForests } from "../lib/format/forest/forest.ts";
import { readLines } from "../lib/io/lines.ts";
import { readWeights } from "../lib/format/weights/weights.ts";
import { expectedLoss } from "../lib/objective/expected_loss.ts";
import type { TrainingData } from "../lib/forest/training_data.ts";
import type { BoundObjective, Objective } from "../lib/objective/objective.ts";
import { devForests, filesOf } from "./files.ts";
import type { Settings } from "./finding.ts";
import { inProcess, type Side } from "./measure.ts";

export interface Training extends Required<TrainingData> {
  readonly weights: Weights;
  readonly edges: number;
}

export const expectedLength: Objective = expectedLoss({ loss: edgeLengths });

export function total(forests: readonly Forest[], of: (forest: Forest) => number): number {
  return forests.reduce((sum, forest) => sum + of(forest), 0);
}

async function readReferenceFiles(paths: readonly string[]): Promise<string[][]> {
  const files = await Promise.all(paths.map((path) => readLines(path)));
  return files[0].map((_, sentence) => files.map((lines) => lines[sentence]));
}

async function read(folder: string, weights: string, paths: readonly string[]): Promise<Training> {
  const forests = await readForests(folder);
  return {
    forests,
    references: await readReferenceFiles(paths),
    weights: await readWeights(weights),
    edges: total(forests, (forest) => forest.edgeCount),
  };
}

/** The forests that cdec can read too. */
export async function storedTraining(settings: Settings): Promise<Training> {
  const { forests } = await filesOf(settings);
  return await read(forests, join(forests, "weights.txt"), [join(forests, "ref.0")]);
}

/** Our own forests of the dev set. */
export async function devTraining(settings: Settings): Promise<Training> {
  const { weights, references } = await filesOf(settings);
  return await read(await devForests(settings), weights, references);
}

/** One evaluation of the value and the gradient, which is what an optimiser asks for at a step. */
export async function gradientSide(bound: BoundObjective, weights: Weights): Promise<Side> {
  const point = { weights: weightVector(weights, bound.featureNames), scale: 1, temperature: 0 };
  const side = await inProcess(async () => ({ value: (await bound.evaluate(point)).value }));
  const { gradient } = await bound.evaluate(point);
  return async () => {
    const sample = await side();
    return { ...sample, answer: { ...byName(gradient, bound.featureNames), ...sample.answer } };
  };
}
