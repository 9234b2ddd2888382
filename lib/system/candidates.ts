// A sentence's best translations, as words of the model. Workers decode and choose in one go, so no
// forest leaves its thread.
import { pick } from "../base/options.ts";
import { RUN_OPTIONS, type RunOptions } from "../base/run.ts";
import type { SentenceConstraints } from "../decoder/constraints.ts";
import type { Decoder } from "../decoder/decoder.ts";
import { renewedDecoder } from "../decoder/renewal.ts";
import type { DecoderSetup } from "../decoder/sentence_decoder.ts";
import { isPlainData } from "../feature/model.ts";
import type { Derivation } from "../forest/derivation.ts";
import type { Features, Forest } from "../forest/forest.ts";
import { type Weights, weightsFor } from "../forest/weights.ts";
import { wordAlignment } from "../forest/word_alignment.ts";
import type { Job } from "../parallel/job.ts";
import { runJob } from "../parallel/pool.ts";
import { BestStrings } from "../select/best_strings.ts";
import { consensusScores } from "../select/consensus.ts";
import { expectedUtilities } from "../select/list_mbr.ts";
import type { ScaledRule } from "../select/translate.ts";
import { splitWords } from "../text/words.ts";
import { evidenceIn, type WordEvidence } from "./confidence.ts";
import { stretches } from "./folds.ts";

/** A model, and how it chooses a translation from a forest: "viterbi", "consensus" or "kbest-mbr". */
export interface Translator {
  readonly decoder: Decoder;
  readonly weights: Weights;
  readonly decision: ScaledRule;
}

export interface SentenceToDecode {
  readonly text: string;
  readonly constraints?: SentenceConstraints;
}

export interface Candidate {
  readonly words: readonly string[];
  readonly links: readonly (readonly [source: number, target: number])[];
  /** What the decision rule ranks by. */
  readonly score: number;
  readonly features: Features;
  /** For each word, if it was asked for. */
  readonly evidence?: readonly WordEvidence[];
}

export interface CandidateList {
  /** The chosen one first. */
  readonly ranked: readonly Candidate[];
  /** Why the sentence was copied, if it was. */
  readonly warning?: string;
}

interface Wanted {
  readonly k: number;
  readonly hasEvidence: boolean;
}

export const CONSENSUS: ScaledRule = { rule: "consensus", k: 100 };

/** Bounds the rules that are in memory at once. */
export const SENTENCES_AT_ONCE = 5000;
const SENTENCES_IN_A_CALL = 4;

/** The best derivations of the k strings that the decision rule likes most. */
export function rankStrings(
  forest: Forest,
  { weights, decision }: Omit<Translator, "decoder">,
  k: number,
): { derivation: Derivation; score: number }[] {
  const { rule, k: rivals = k, scale = 1, utility } = decision;
  const strings = new BestStrings(forest, weights);
  const options = { k: Math.max(k, rivals), utility };
  const scores = rule === "consensus"
    ? consensusScores(strings, options)(scale)
    : rule === "kbest-mbr"
    ? expectedUtilities(strings, [scale], options)[0]
    : strings.scores(k);
  const ranks = [...scores.keys()].sort((a, b) => scores[b] - scores[a]);
  // Asking for more strings than the rule weighs does not change its choice.
  const chosen = ranks.findIndex((rank) => rank < rivals);
  return ranks.slice(chosen, chosen + k)
    .map((rank) => ({ derivation: strings.derivation(rank), score: scores[rank] }));
}

export const candidatesJob: Job<
  DecoderSetup & Wanted & Pick<Translator, "decision">,
  readonly SentenceToDecode[],
  CandidateList[]
> = {
  module: import.meta.url,
  name: "candidatesJob",
  start(setup) {
    const decode = renewedDecoder(setup);
    return (sentences) =>
      sentences.map(({ text, constraints }) => {
        const { forest, warning } = decode(text, constraints);
        const evidenceOf = setup.hasEvidence ? evidenceIn(forest, setup) : undefined;
        const ranked = rankStrings(forest, setup, setup.k).map(({ derivation, score }) => {
          const [words, links] = [
            splitWords(derivation.text),
            warning ? [] : wordAlignment(derivation),
          ];
          const { features } = derivation;
          return { words, links, score, features, evidence: evidenceOf?.(words, links) };
        });
        return { ranked, warning };
      });
  },
};

export async function findCandidates(
  { decoder, weights, decision }: Translator,
  sentences: readonly SentenceToDecode[],
  options: RunOptions & Partial<Wanted>,
): Promise<CandidateList[]> {
  const { rules, settings } = decoder.parts;
  const { k = 1, hasEvidence = false } = options;
  const running = pick(options, RUN_OPTIONS);
  // A single forest may lack a feature, so the names are checked against the decoder's.
  weightsFor(weights, decoder.featureNames, running);
  const staysHere = settings.templates !== undefined && !isPlainData(settings.templates);
  const found: CandidateList[][] = [];
  for (const some of stretches(sentences, SENTENCES_AT_ONCE)) {
    const grammar = await rules.forSentences(some.map(({ text }) => text), running);
    const calls = await runJob(candidatesJob, {
      ...running,
      ...staysHere && { threads: 1 },
      task: "Translating",
      context: { ...settings, grammar, weights, decision, k, hasEvidence },
      inputs: stretches(some, SENTENCES_IN_A_CALL),
    });
    found.push(calls.flat());
  }
  return found.flat();
}

/** The chosen translation of each of some sentences, which are in the model's words. */
export async function bestCandidates(
  translator: Translator,
  sources: readonly string[],
  options: RunOptions & Pick<Partial<Wanted>, "hasEvidence">,
): Promise<Candidate[]> {
  const found = await findCandidates(translator, sources.map((text) => ({ text })), options);
  return found.map(({ ranked }) => ranked[0]);
}
