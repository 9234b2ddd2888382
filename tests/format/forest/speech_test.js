import { readForests } from "../../../lib/format/forest/forest.ts";
import { assert } from "../../support/assert.js";
import { scratchFile, systemTest } from "../../support/environment.js";
import { assertRefused, pathsOf, readText } from "../support.js";

const allPaths = async (path, options) => (await readForests(path, options)).map(pathsOf);

systemTest("a Kaldi arc has a graph cost and an acoustic cost", async (folder) => {
  const hello = ["hello | LatticeCost_0=-1.5 LatticeCost_1=-20.25"];
  for (
    const [text, expected] of [
      ["0 1 hello 1.5,20.25,3_4_4\n1", [hello]],
      ["utt \r\n0\t1\thello\t1,20,3\r\n1\t2\t<eps>\r\n2\t0.5,0.25,\r\n\r\n", [hello]],
      ["utt\n0 1 12 hello 1.5,20.25\n1 2 13 <eps>\n2", [hello]],
      ["1\n0 1 7 1,2,\n1 2 0 0,0,9\n2\n\n2\n\n3\n0 1 8\n1\n\n", [
        ["7 | LatticeCost_0=-1 LatticeCost_1=-2"],
        ["|"],
        ["8 |"],
      ]],
      ["a\n0 1 x y 2\n1\nb\n0 1 x z\n1", [["y | LatticeCost_0=-2"], ["z |"]]],
    ]
  ) assert.deepEqual(await readText(allPaths, folder, text), [expected, ""], text);
});

const PLF = "((('é', -1, -2, 1), ('it\\'s', -3, 0, 2)), (('b', -4, -5, 1),))";

systemTest("an HTK lattice is the same as its PLF, wherever its words are", async (folder) => {
  const [expected] = await readText(allPaths, folder, PLF);
  const onLinks = "VERSION=1.0\nUTTERANCE=u\n# size\nN=3\tL=3\nI=0 t=0\nI=1\nI=2\n" +
    "J=0 S=0 E=1 W=\\303\\251 a=-1 l=-2\nJ=1 S=0 E=2 W=it\\'s a=-3\nJ=2 S=1 E=2 W=b a=-4 l=-5\n";
  const onNodes = `NODES=5 LINKS=5\nI=4 W=!SENT_START\nI=3 WORD=é\nI=2 W="it's"\nI=1 W=b v=1
I=0 W=!NULL\nJ=0 START=4 END=3 acoustic=-1 language=-2\nJ=1 S=4 E=2 a=-3\nJ=2 S=3 E=1 a=-4 l=-5
J=3 S=1 E=0\nJ=4 S=2 E=0\n`;
  assert.deepEqual(await readText(allPaths, folder, onLinks), [expected, ""]);
  assert.deepEqual(await readText(allPaths, folder, onNodes), [expected, ""]);
  assert.deepEqual(
    (await readText(allPaths, folder, onLinks + onNodes))[0],
    [expected, expected].flat(),
  );
});

systemTest(
  "an HTK header gives the ends and the base, and its scales are named",
  async (folder) => {
    const text =
      "base=10 lmscale=12\nstart=0 end=1\nI=0 W='em\nI=1 W=b\nI=2\nJ=0 S=0 E=1 l=-1\nJ=1 S=0 E=2";
    const [paths, warnings] = await readText(allPaths, folder, text);
    assert.deepEqual(paths, [[`'em b | LatticeCost_0=${-Math.LN10}`]]);
    assert.match(warnings, /without lmscale=12; LatticeCost_0 is l=/);
    const [linear] = await readText(allPaths, folder, "base=0\nJ=0 S=0 E=1 W=a a=0.5");
    assert.deepEqual(linear, [[`a | LatticeCost_0=${-Math.LN2}`]]);
  },
);

systemTest("a faulty lattice of Kaldi's or HTK's is refused with its line", async (folder) => {
  for (
    const [text, line, pattern] of [
      ["a\n0 1 x 1.5,2,\n1\n\nb\n0 1 x 1,2,\n", 5, /final state/],
      ["a\n0 1 x 1.5,2,\n1 2 y 1,b,\n2", 3, /acoustic cost, found "b"/],
      ["N=2 L=2\nI=0\nI=1\nJ=0 S=0 E=1", 1, /2 links, as the header says, found 1/],
      ["I=0\nI=1\nJ=0 S=0 E=2", 1, /I=2/],
      ["J=0 S=0 E=1\nJ=1 S=0 E=2", 1, /one end node, found nodes 1 and 2/],
      ["J=0 S=0 E=1\nJ=1 S=1", 2, /field E=/],
      ["J=0 S=0 E=1 W=\\351", 1, /--encoding/],
      ["N=2 L=1\nI=0 L=digits", 2, /sub-lattice/],
      [`J=0 S=0 E=1 W=${"a".repeat(70_000)}`, 1, /at most 65536/],
    ]
  ) {
    const path = scratchFile(folder, "a", text);
    await assertRefused(readForests(path), `${path}:${line}`, pattern);
  }
});

systemTest("every score of an HTK lattice is a feature, on a node or a link", async (folder) => {
  const text = "I=0 W=<s> l=-0.5\nI=1 t=0.3 W=no a=-50 l=-1 v=2\nI=2 W=</s>\n" +
    "J=0 S=0 E=1 x1=-3 a=-2 d=:n,0.1:\nJ=1 S=1 E=2 ds=-7 note=x\n";
  const [paths, warnings] = await readText(allPaths, folder, text);
  const features = "LatticeCost_0=-52 LatticeCost_1=-1.5 LatticeCost_2=-7 LatticeCost_3=-3";
  assert.deepEqual(paths, [[`no | ${features}`]]);
  assert.match(warnings, /note= holds no score/);
});
