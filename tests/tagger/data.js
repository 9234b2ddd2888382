const row = (text) => {
  const pairs = text.split(" ").map((token) => token.split("|"));
  return { words: pairs.map(([word]) => word), tags: pairs.map(([, tag = "O"]) => tag) };
};

/** A few sentences with names, in BIO. */
export const NAMES = [
  "Ada|B-PER Lovelace|I-PER lived in London|B-LOC .",
  "Mr. Alan|B-PER M.|I-PER Turing|I-PER did n't visit New|B-LOC York|I-LOC .",
  "Mr. Babbage|B-PER did n't show Ada|B-PER Alan|B-PER .",
  "In Paris|B-LOC France|B-LOC , @grace|B-PER met Zoë|B-PER M.|I-PER .",
].map(row);

export const asColumns = (sentences, separator = " ") =>
  sentences.map(({ words, tags }) => words.map((w, i) => `${w}${separator}${tags[i]}\n`).join(""))
    .join("\n");
