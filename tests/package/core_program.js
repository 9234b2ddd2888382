// A user's program for any runtime. It is handed the core, and goes through each of its parts.

const wave = (length) => Float64Array.from({ length }, (_, i) => Math.sin(i + 1) - 1.5);

function askStructures(core) {
  const loops = [[0, 1], [1, 0], [1, 1]].map(([from, to]) => ({ from, to }));
  return [
    core.linearChain({ length: 4, states: 5 }),
    core.semiMarkovChain({ length: 4, states: 2, maxSegment: 2 }),
    core.projectiveTree({ length: 4 }),
    core.binaryTree({ length: 3, labels: 2 }),
    core.monotoneAlignment({ rows: 3, columns: 4 }),
    core.ctc({ frames: 5, symbols: 3, labels: [1, 2] }),
    core.contextFreeGrammar("S -> S S | S | 'a' | ").shape("a"),
    core.automaton({ start: 0, arcs: loops, finals: [{ state: 1 }] }),
  ].map((shape) => {
    const scores = Object.fromEntries(
      Object.entries(shape.dimensions).map((
        [name, axes],
      ) => [name, wave(axes.reduce((a, b) => a * b))]),
    );
    const p = shape.distribution(scores);
    return [
      p.logZ,
      p.marginals(),
      p.gradient("entropy"),
      p.hessianTimes(scores),
      p.best(),
      p.kBest(3).map(({ score }) => score),
      p.samples(2),
      p.gradient({ variance: scores }),
    ];
  });
}

async function learn(core) {
  const shape = core.linearChain({ length: 2, states: 2 });
  const emission = { attributes: (i) => [`word ${i}`], labels: ["N", "V"] };
  const examples = core.exampleSet([{ shape, features: { emission }, label: [0, 1] }]);
  const objective = core.withL2(core.likelihood(examples), { strength: 1 });
  return [
    (await core.optimize(objective, { optimizer: "newton-cg", maxSteps: 2 })).weights,
    (await core.expectationMaximization(examples, { groupOf: () => "all", smoothing: 1 })).weights,
  ];
}

async function decodeSpeech(core) {
  const arpa = "\\data\\\nngram 1=4\n\\1-grams:\n-3 <unk>\n-99 <s>\n-1 </s>\n-1 ab\n\\end\\";
  const gzipped = new Blob([arpa]).stream().pipeThrough(new CompressionStream("gzip"));
  const languageModel = await core.loadLanguageModel(await new Response(gzipped).arrayBuffer());
  const decoder = core.ctcDecoder({ symbols: ["", " ", "a", "b"], languageModel });
  const emission = Float32Array.from(wave(24));
  const shape = (frames) => core.ctc({ frames, symbols: 4, labels: [2] });
  return [
    decoder.decode(emission, { k: 2 }),
    decoder.align(emission, "Ab, a"),
    core.batchGradient({ shape, lengths: [3, 2], scores: { emission } }),
  ];
}

export async function answers(core) {
  const forest = new core.ForestBuilder()
    .edge("N", { target: "rhyme", features: { TM: -1 } })
    .edge("N", { target: "time", features: { TM: -3, LM: 1 } })
    .edge("S", { tails: ["N"], target: ["once upon a", 0] })
    .build();
  const weights = { TM: 1, LM: 1 };
  const p = core.distribution(forest, weights);
  const data = { forests: [forest], references: [["once upon a time"]] };
  const objective = core.withL2(core.addObjectives([core.risk(), core.entropy()]), { strength: 1 });
  const refusal = await core.evaluate(objective, { ...data, weights: { TM: NaN } }).catch(String);
  return {
    structures: askStructures(core),
    count: String(core.inside(forest, { semiring: core.countingSemiring, weight: () => 1n })),
    forest: [p.entropy(), p.kBest(2).map(({ text }) => text), [...p.ngramPosteriors()]],
    coBleu: await core.evaluate(core.coBleu(), { ...data, weights }),
    trained: (await core.optimize(objective, { data, weights })).weights,
    learnt: await learn(core),
    speech: await decodeSpeech(core),
    refusal,
  };
}
