import { check, checkInteger } from "../base/check.ts";
import { InputError } from "../base/errors.ts";
import { accumulate } from "../base/group.ts";
import { type RunOptions, warn } from "../base/run.ts";
import { share, sharedArray } from "../base/shared.ts";
import { joined } from "../base/vector.ts";
import type { Alignments } from "./aligned_text.ts";
import { Pool, threadCount } from "../parallel/pool.ts";
import type { EncodedText } from "../text/encoded_text.ts";
import { buildLexicon } from "./lexicon.ts";
import { packAlignments, POSITION_LIMIT } from "./links.ts";
import { type AlignmentModel, emptyCounts, startingModel, updateSide } from "./model.ts";
import { lengthOf, rangesOf, sideOf } from "./side.ts";
import { type EmStep, type RunLinks, trainingJob } from "./training_job.ts";

/** Options of {@link alignWords}. */
export interface AlignOptions extends RunOptions {
  /** Rounds of EM under Model 1. The default is 3. */
  readonly model1Iterations?: number;
  /** Rounds of EM under the HMM. The default is 3. */
  readonly hmmIterations?: number;
  /** A pair with more words than this on a side gets no links. The default is 1,000. */
  readonly maxLength?: number;
}

const CELLS_PER_CALL = 250_000;
const SLOTS_PER_CALL = 250_000;
/** Each thread has counts of its own. Past this much memory for them, fewer threads are used. */
const TALLY_BYTES = 2 ** 30;

function checkSides(source: EncodedText, target: EncodedText): void {
  for (const side of [source, target]) {
    check(side?.tokens instanceof Int32Array, "text from encodeText", side);
  }
  const [sources, targets] = [source, target].map((side) => side.firstToken.length - 1);
  if (sources === targets) return;
  throw new InputError(`expected ${sources} target sentences, one a source, found ${targets}`);
}

/** Marks the pairs that are too long or have an empty side. */
function pairsLeftOut(source: EncodedText, target: EncodedText, options: AlignOptions): Uint8Array {
  const { maxLength = 1000 } = options;
  checkInteger(maxLength, "maxLength", 1);
  check(maxLength <= POSITION_LIMIT, `maxLength to be at most ${POSITION_LIMIT}`, maxLength);
  let tooLong = 0;
  const isLeftOut = new Uint8Array(source.firstToken.length - 1).map((_, pair) => {
    const isTooLong = Math.max(lengthOf(source, pair), lengthOf(target, pair)) > maxLength;
    if (isTooLong) tooLong++;
    return Number(isTooLong || lengthOf(source, pair) === 0 || lengthOf(target, pair) === 0);
  });
  if (tooLong > 0) {
    warn(
      options,
      `${tooLong} of ${isLeftOut.length} sentence pairs have over ${maxLength} words ` +
        "on a side and get no links; raise --max-length to align them",
    );
  }
  return isLeftOut;
}

async function untrainedModel(
  sourceText: EncodedText,
  targetText: EncodedText,
  options: AlignOptions,
): Promise<AlignmentModel> {
  const isLeftOut = pairsLeftOut(sourceText, targetText, options);
  const [source, target] = [sourceText, targetText].map((text) => sideOf(text, isLeftOut));
  const lexicon = await buildLexicon(source.side, target.side, options);
  const slotCount = lexicon.firstSlot.at(-1)!;
  const affordable = Math.floor(TALLY_BYTES / (slotCount * Float64Array.BYTES_PER_ELEMENT));
  const threads = Math.min(threadCount(options), Math.max(2, affordable));
  return {
    lexicon,
    source: startingModel(source.side),
    target: startingModel(target.side),
    ...share({
      twins: Int32Array.from(source.classes.words, (word) => target.classes.find(word)),
      isTaken: new Int32Array(threads),
    }),
    tallies: Array.from({ length: threads }, () => ({
      links: sharedArray(Float64Array, slotCount),
      source: emptyCounts(source.side),
      target: emptyCounts(target.side),
    })),
  };
}

function joinParts(parts: readonly RunLinks[]): Alignments {
  const firstLink = joined(Int32Array, [[0], ...parts.map((part) => part.linkCounts)]);
  accumulate(firstLink);
  return packAlignments(firstLink, joined(Int32Array, parts.map((part) => part.links)));
}

/**
 * Aligns the words of a bitext. Model 1 and then an HMM are trained in both directions so that they
 * agree, and the two are joined by grow-diag-final-and. Any number of threads gives the same links.
 */
export async function alignWords(
  source: EncodedText,
  target: EncodedText,
  options: AlignOptions = {},
): Promise<Alignments> {
  const { model1Iterations = 3, hmmIterations = 3, onProgress, signal } = options;
  checkSides(source, target);
  checkInteger(model1Iterations, "model1Iterations", 0);
  checkInteger(hmmIterations, "hmmIterations", 0);
  const model = await untrainedModel(source, target, options);
  const { lexicon: { firstSlot }, tallies } = model;
  const pairCount = source.firstToken.length - 1;
  const cellsOf = (pair: number): number =>
    lengthOf(model.source, pair) * lengthOf(model.target, pair);
  const slotsOf = (word: number): number => firstSlot[word + 1] - firstSlot[word];
  const pairRanges = rangesOf(pairCount, cellsOf, CELLS_PER_CALL);
  const wordRanges = rangesOf(firstSlot.length - 1, slotsOf, SLOTS_PER_CALL);
  using pool = new Pool(trainingJob, model, { signal, threads: tallies.length });

  const total = (model1Iterations + hmmIterations + 1) * pairRanges.length;
  let done = 0;
  function sweep(kind: EmStep["kind"]): Promise<(RunLinks | undefined)[]> {
    const report = (): void => onProgress?.({ task: "Aligning words", done: ++done, total });
    return pool.map(pairRanges.map((range) => ({ ...range, kind })), report);
  }

  for (let round = 0; round < model1Iterations + hmmIterations; round++) {
    await sweep(round < model1Iterations ? "model1" : "hmm");
    await pool.map(wordRanges.map((range) => ({ ...range, kind: "update" })));
    updateSide(model.source, tallies.map((tally) => tally.source));
    updateSide(model.target, tallies.map((tally) => tally.target));
  }
  return joinParts(await sweep("decode") as RunLinks[]);
}
