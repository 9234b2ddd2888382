// Small valid files in each text format.

export const GRAMMARS = [
  `[X] ||| a ||| x ||| 0.5 -1
[X] ||| a b ||| y z ||| 1e-3 2 ||| 0-0 1-1
[X] ||| [X,1] c [X,2] ||| [2] w [1] ||| 0 1
`,
  `[N] ||| a ||| é ||| Cost=0.5 Count=1
[X] ||| [N,1] ||| [N,1] ||| Cost=-1;Rare=2
[X] ||| [X,1] b ||| 中 [X,1] ||| Cost=3
`,
];

export const PHRASE_TABLES = [
  `a ||| x ||| 0.5 0.25 1e-3 1 ||| 0-0 ||| 2 4 1
a b ||| y &#124; ||| 0.1 0 1 0.5 ||| 0-0 1-1 ||| 1 1 1
`,
  "a ||| x ||| (0) ||| (0) ||| 0.5 2.718\nc ||| [sic] ||| (0) ||| (0) ||| 1 2.718\n",
];

export const MOSES_RULES = `a [X] ||| x [NP] ||| 0.5 1 ||| 0-0 ||| 1 1
[X][NP] b [X][NP] [X] ||| [X][NP] y [X][NP] [S] ||| 0.25 1e-3 ||| 0-2 1-1 2-0 ||| 2 1
`;

export const ARPA = String.raw`\data\
ngram 1=5
ngram 2=3
ngram 3=1

\1-grams:
-2 <unk>
-99 <s> -0.5
-1 </s>
-0.7 x -0.3
-0.9 y -0.2

\2-grams:
-0.2 <s> x -0.1
-0.4 x y -0.05
-0.3 y </s>

\3-grams:
-0.1 <s> x y

\end\
`;

export const CDEC_FOREST = `{"rules":[1,"[X] ||| a ||| x",2,"[X] ||| [X] [X] ||| [2] y [1]"],
"features":["F","G"],
"edges":[{"tail":[],"spans":[0,1,-1,-1],"feats":[0,0.5],"rule":1},
{"tail":[],"feats":["G",-1],"rule":"[X] ||| a ||| z"}],"node":{"in_edges":[0,1],"cat":"X"},
"edges":[{"tail":[0,0],"feats":[0,1,1,2],"rule":2}],"node":{"in_edges":[2],"cat":"S"}}
`;

export const PLF = `((('a', -0.7, 1),('*EPS*', -0.7, 2),),(('it\\'s', {'F': -2.5}, 1),),)
()
((("b", 0.5, 1, 1),),)
`;

export const OPENFST = [
  "0 1 a x 0.7\n0 2 <eps> <eps>\n1 2 b y -1\n1 0.5\n2\n",
  "0 1 3\n1 2 4 0.5\n2\n",
];

export const KALDI = [
  "one\n0 1 a 1.5,20.25,3_4_4\n0 1 <eps>\n1 0.5,0,\n\ntwo \n\n7\n0 1 5 0,1,\n1\n",
  "one\n0 1 3 7 1.5,2\n1 2 4 0\n2 1,1\n",
];

export const HTK = [
  `VERSION=1.0
base=10 lmscale=12
N=3 L=3
I=0 W=!NULL
I=1 t=0.5 W=caf\\303\\251
I=2 W="it's"
J=0 S=0 E=1 a=-2.5 l=-1
J=1 S=1 E=2 a=-1 l=-0.5
J=2 S=0 E=2 a=-9
`,
  "N=2 L=1\nI=0 W=<s> a=-1\nI=1 W=no a=-50 l=-1\nJ=0 S=0 E=1 x1=-3 d=:n,0.1: tag=x\n",
  "# made by hand\nstart=1 end=0\nNODES=2 LINKS=1\nJ=0 START=1 END=0 WORD=a p=0.5\n",
];

export const FAIRSEQ = `2021-03-01 10:00:00 | INFO | fairseq_cli.generate | loading model
S-1\tb
H-1\t-0.5\ty z
D-1\t-0.5\tyz
P-1\t-0.1 -0.9
S-0\ta
T-0\tx
H-0\t-1\tx
D-0\t-1\tx
`;

export const SOCKEYE = `{"scores": [[0.5], [0.75]], "sentence_id": 1, "translations": ["x y", "y"]}
{"score": -Infinity, "sentence_id": 2, "text": "", "translation": ""}
`;

export const NBEST_LISTS = [
  "0 ||| x y ||| F=1 G=-2 ||| -1\n0 ||| y ||| F=2 ||| -2\n2 ||| z ||| G=1 ||| 0\n",
  "0 ||| x y ||| F= -4 TM0= 1 2 ||| -1 ||| 0-0\n1 ||| y ||| F= -5 TM0= 0 2 ||| -2\n",
  "0||| x ||| lm: -4 -5 w: -1 ||| -1\n0||| y ||| lm: -3 -6 w: -1 ||| -2\n",
  "0 ||| (ROOT (S x y)) ||| -4 -5 ||| -1\n1 ||| y ||| -3 -6 ||| -2\n",
  "0 ||| x y ||| 0-0 1-1 ||| WordScores= -1 -2 -3 ||| F0= -6 ||| -6\n1 ||| y ||| F0= -1 ||| -1\n",
];

export const WEIGHTS = [
  "# tuned\nF 1\nG=-0.5 # why\nH = 2e-3\n",
  '{\n  "F": 1,\n  "G": -0.5\n}\n',
  "[feature]\nKENLM name=LM0 path=lm\n\n[weight]\nLM0= 0.5\nTM0= 0.2 0.3\n",
  "[feature]\nTable name=TM0 tuneable-components=0,1,1\n[weight]\nTM0= 1 2 3\nTM0_a= 4#why\n",
  "LM0= 0.5\nTM0= 0.2\nTM0= 0.3\n",
  "[weight-l]\n0.5\n\n[weight-t]\n0.2\n0.3\n\n[distortion-limit]\n6\n",
  "tm = thrax pt 12 grammar.gz\nlm_0 1\ntm_pt_0 -0.5\n",
  "lm_file=lm.gz\nlm 1\nphrasemodel pt 0 1.07\nwordpenalty -2\n",
];

export const BITEXTS = ["a b ||| x y\n\nc ||| é\n", "a b\tx ||| y\nc\t中\n"];

export const TABLES = [
  'id,fr,en\n1,"a, b",x\n2,"il dit ""é""","y\nz"\n',
  "source\ttarget\tscore\na b\tx\t0.5\nc\t中\t1\n",
  "sep=;\nFrench;English\na;x\n",
];

export const JSON_TEXTS = [
  '{"translation": {"fr": "a", "en": "x"}}\n{"translation": {"fr": "é", "en": "y"}}\n',
  '[\n{"src": "a", "refs": ["x", "y"], "score": NaN},\n{"src": "b", "refs": ["z"]}\n]\n',
];

/** The replies of OpenAI's, Anthropic's and Gemini's batches, with failures among them. */
export const BATCH = [
  '{"custom_id": "r2", "response": {"body": {"choices": [{"message": {"content": "b@@ c"}}]}}}',
  '{"custom_id": "r4", "response": null, "error": {"code": "expired", "message": "too late"}}',
  '{"custom_id": "r1", "result": {"message": {"type": "message", "content": [{"text": "a"}]}}}',
  '{"key": "r3", "response": {"candidates": [{"content": {"parts": [{"text": "é"}]}}]}}',
  "",
].join("\n");

export const SAMPLE_SETS = [
  BATCH,
  '[\n{"id": 1, "samples": ["▁a b", null], "logProbs": [0, null]},\n["Ġa ĠÃ© Ġb", "]"]\n]\n',
  '{"samples": ["a b", "é"], "logProbs": [-1, -2], "source": "x"}\n["a", "中"]\n',
  '{"samples": ["a"], "pseudoReferences": ["a", "b"], "referenceLogProbs": [0, -1]}\n',
  '{"custom_id": "1", "response": {"body": {"choices": [{"text": "a", "logprobs": null}]}}}\n',
  '{\n  "choices": [{"message": {"content": "a"}}, {"message": {"content": [{"text": "b"}]}}]\n}\n',
];

export const TMX = `<?xml version="1.0"?>
<!DOCTYPE tmx SYSTEM "tmx14.dtd">
<tmx version="1.4"><header srclang="fr"/><body>
<tu><tuv xml:lang="FR-fr"><seg>a <ph>&lt;br/></ph>é</seg></tuv>
<tuv xml:lang="en"><seg><![CDATA[x & y]]></seg></tuv></tu>
<tu><tuv lang="fr"><seg>b &#233;</seg></tuv><tuv lang="fr-Latn-CA"><seg>c</seg></tuv></tu>
</body></tmx>
`;

export const XLIFF = `<xliff version="1.2"><file source-language="fr" target-language="en"><body>
<trans-unit id="1"><source>a <g id="1">b</g></source><target>x</target></trans-unit>
</body></file></xliff>
`;

export const CATALOGUE = String.raw`msgid ""
msgstr ""
"Language: fr\n"
"Content-Type: text/plain; charset=UTF-8\n"

#, c-format
msgctxt "menu"
msgid "a \"%s\""
msgstr "é %s"

msgid "%d b"
msgid_plural "%d bs"
msgstr[0] "%d x"
msgstr[1] "%d xs"

#~ msgid "c"
#~ msgstr "y"
`;

export const LEXICON = ";;; notes\nREAD  R IY1 D\nREAD(2) R EH1 D # past\n";

export const GLOSSARY = 'a b\tx\n\n"é"\t中\tnote\n';

export const TEST_SETS = [
  `<srcset setid="t" srclang="any">
<doc docid="d" sysid="ref"><p>
<seg id="1">a < b & c</seg>
<seg id=2>é</seg>
</doc>
</srcset>
`,
  `<?xml version='1.0' encoding='utf-8'?>
<dataset id="t"><doc id="d"><src lang="fr"><p><seg id="1">a &amp; b</seg></p></src>
<ref lang="en" translator="A"><p><seg id="1">x</seg></p></ref></doc>
<doc id="e" testsuite="x"><src lang="fr"><seg id="1">c</seg></src></doc></dataset>
`,
];

export const ALIGNMENTS = "0-0 1-2 2-1\n\n1-0 0-0\n";

export const TEXT = "a b é\r\n\n中 😀\u2028c\nlast";

export const CONLLU = `# text = don't New York
1-2\tdon't\t_\t_\t_\t_\t_\t_\t_\t_
1\tdo\tdo\tVERB\tVB\tMood=Imp\t0\troot\t_\t_
2\tn't\tnot\tPART\tRB\t_\t1\tadvmod\t_\t_
2.1\tgo\tgo\tVERB\tVB\t_\t_\t_\t1:conj\t_
3\tNew York\tNew York\tPROPN\tNNP\t_\t1\tobj\t_\tSpaceAfter=No

1\t#\t_\t_\t_\t_\t_\t_\t_\t_

`;

export const CONLLU_PLUS = "# global.columns = FORM HEAD MY:MWE\n# text = a #\na\t0\t*\n#\t1\t1\n";

export const TAGGED_COLUMNS = [
  "-DOCSTART- -X- O\n\nAda NNP I-PER\nAlan NNP B-PER\n# # O\n\nRome NNP I-LOC\n",
  "# id = 1\nNew York\tPROPN\né\tX\n\t\n中\tNOUN",
];

export const CRFSUITE = "B-NP\tw=a\\:b\tsize:0.5\nI-NP\tw=c\n\nO\tw=\\\\\n";
