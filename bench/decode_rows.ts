// Decoding the dev set, as a whole process.
import { join } from "node:path";
import { InputError } from "../lib/base/errors.ts";
import { readLines } from "../lib/io/lines.ts";
import { writeLines } from "../lib/io/write.ts";
import { decodeArguments, type Decoding, type Files, filesOf, modelPaths } from "./files.ts";
import { against, type Finding, type Row, type Settings } from "./finding.ts";
import { race } from "./measure.ts";
import { coppice, type Finished, linesOf, runProgram } from "./programs.ts";

/** A score further than this below the best known is a search error. */
const SCORE_TOLERANCE = 1e-3;
const POP_LIMIT_STEP = 5;

export async function cdecArguments(settings: Settings, changes: Decoding = {}): Promise<string[]> {
  const files = await filesOf(settings);
  const { grammar, lm, sentences, weights } = { ...files, ...modelPaths(files), ...changes };
  const configuration = join(settings.scratch, "cdec.ini");
  await writeLines(configuration, [
    "formalism=scfg",
    `grammar=${grammar}`,
    `feature_function=KLanguageModel ${lm}`,
    "feature_function=WordPenalty",
    "add_pass_through_rules=true",
    "scfg_max_span_limit=10",
    `cubepruning_pop_limit=${changes.popLimit ?? 100}`,
  ]);
  return ["--quiet", "-c", configuration, "-w", weights, "-i", sentences];
}

export function scoresOf(oneBest: Finished): number[] {
  return linesOf(oneBest).map((line) => Number(line.split(" ||| ").at(-1)));
}

export function countSearchErrors(scores: readonly number[], best: readonly number[]): number {
  const found = scores.filter(Number.isFinite).length;
  if (found !== best.length) {
    throw new InputError(`expected a score for each of ${best.length} sentences, found ${found}`);
  }
  return scores.filter((score, sentence) => score < best[sentence] - SCORE_TOLERANCE).length;
}

/** The best known scores come from a file, or else from Coppice at a high pop limit. */
async function bestScores(files: Files): Promise<number[]> {
  if (files.bestScores === undefined) {
    return scoresOf(await coppice([...decodeArguments(files, { popLimit: 1000 }), "--k", "1"]));
  }
  return (await readLines(files.bestScores)).slice(1).map((line) => Number(line.split("\t")[2]));
}

async function raceCdec(settings: Settings, work: string, decoding: Decoding): Promise<Finding[]> {
  const { peers: { cdec }, runs = 3 } = settings;
  const files = await filesOf(settings);
  const argsAt = (popLimit: number): string[] => decodeArguments(files, { ...decoding, popLimit });
  const peerArgs = await cdecArguments(settings);
  const runCdec = cdec === undefined
    ? undefined
    : (...more: string[]) => runProgram(cdec, [...peerArgs, ...more]);

  // These runs print scores. They are not timed, and they warm the file cache.
  const best = await bestScores(files);
  const errorsAt = async (popLimit: number): Promise<number> =>
    countSearchErrors(scoresOf(await coppice([...argsAt(popLimit), "--k", "1"])), best);
  const peerErrors = runCdec && countSearchErrors(scoresOf(await runCdec("-k", "1")), best);
  let { popLimit } = settings;
  let errors = await errorsAt(popLimit);
  // The race is at equal accuracy: ours searches as little as makes no more errors than cdec.
  while (peerErrors !== undefined && popLimit > POP_LIMIT_STEP) {
    const more = await errorsAt(popLimit - POP_LIMIT_STEP);
    if (more > peerErrors) break;
    [popLimit, errors] = [popLimit - POP_LIMIT_STEP, more];
  }

  const [ours, theirs] = await race(() => coppice(argsAt(popLimit)), runCdec, { runs });
  return [{
    work,
    unit: "s",
    ours,
    against: against("cdec", theirs),
    note: `${errors} search errors in ${best.length} sentences at pop limit ${popLimit}` +
      (runCdec ? `, and cdec makes ${peerErrors} at 100` : ""),
  }];
}

export const decodeRow: Row = (settings) => raceCdec(settings, "Decoding, from text files", {});

/**
 * cdec still reads text, so this row shows the gain from compiling and is not a like-for-like race.
 */
export const compiledDecodeRow: Row = async (settings) => {
  const text = modelPaths(await filesOf(settings));
  const [grammar, lm] = ["grammar.bin", "lm.bin"].map((name) => join(settings.scratch, name));
  await coppice(["convert", text.grammar, grammar]);
  await coppice(["convert", text.lm, lm]);
  return await raceCdec(settings, "Decoding, from our compiled files", { grammar, lm });
};
