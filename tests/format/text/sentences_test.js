import { readBitext } from "../../../lib/format/text/bitext.ts";
import { readTestSet } from "../../../lib/format/text/references.ts";
import { readSentences } from "../../../lib/format/text/sentences.ts";
import * as samples from "../../../scripts/fuzz/samples.ts";
import { assert } from "../../support/assert.js";
import { scratchFile, systemTest } from "../../support/environment.js";
import { assertRefused, readText, utf16 } from "../support.js";

const readPairs = (path, options) => readBitext([path], options);
const PAIRS = { source: ["a b", "é"], target: ["x & y", "z"] };

const chat = (asked, answered) =>
  JSON.stringify({
    messages: [{ role: "user", content: asked }, { role: "assistant", content: answered }],
  });
const unit = (...sides) =>
  `<tu>${
    sides.map(([code, text]) => `<tuv xml:lang="${code}"><seg>${text}</seg></tuv>`).join("")
  }</tu>`;
const TMX = `<tmx version="1.4"><header srclang="fr"><note>no text</note></header><body>
${unit(["EN-us", "x &amp; <hi>y</hi>"], ["FR-fr", "a <ph>&lt;img <sub>alt</sub>></ph>b"])}
${unit(["fr", "seul"])}
${unit(["fr", "<bpt i='1'>{</bpt>&#233;<ept i='1'>}</ept>"], ["en", "\n  z\n"])}</body></tmx>`;

systemTest(
  "every format gives the same pairs, and says what it guessed or left",
  async (folder) => {
    for (
      const [text, warning, name] of [
        ["a b\tx & y\t\né\tz\n\n\n", /^$/],
        ["a b|||x & y\né|||z", /^$/],
        ["a b\tx & y\tCC-BY 2.0 (France)\né\tz\tCC-BY 2.0", /and not "3"/],
        ["fr\ten\na b\tx & y\né\tz", /"fr" as the source/],
        ['id,target,source\n1,x & y,"a\nb"\n2,z,é\n,,\n', /^$/],
        ["en;fr;note\nx & y;a b;\nz;é;new", /^$/, "a.csv#fr,en"],
        ["Export\n\nsrc,tgt\na b,x & y\nsrc,tgt\né,z", /title.*\n.*1 more time/, "a.csv"],
        ['"a b"\t"x & y"\n"é"\t"z"', /quotes are read as in CSV/],
        [
          '{"translation": {"en": "x & y", "fr": "a b"}}\n{"translation": {"fr": "é", "en": "z"}}\n\n',
          /^$/,
          "a#fr,en",
        ],
        ['[{"tgt": "x & y", "src": "a b", "score": NaN},\n{"src": "é", "tgt": "z"}]', /^$/],
        ['{"source": ["a b", "é"], "target": ["x & y", "z"]}', /^$/],
        ['["a b", "x & y"]\n["é", "z"]', /^$/],
        ["fra\teng\ta b\tx & y\nfra\teng\té\tz", /"3", "4", and not "1", "2"/],
        [`${chat("a b", "x & y")}\n${chat("é", "z")}`, /^$/],
        [TMX, /left out 1 of 3 units/],
        [utf16(`<?xml version="1.0" encoding="UTF-16"?>\r\n${TMX}`), /left out 1 of 3 units/],
        [
          `<xliff srcLang="fr" trgLang="en"><file><unit><segment><source>a b</source>
<target>x &amp; y</target></segment><segment><source>é</source><target>z</target></segment></unit>
</file></xliff>`,
          /"fr" as the source/,
        ],
      ]
    ) {
      const [pairs, warnings] = await readText(readPairs, folder, text, { name });
      assert.deepEqual(pairs, PAIRS, text);
      assert.match(warnings, warning);
    }
  },
);

systemTest("an option decides whether the first row is a header", async (folder) => {
  const sources = async (text, readAs) =>
    (await readText(readPairs, folder, text, { readAs }))[0].source;
  assert.deepEqual(await sources("en\tde\na\tx", "no-header"), ["en", "a"]);
  assert.deepEqual(await sources("left\tright\na\tx", "header"), ["a"]);
  const [, warnings] = await readText(readPairs, folder, "left\tright\na b\tx\nc\ty z");
  assert.match(warnings, /no header; if that is wrong, give --read-as header/);
});

const sgml = (set, ...documents) =>
  `<${set} setid="t">\n${
    documents.map(([id, system, ...lines]) =>
      `<doc docid="${id}" sysid="${system}">\n<p>\n${
        lines.map((line, i) => `<seg id="${i + 1}">${line}</seg>\n`).join("")
      }</doc>\n`
    ).join("")
  }</${set}>\n`;

systemTest("WMT's SGML pairs segments by their documents, with every reference", async (folder) => {
  const source = scratchFile(
    folder,
    "s",
    sgml("srcset", ["d", "ref", "a < b", ""], ["e", "ref", "c"]),
  );
  const references = scratchFile(
    folder,
    "r",
    sgml("refset", ["e", "A", "z"], ["d", "A", "AT&T", "y"], ["d", "B", "&quot;", "v"], [
      "e",
      "B",
      "w",
    ]),
  );
  const expected = [["AT&T", '"'], ["y", "v"], ["z", "w"]];
  assert.deepEqual(await readTestSet(source, [references], {}), {
    sources: ["a < b", "", "c"],
    references: expected,
  });
  const short = scratchFile(folder, "t", sgml("refset", ["d", "A", "x", "y"]));
  await assertRefused(readTestSet(source, [short], {}), short, /segment 1 of "e"/);
});

systemTest("one file serves as the sources, the references and the output", async (folder) => {
  const xml = scratchFile(folder, "a", samples.TEST_SETS[1]);
  assert.deepEqual(await readTestSet(xml, [xml], { onWarning() {} }), {
    sources: ["a & b"],
    references: [["x"]],
  });
  const log = scratchFile(folder, "b", samples.FAIRSEQ);
  assert.deepEqual(await readSentences(`${log}#hyp`), ["x", "yz"]);
  await assertRefused(readSentences(xml), xml, /one column.*FILE#src/);
});

systemTest("blank lines at the end of one side are left out", async (folder) => {
  const [a, b] = [scratchFile(folder, "a", "a\n\n \n"), scratchFile(folder, "b", "x")];
  assert.deepEqual(await readTestSet(a, [b], {}), { sources: ["a"], references: [["x"]] });
  assert.deepEqual(await readTestSet(b, [a], {}), { sources: ["x"], references: [["a"]] });
});

systemTest("a faulty file, or one past a limit, is refused with its line", async (folder) => {
  const entities = '<?xml version="1.0"?>\n<!DOCTYPE tmx [\n<!ENTITY a "&b;&b;">\n]>\n<tmx/>';
  const wide = JSON.stringify(
    Object.fromEntries(Array.from({ length: 1001 }, (_, i) => [`k${i}`, "a"])),
  );
  for (
    const [text, line, pattern] of [
      [entities, 3, /no entity to be declared/],
      ['<!DOCTYPE tmx [<!ENTITY a SYSTEM "a.txt">]><tmx/>', 1, /no entity/],
      [`<tmx>${"<a>".repeat(1e4)}`, 1, /nested at most 100/],
      [`<tmx>\n<!--${"\n".repeat(2e4)}`, 10_002, /to end within 10000 lines/],
      [TMX.slice(0, -"</body></tmx>".length), 6, /cut off/],
      ["<tmx><tu>\n<tuv xml:lang='fr'><seg>a</tuv></tu></tmx>", 2, /"<\/seg>"/],
      ['<seg id="0" grammar="g.0">a</seg>', 1, /grammar/],
      [`{"a": ${"[".repeat(200)}"a"${"]".repeat(200)}}`, 1, /nested at most 100/],
      [wide, 1, /at most 1000 columns/],
      ['{"src": "a", "tgt": "b"}\n{"src": "a", "tg', 2, /a line of JSON/],
      ['src,tgt\na,b\n"c,d\n', 3, /closing quote/],
      ["src,tgt\ra,b\rc,d", 1, /CR alone/],
      ['src\ttgt\n"a\nb"\tc', 2, /--read-as csv/],
      ["src,tgt\na,b\nc, d,e\n", 3, /2 cell\(s\).*found 3/],
    ]
  ) {
    const path = scratchFile(folder, "a", text);
    await assertRefused(readPairs(path, { onWarning() {} }), `${path}:${line}`, pattern);
  }
});

const memory = (...units) =>
  `<tmx><body>${units.map((sides) => unit(...sides)).join("")}</body></tmx>`;

systemTest("a language's variant is read alone where it is named", async (folder) => {
  const text = memory([["en", "a"], ["zh-CN", "简"]], [["en", "b"], ["zh_tw", "繁"]]);
  const read = (columns, file = text) =>
    readText(readPairs, folder, file, { name: `a#${columns}` });
  for (const name of ["zh-TW", "zh-Hant"]) {
    assert.deepEqual((await read(`en,${name}`))[0], { source: ["b"], target: ["繁"] });
  }
  const [{ target }, warning] = await read("en,zh");
  assert.deepEqual(target, ["简", "繁"]);
  assert.match(warning, /"zh-cn" and "zh_tw" are read as one language/);
  await assert.rejects(read("en,zh-TW", memory([["en", "a"], ["zh-CN", "简"]])), /column "zh-TW"/);
  const json = '{"en": "a", "pt_BR": "x"}\n{"en": "b", "pt_PT": "y"}';
  assert.deepEqual((await read("en,pt-pt", json))[0].target, ["y"]);
});

systemTest(
  "a unit with two variants of a language gives the first, with a count",
  async (folder) => {
    const text = memory(
      [["en", "a"], ["fr-FR", "un"], ["fr-CA", "non"]],
      [["en", "b"], ["fr-CA", "deux"], ["fr-FR", "non"]],
      [["en", "c"], ["fr-FR", "trois"], ["fr-FR", "non"]],
    );
    for (const name of ["a", "a#en,fr"]) {
      const [{ target }, warnings] = await readText(readPairs, folder, text, { name });
      assert.deepEqual(target, ["un", "deux", "trois"]);
      assert.match(warnings, /left out 3 segment\(s\) in "fr"/);
    }
  },
);

systemTest("an inline code parts words, unless it only starts or ends a style", async (folder) => {
  const segments = {
    "one<ph>&lt;br/&gt;</ph>two": "one two",
    "one.<ph>\\line</ph>Two": "one. Two",
    'one,<x ctype="lb"/>two': "one, two",
    "one<ph>{1}</ph>two<ph>{2}</ph>.": "one two.",
    "one<ept>&lt;/li></ept><bpt>&lt;li></bpt>two": "one two",
    "<bpt>&lt;b></bpt>O<ept>&lt;/b></ept>ne": "One",
    "hy<ph>&amp;shy;</ph>phen": "hyphen",
    "中<ph>{1}</ph>文": "中文",
  };
  const text = memory(...Object.keys(segments).map((segment) => [["en", segment]]));
  assert.deepEqual((await readText(readSentences, folder, text))[0], Object.values(segments));
});

systemTest("a placeholder parts sentences, and pt_BR is pt-BR", async (folder) => {
  const unit = (language, text) => `<tu><tuv lang="${language}"><seg>${text}</seg></tuv></tu>`;
  const units = unit("pt_BR", "Fim.<ph/>Novo") + unit("PT-br", "3.<ph/>5 m");
  const path = scratchFile(folder, "a.tmx", `<tmx><body>${units}</body></tmx>`);
  assert.deepEqual(await readSentences(`${path}#pt-BR`, { onWarning: assert.fail }), [
    "Fim. Novo",
    "3.5 m",
  ]);
});
