import { join } from "node:path";
import {
  createSystem,
  loadCorpus,
  readGlossary,
  readSystem,
  trainHiero,
  trainSystem,
  translateCatalogue,
  writeSystem,
} from "../../mod.ts";
import { assert } from "../support/assert.js";
import { PROJECT, scratchFile, systemTest } from "../support/environment.js";
import { MESSAGES, writeMessageCorpus } from "../support/message_corpus.js";
import { fc, forAll } from "../support/property.js";

const QUIET = { threads: 1, onWarning() {} };
const load = (folder) => loadCorpus(writeMessageCorpus(folder), { test: false, onWarning() {} });

let trained;
const systemIn = (folder) =>
  trained ??= load(folder).then((corpus) =>
    trainSystem(corpus, { ...QUIET, recipe: "mert", keep: [/Acme Pro/] })
  );

function textTest(name, test) {
  systemTest(name, async (folder) => {
    const system = await systemIn(folder);
    const translate = async (line, options) =>
      (await system.translate([line], { ...QUIET, ...options }))[0];
    await test({ system, translate, folder });
  });
}

systemTest("PO files are a corpus, in the language that their headers name", async (folder) => {
  const { sourceLanguage, targetLanguage, rawSource, rawTarget } = await load(folder);
  assert.deepEqual([sourceLanguage, targetLanguage], ["en", "fr"]);
  assert.deepEqual(rawSource.train.map((line, i) => [line, rawTarget.train[i]]), MESSAGES);
});

textTest(
  "kept text of every kind moves as the placeholders of training did",
  async ({ translate }) => {
    for (const kept of ["%s", "%Y-%m-%d", "%1$s", "%(name)s", "{fileName}", "{{n}}", "$HOME"]) {
      assert.equal(await translate(`cannot open ${kept} here`), `impossible de ${kept} ouvrir ici`);
    }
    for (
      const kept of ["%lu", "--force", "--%s", "/usr/lib/foo", "C:\\Users\\Ann", "C++", "Acme Pro"]
    ) {
      assert.equal(await translate(`The ${kept} is here.`), `Le ${kept} est ici.`);
    }
    assert.equal(await translate("The disk is here.", { keep: [/disk/] }), "Le disk est ici.");
    assert.equal(
      await translate("cannot open {7} here", { tokenized: true }),
      "impossible de {7} ouvrir ici",
    );
  },
);

textTest("tags enclose the translation of what they enclosed", async ({ translate }) => {
  assert.equal(
    await translate("The [**file**](a.b/c) is here."),
    "Le [**fichier**](a.b/c) est ici.",
  );
  assert.equal(
    await translate('<p>The <a href="x">file</a> is <b><i>here</i></b>.</p>'),
    '<p>Le <a href="x">fichier</a> est <b><i>ici</i></b>.</p>',
  );
});

textTest("every alternative has the kept text once, and printf's in order", async ({ system }) => {
  const lines = [];
  const pieces = fc.shuffledSubarray([
    "cannot",
    "open",
    "the",
    "file",
    "%s",
    "%d",
    "%c",
    "{x}",
    "<b>disk</b>",
  ]);
  forAll(pieces, (words) => void lines.push(words.join(" ")));
  const lists = await system.alternatives(lines, { ...QUIET, k: 10 });
  lists.forEach((list, i) => {
    for (const pattern of [/%[sdc]/g, /\{.*?\}/g, /<\/?b>/g]) {
      for (const { text } of list) assert.deepEqual(text.match(pattern), lines[i].match(pattern));
    }
  });
});

textTest(
  "a long line is translated sentence by sentence, and layout stays",
  async ({ translate }) => {
    const times = (text) => `<p>${Array(150).fill(text).join(" ")}</p>`;
    assert.equal(await translate(times("The file is here.")), times("Le fichier est ici."));
    assert.equal(await translate("  the file\tthe disk\n"), "  le fichier\tle disque\n");
  },
);

textTest("a line that is not translated keeps its bytes", async ({ translate }) => {
  for (const line of ["zXq  BLORP e\u0301h’s ,Foo", " ", "%s: %s"]) {
    assert.equal(await translate(line), line);
  }
  assert.equal(await translate("the FILE  is", { maxSentenceLength: 2 }), "the FILE  is");
});

textTest("a glossary forces the longest term, as it is written", async ({ translate, folder }) => {
  const path = scratchFile(
    folder,
    "terms.tsv",
    "file\tpièce jointe\n\nlog file\tLogBook\nIS\tSI\n",
  );
  const glossary = await readGlossary(path);
  assert.equal(await translate("The file is here.", { glossary }), "Le pièce jointe est ici.");
  assert.equal(await translate("The log file is here.", { glossary }), "Le LogBook est ici.");
  assert.equal(await translate("File is here.", { glossary }), "Pièce jointe est ici.");
  await assert.rejects(
    readGlossary(scratchFile(folder, "a", "a\tb\nc d\n")),
    /a:2: expected a term, a tab/,
  );
  await assert.rejects(
    readGlossary(scratchFile(folder, "a", "a\tb\na\tc\n")),
    /one translation of "a"/,
  );
});

textTest(
  "alternatives point into the final text, and doubt an unknown word",
  async ({ system, translate }) => {
    const line = "cannot open the file %s";
    const [list, [odd], [usual]] = await system.alternatives([
      line,
      "The zork is here.",
      "The file is here.",
    ], {
      ...QUIET,
      k: 3,
    });
    const [{ text, words, sourceWords, alignment }] = list;
    assert.equal(text, await translate(line));
    assert.equal(new Set(list.map(({ text }) => text)).size, 3);
    assert.ok(list[0].score >= list[1].score && list[1].score >= list[2].score);
    assert.deepEqual(words.map(({ start, end }) => text.slice(start, end)), text.split(" "));
    const pairs = alignment.map(([from, to]) => `${sourceWords[from]} ${words[to].text}`);
    for (const pair of ["file fichier", "%s %s"]) assert.ok(pairs.includes(pair), pair);
    assert.equal(odd.words.toSorted((a, b) => a.confidence - b.confidence)[0].text, "zork");
    assert.ok(odd.confidence < usual.confidence);
  },
);

const CATALOGUE = String.raw`# A comment.
msgid ""
msgstr ""
"Content-Type: text/plain; charset=ISO-8859-1\n"
"Plural-Forms: nplurals=3; plural=n==1 ? 0 : n<5 ? 1 : 2;\n"

msgid   "done"
msgstr "dé" "jà"

#: a.c:1
#, c-format
msgid "cannot open %s here\n"
msgstr ""

#, fuzzy, c-format
msgid "the % d file"
msgstr ""

#~ msgid "old"
#~ msgstr ""

#| msgid "a"
msgid "the file"
msgid_plural "the disk"
msgstr[0] ""
msgstr[1] ""

msgid "the file\a"
msgstr ""
`;

textTest(
  "a PO file's empty entries are filled in, and nothing else changes",
  async ({ system, folder }) => {
    const crlf = (text) => text.replaceAll("\n", "\r\n");
    const latin1 = Uint8Array.from(crlf(CATALOGUE), (character) => character.charCodeAt(0));
    const warnings = [];
    const options = { system, threads: 1, onWarning: (message) => warnings.push(message) };
    const expected = CATALOGUE.replace("ISO-8859-1", "UTF-8").replace("#, c", "#, fuzzy, c")
      .replace('here\\n"\nmsgstr ""', 'here\\n"\nmsgstr "impossible de %s ouvrir ici\\n"')
      .replace('d file"\nmsgstr ""', 'd file"\nmsgstr "le % d fichier"').replace(
        "#|",
        "#, fuzzy\n#|",
      )
      .replace(
        '[0] ""\nmsgstr[1] ""',
        '[0] "le fichier"\nmsgstr[1] "le disque"\nmsgstr[2] "le disque"',
      );
    assert.equal(
      await translateCatalogue(scratchFile(folder, "fr.po", latin1), options),
      crlf(expected),
    );
    assert.match(warnings.join("\n"), /in UTF-8[^]*fr\.po:28: left empty/);
    const broken = scratchFile(folder, "fr.po", 'msgid "a"\nmsgstr ""\n\nmsgid "b\nmsgstr ""\n');
    await assert.rejects(translateCatalogue(broken, options), /fr\.po:4: expected msgid/);
  },
);

textTest(
  "a PO file in another language and a half-filled plural are warned of",
  async ({ system, folder }) => {
    const warningsOf = async (language, second) => {
      const text = `msgid ""\nmsgstr "Language: ${language}\\n"\n\n` +
        `msgid "a"\nmsgid_plural "b"\nmsgstr[0] "c"\nmsgstr[1] "${second}"\n`;
      const warnings = [];
      const options = { system, threads: 1, onWarning: (message) => warnings.push(message) };
      assert.equal(await translateCatalogue(scratchFile(folder, "x.po", text), options), text);
      return warnings.join("\n");
    };
    assert.equal(await warningsOf("fr_CA", "d"), "");
    assert.match(await warningsOf("de", "d"), /x\.po: its language is de, but .* into fr$/);
    assert.match(await warningsOf("fr", ""), /x\.po:4: left as it is, since only some/);
  },
);

systemTest("a template, or catalogues in two languages, are no corpus", async (folder) => {
  const corpus = writeMessageCorpus(folder);
  scratchFile(corpus, "z.po", 'msgid ""\nmsgstr "Language: de\\n"\n\nmsgid "a"\nmsgstr "ein"\n');
  await assert.rejects(
    loadCorpus(corpus, { onWarning() {} }),
    /z\.po: expected text in en and fr, found text in en and de/,
  );
  const template = scratchFile(folder, "x.pot", 'msgid "a"\nmsgstr ""\n');
  await assert.rejects(loadCorpus(template), /x\.pot: expected PO files with translations/);
});

systemTest(
  "a Hiero decoder with the user's weights is saved, and takes raw text",
  async (folder) => {
    const corpus = await load(folder);
    const decoder = await trainHiero(corpus.train, QUIET);
    const weights = { LanguageModel: 1, PhraseModel_0: -1, PassThrough: -10, WordPenalty: -1 };
    await writeSystem(folder, await createSystem(decoder, { ...QUIET, weights, corpus }));
    const system = await readSystem(folder);
    assert.deepEqual(system.weights, weights);
    assert.deepEqual(system.decoder.featureNames, decoder.featureNames);
    assert.deepEqual(
      await system.translate(["Cannot copy the disk.", "The %Y-%m is here."], QUIET),
      [
        "Impossible de le disque copier.",
        "Le %Y-%m est ici.",
      ],
    );
  },
);

systemTest("saved systems of both versions keep text", async () => {
  const translate = async (version, line) => {
    const system = await readSystem(
      join(PROJECT, "tests", "fixtures", `version_${version}.system`),
    );
    return (await system.translate([line], QUIET))[0];
  };
  assert.equal(await translate(1, "Le <b>chat noir</b> %Y-%m."), "The <b>black cat</b> %Y-%m.");
  assert.equal(await translate(2, "cannot open $HOME here"), "impossible de $HOME ouvrir ici");
  assert.equal(await translate(2, "The Acme Pro is here."), "Le Acme Pro est ici.");
});
