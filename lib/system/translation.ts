// A line's translations, put together from those of its sentences.
import { featureSum } from "../decoder/lattice_source.ts";
import type { Features } from "../forest/forest.ts";
import type { Candidate, CandidateList } from "./candidates.ts";
import { confidenceFrom } from "./confidence.ts";
import type { SourceSentence, SplitLine } from "./source_line.ts";
import {
  copiedWords,
  isCopy,
  type TargetForm,
  type TargetWord,
  targetWords,
} from "./target_line.ts";

/** A word or a mark of a translation. Kept text is one word, and so is a glossary's term. */
export interface TranslatedWord {
  /** As the translation has it. */
  readonly text: string;
  /** Where it starts in the translation's text, in UTF-16 code units. */
  readonly start: number;
  /** Where it ends. */
  readonly end: number;
  /** The estimated probability that a translator would use it too. It is 1 if it was forced. */
  readonly confidence: number;
}

/** One translation of a line. */
export interface Translation {
  /** In the form of the corpus's references. */
  readonly text: string;
  /** The mean of its words' confidences. */
  readonly confidence: number;
  /** What the decision rule ranks it by, such as consensus BLEU, summed over the sentences. */
  readonly score: number;
  /** The decoder's features. */
  readonly features: Features;
  /** The words of the line that it translates. */
  readonly sourceWords: readonly string[];
  /** Its own words. */
  readonly words: readonly TranslatedWord[];
  /** Which words translate each other, as positions in `sourceWords` and `words`. */
  readonly alignment: readonly (readonly [source: number, target: number])[];
}

interface Rendering extends Pick<Candidate, "score" | "features"> {
  readonly words: readonly (TargetWord & { readonly confidence: number })[];
}

/** A choice for each sentence so far, the last first. */
interface Combination {
  readonly score: number;
  readonly last?: Rendering;
  readonly before?: Combination;
}

export interface OutputForm extends TargetForm {
  readonly coefficients: Float64Array;
}

const WIDE_STOP = /[。？！][\p{Pe}\p{Pf}]*$/u;

function render(
  sentence: SourceSentence,
  { ranked, warning }: CandidateList,
  form: OutputForm,
): Rendering[] {
  const isCopied = warning !== undefined || isCopy(sentence, ranked[0]);
  return (isCopied ? ranked.slice(0, 1) : ranked).map((candidate) => {
    const { score, features, evidence } = candidate;
    const confidenceAt = (at: number): number =>
      evidence && !warning ? confidenceFrom(evidence[at], form.coefficients) : 0;
    const words =
      (isCopied ? copiedWords(sentence, candidate) : targetWords(sentence, candidate, form))
        .map((word) => ({
          ...word,
          confidence: word.chosen.reduce((all, at) => all * confidenceAt(at), 1),
        }));
    return { score, features, words };
  });
}

/** A script without spaces has none between its sentences either, and other scripts have. */
function gapBefore({ gap }: SourceSentence, written: string): string {
  if (written === "" || gap.length > 1 || /[^ ]/.test(gap)) return gap;
  return WIDE_STOP.test(written) ? "" : " ";
}

function assemble({ sentences, end }: SplitLine, combination: Combination): Translation {
  const parts: Rendering[] = [];
  for (let link = combination; link.last; link = link.before!) parts.push(link.last);
  const [words, sourceWords]: [TranslatedWord[], string[]] = [[], []];
  const alignment: [number, number][] = [];
  let text = "";
  parts.reverse().forEach((part, i) => {
    text += gapBefore(sentences[i], words.slice(-3).map(({ text }) => text).join(""));
    for (const { gap, text: word, sources, confidence } of part.words) {
      for (const source of sources) alignment.push([sourceWords.length + source, words.length]);
      text += gap + word;
      words.push({ text: word, start: text.length - word.length, end: text.length, confidence });
    }
    for (const word of sentences[i].words) sourceWords.push(word.text);
  });
  return {
    text: text + end,
    confidence: words.reduce((sum, word) => sum + word.confidence, 0) / words.length ||
      Number(words.length === 0),
    score: combination.score,
    features: parts.map(({ features }) => features).reduce(featureSum, {}),
    sourceWords,
    words,
    alignment: alignment.sort((a, b) => a[0] - b[0] || a[1] - b[1]),
  };
}

/** The best k combinations of the sentences' candidates, each text once. */
export function translationsOf(
  line: SplitLine,
  found: readonly CandidateList[],
  { k, ...form }: OutputForm & { readonly k: number },
): Translation[] {
  let best: Combination[] = [{ score: 0 }];
  line.sentences.forEach((sentence, i) => {
    const renderings = render(sentence, found[i], form);
    // The pair of ranks a and b has (a + 1)(b + 1) − 1 better ones.
    best = best.flatMap((before, rank) =>
      renderings.slice(0, Math.floor(k / (rank + 1)))
        .map((last) => ({ score: before.score + last.score, last, before }))
    ).sort((a, b) => b.score - a.score).slice(0, k);
  });
  const byText = Map.groupBy(best.map((one) => assemble(line, one)), ({ text }) => text);
  return Array.from(byText.values(), ([first]) => first);
}
