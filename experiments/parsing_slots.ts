// What the parser's features read of each word. Position 0 is the root.
import { escaped, type TaggedSentence } from "./treebank_task.ts";

/** Prepositions and conjunctions hang from the word that they mark, so no arc of its own sees them. */
const MARKERS = new Set(["ADP", "SCONJ", "CCONJ", "PART", "PUNCT"]);
const ENDS_OF_PHRASES = new Set(["VERB", "<root>"]);
const END_LETTERS = 2;
/** The attributes that most affect how a word attaches, and so refine its tag. */
const SYNTACTIC = ["Case", "VerbForm", "PronType"];

/** For each position, its morphology, such as Case → Nom. */
export function morphologyOf({ words, morphology }: TaggedSentence): Map<string, string>[] {
  const parse = (text: string = "_"): Map<string, string> =>
    new Map(
      text.split("|").filter((pair) => pair !== "_").map((pair) => {
        const [attribute, ...value] = pair.split("=");
        return [escaped(attribute), escaped(value.join("="))];
      }),
    );
  return [new Map(), ...words.map((_, i) => parse(morphology?.[i]))];
}

/**
 * For each slot, its value at each position: the word, its lemma, its tag, the tag refined by case
 * and verb form, the tag with all its morphology, its last letters, its marker, or a neighbour's.
 */
export function slotsOf(sentence: TaggedSentence): Record<string, string[]> {
  const w = ["<root>", ...sentence.words.map((word) => escaped(word.toLowerCase()))];
  const t = ["<root>", ...sentence.tags.map(escaped)];
  const lemma = w.map((word, i) => {
    const given = sentence.lemmas?.[i - 1] ?? "_";
    return given === "_" ? word : escaped(given.toLowerCase());
  });
  const morphology = morphologyOf(sentence);
  const fine = t.map((tag, i) =>
    [tag, ...SYNTACTIC.flatMap((name) => morphology[i].get(name) ?? [])].join(".")
  );
  const full = t.map((tag, i) => [tag, ...morphology[i].values()].join("."));
  const marker = t.map((_, i) => {
    const at = t.slice(0, i).findLastIndex((tag) => MARKERS.has(tag) || ENDS_OF_PHRASES.has(tag));
    return MARKERS.has(t[at]) ? w[at] : t[at] ?? "<edge>";
  });
  const end = w.map((word) => [...word].slice(-END_LETTERS).join(""));
  const slots: Record<string, string[]> = { w, t, lemma, fine, full, end, marker };
  for (const name of ["w", "t", "fine"]) {
    for (const by of ["-2", "-1", "+1", "+2"]) {
      slots[name + by] = t.map((_, i) => slots[name][i + Number(by)] ?? "<edge>");
    }
  }
  return slots;
}

/** The attributes that two words both have, each marked by whether they agree in it. */
export function agreement(one: Map<string, string>, other: Map<string, string>): string[] {
  const shared = [...one.keys()].filter((attribute) => other.has(attribute));
  return shared.map((name) => `${name}.${one.get(name) === other.get(name) ? "same" : "other"}`);
}
