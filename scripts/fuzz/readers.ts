// Each reader's valid files, and a use of what it returns that would show any unsoundness.
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import type { Random } from "../../lib/base/random.ts";
import { combine, readCombinationWeights } from "../../lib/combine/mod.ts";
import { hieroDecoder } from "../../lib/decoder/decoder.ts";
import type { Forest } from "../../lib/forest/forest.ts";
import { kBest } from "../../lib/forest/k_best.ts";
import { readArpa } from "../../lib/format/lm/arpa.ts";
import { loadLanguageModel } from "../../lib/format/lm/load.ts";
import { readBitext } from "../../lib/format/text/bitext.ts";
import { readConllu } from "../../lib/format/text/conllu.ts";
import { recogniseContent } from "../../lib/format/content.ts";
import { forestsFrom } from "../../lib/format/forest/forest.ts";
import { readGrammar } from "../../lib/format/grammar/grammar.ts";
import { withInput } from "../../lib/io/input.ts";
import { readLines } from "../../lib/io/lines.ts";
import { readScored } from "../../lib/format/text/outputs.ts";
import { readLexiconTable } from "../../lib/format/text/lexicon.ts";
import { parseAlignments } from "../../lib/format/text/pharaoh.ts";
import { readTagged, type ReadTaggedOptions } from "../../lib/format/text/tagged.ts";
import { readTagger } from "../../lib/format/tagger.ts";
import { taggerTrainingSet } from "../../lib/tagger/training_set.ts";
import { readSampleSets } from "../../lib/format/text/sample_sets.ts";
import { readSentences } from "../../lib/format/text/sentences.ts";
import { parseWeights } from "../../lib/format/weights/source.ts";
import { weightsLines } from "../../lib/format/weights/writer.ts";
import { listRules } from "../../lib/grammar/list_rules.ts";
import { scoreText } from "../../lib/lm/perplexity.ts";
import { chooseAmong } from "../../lib/select/sample_job.ts";
import { readGlossary } from "../../lib/system/glossary.ts";
import { encodeText } from "../../lib/text/encoded_text.ts";
import { mutateContainer, mutateText } from "./mutate.ts";
import * as samples from "./samples.ts";

export interface Reader {
  samples(): Uint8Array[];
  mutate(bytes: Uint8Array, random: Random): Uint8Array;
  /** Returns numbers, none of which may be NaN. */
  read(path: string): Promise<number[]>;
}

const QUIET = { onWarning: (): void => {} };
const WEIGHTS = { F: 1, G: -0.5, Cost: -1, PhraseModel_0: 1, LatticeCost_0: 1, PassThrough: -1 };
const FIXTURES = join(import.meta.dirname!, "..", "..", "tests", "fixtures");

function numbersOf(forest: Forest): number[] {
  return kBest(forest, WEIGHTS, { k: 2 })
    .flatMap(({ score, features }) => [score, ...Object.values(features)]);
}

async function forests(path: string): Promise<number[]> {
  const read = await withInput(path, (input) => forestsFrom(input, QUIET));
  // A list's missing ids all share one forest.
  return [...new Set(read.forests)].flatMap(numbersOf);
}

async function grammar(path: string): Promise<number[]> {
  const grammar = await readGrammar(path, { ...QUIET, unescape: true });
  const scores = [...listRules(grammar)].flatMap(({ features }) => [...features.values()]);
  return [...scores, ...numbersOf(hieroDecoder({ grammar }).forest("a b c a", WEIGHTS))];
}

async function languageModel(path: string): Promise<number[]> {
  return [scoreText(await readArpa(path, QUIET), ["x y", "y q x y x"]).perplexity];
}

async function languageModelBytes(path: string): Promise<number[]> {
  const model = await loadLanguageModel(await Deno.readFile(path), QUIET);
  return [scoreText(model, ["x y", "y q x y x"]).perplexity];
}

async function weights(path: string): Promise<number[]> {
  const lines = await readLines(path, QUIET);
  const read = parseWeights({ lines, file: path });
  if (!lines.join("").includes("{")) weightsLines(path, read, { template: { lines, file: path } });
  return Object.values(read);
}

const sentences = encodeText(["a b c", "", "a b"]);

async function alignments(path: string): Promise<number[]> {
  const bitext = { source: sentences, target: sentences, file: path };
  return [...parseAlignments(await readLines(path, QUIET), bitext).sourcePositions];
}

async function pairs(path: string): Promise<number[]> {
  return [(await readBitext([path], QUIET)).source.length];
}

async function sourceSide(path: string): Promise<number[]> {
  return [(await readSentences(`${path}#src`, QUIET)).length];
}

function choices(files: { readonly samples?: number }): Reader["read"] {
  return async (path) => {
    const sets = await Array.fromAsync(readSampleSets({ path, files }, QUIET));
    return sets.flatMap((set) => chooseAmong(set, { utility: "chrf" }).scores);
  };
}

/** A file of replies is paired with itself, as `score` and `mbr` pair it with others. */
async function batch(path: string): Promise<number[]> {
  const { references } = await readScored({ systems: [path], references: [path] }, QUIET);
  const sets = readSampleSets({ path, files: { references: path, source: path } }, QUIET);
  return [references.length, (await Array.fromAsync(sets)).length];
}

function tagged(format?: ReadTaggedOptions["format"]): Reader["read"] {
  return async (path) => {
    const sentences = await readTagged(path, { ...QUIET, format });
    const tagger = taggerTrainingSet(sentences, QUIET).tagger({});
    return tagger.spans(sentences[0]).map(({ probability }) => probability);
  };
}

async function storedTagger(path: string): Promise<number[]> {
  const tagger = await readTagger(path);
  return tagger.spans("Mr. Turing didn't visit New York.").map(({ probability }) => probability);
}

async function content(path: string): Promise<number[]> {
  await withInput(path, (input) => recogniseContent(input, QUIET));
  return [];
}

async function combination(path: string): Promise<number[]> {
  const weights = await readCombinationWeights(path, QUIET);
  const { words } = combine(["a big cat sat", "a fat cat lay", "a big cat lay"], { weights });
  return words.map(({ posterior }) => posterior);
}

function text(read: Reader["read"], ...files: (string | Uint8Array)[]): Reader {
  const encode = (file: string | Uint8Array): Uint8Array =>
    typeof file === "string" ? new TextEncoder().encode(file) : new Uint8Array(file);
  return { read, mutate: mutateText, samples: () => files.map(encode) };
}

function stored(read: Reader["read"], fixture: string): Reader {
  const samples = (): Uint8Array[] => [Deno.readFileSync(join(FIXTURES, fixture))];
  return { read, mutate: mutateContainer, samples };
}

const utf16 = Uint16Array.from(`\ufeff${samples.TEXT}`.split(""), (unit) => unit.charCodeAt(0));

export const READERS: Readonly<Record<string, Reader>> = {
  "text": text(
    async (path) => [(await readLines(path, QUIET)).length],
    ...[samples.TEXT, new Uint8Array(utf16.buffer), gzipSync(samples.TEXT)],
  ),
  "bitext": text(pairs, ...samples.BITEXTS),
  "table": text(pairs, ...samples.TABLES),
  "json-text": text(pairs, ...samples.JSON_TEXTS),
  "tmx": text(pairs, samples.TMX, samples.XLIFF),
  "tmx-variant": text(
    async (path) => [(await readSentences(`${path}#fr-CA`, QUIET)).length],
    samples.TMX,
  ),
  "po": text(pairs, samples.CATALOGUE),
  "glossary": text(async (path) => [(await readGlossary(path, QUIET)).size], samples.GLOSSARY),
  "lexicon": text(
    async (path) => [(await readLexiconTable(path, QUIET))[0].rowCount],
    samples.LEXICON,
  ),
  "wmt": text(sourceSide, ...samples.TEST_SETS),
  "samples": text(choices({}), ...samples.SAMPLE_SETS),
  "batch": text(batch, samples.BATCH),
  "plain-samples": text(choices({ samples: 2 }), samples.TEXT),
  "conllu": text(
    async (path) => (await readConllu(path, QUIET)).flatMap(({ heads = [] }) => heads),
    samples.CONLLU,
    samples.CONLLU_PLUS,
  ),
  "tagged": text(tagged(), ...samples.TAGGED_COLUMNS),
  "crfsuite": text(tagged("crfsuite"), samples.CRFSUITE),
  "alignments": text(alignments, samples.ALIGNMENTS),
  "weights": text(weights, ...samples.WEIGHTS),
  "arpa": text(languageModel, samples.ARPA),
  "arpa-bytes": text(languageModelBytes, samples.ARPA),
  "grammar": text(grammar, ...samples.GRAMMARS),
  "phrase-table": text(grammar, ...samples.PHRASE_TABLES),
  "moses-rules": text(grammar, samples.MOSES_RULES),
  "cdec-forest": text(forests, samples.CDEC_FOREST),
  "plf": text(forests, samples.PLF),
  "openfst": text(forests, ...samples.OPENFST),
  "kaldi": text(forests, ...samples.KALDI),
  "htk": text(forests, ...samples.HTK),
  "nbest": text(forests, ...samples.NBEST_LISTS),
  "fairseq": text(
    async (path) => [...await forests(path), ...await sourceSide(path)],
    samples.FAIRSEQ,
  ),
  "sockeye": text(forests, samples.SOCKEYE),
  "stored-forest": stored(forests, "version_1.forest"),
  "stored-grammar": stored(grammar, "version_1.grammar"),
  "stored-lm-1": stored(languageModel, "version_1.lm"),
  "combination": {
    read: combination,
    mutate: mutateText,
    samples: () => [Deno.readFileSync(join(FIXTURES, "version_1.combination"))],
  },
  "stored-lm": stored(languageModel, "version_2.lm"),
  "stored-lm-bytes": stored(languageModelBytes, "version_2.lm"),
  "stored-tagger": stored(storedTagger, "version_1.tagger"),
  "content": text(
    content,
    ...Object.values(samples).flat().filter((file) =>
      ![samples.CONLLU, samples.CONLLU_PLUS].includes(file)
    ),
  ),
};
