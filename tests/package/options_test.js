// Every public function is found through `deno doc`, so a new one cannot be forgotten here.
import { Monolingual } from "../../lib/corpus/monolingual.ts";
import * as coppice from "../../mod.ts";
import { assert } from "../support/assert.js";
import { PROJECT, systemTest } from "../support/environment.js";
import { declarations, isPublic } from "./interface.js";

const forest = () => new coppice.ForestBuilder().edge("S", { target: "a" }).build();

/** One of each class whose methods take options. */
const INSTANCES = {
  ForestBuilder: () => new coppice.ForestBuilder(),
  Distribution: () => coppice.distribution(forest(), {}),
  StructureDistribution: () => coppice.forestShape(forest()).distribution({ edge: [0] }),
  Monolingual: () => new Monolingual([], "none", {}),
  CtcDecoder: () => coppice.ctcDecoder({ symbols: ["", "a"] }),
  TranslationSystem: () => coppice.readSystem(`${PROJECT}/tests/fixtures/version_1.system`),
  Decoder: () => coppice.hieroDecoder({ grammar: coppice.parseGrammar(["[X] ||| a ||| b ||| 1"]) }),
};

function takesOptions(parameter) {
  const { kind, name } = parameter.left ?? parameter;
  return kind === "object" || ["options", "spec", "content"].includes(name);
}

/** Each as its name, its parameters, and a way to call it. */
function publicCalls() {
  return declarations().flatMap(({ name, kind, def }) => {
    if (kind === "function") return [[name, def.params, (args) => coppice[name](...args)]];
    if (kind !== "class") return [];
    return [
      ...(def.constructors ?? []).filter(isPublic)
        .map(({ params }) => [name, params, (args) => new coppice[name](...args)]),
      ...(def.methods ?? []).filter(isPublic).map(({ name: method, functionDef }) => [
        `${name}.${method}`,
        functionDef.params,
        async (args) => (await INSTANCES[name]())[method](...args),
      ]),
    ];
  });
}

/** What a call says, by a warning or an error. Options are checked first, so the rest may lack. */
async function complaintOf(call) {
  const said = [];
  const { error } = console;
  console.error = (message) => said.push(message);
  try {
    await call();
  } catch (thrown) {
    said.push(thrown.message);
  } finally {
    console.error = error;
  }
  return said.join("\n");
}

systemTest("every public function that takes options names one that it does not know", async () => {
  const calls = publicCalls().filter(([, parameters]) => parameters.some(takesOptions));
  const silent = [];
  for (const [name, parameters, call] of calls) {
    const args = parameters.map((one) => takesOptions(one) ? { misspelt: 1 } : undefined);
    const expected = `${name.split(".").at(-1)} has no option "misspelt"; the nearest name is "`;
    if (!(await complaintOf(() => call(args))).includes(expected)) silent.push(name);
  }
  assert.deepEqual(silent, []);
  assert.ok(calls.length > 50);
});

systemTest("every exported function has an example, which `deno task test:docs` runs", () => {
  const lacking = declarations()
    .filter(({ kind, jsDoc }) => kind === "function" && !JSON.stringify(jsDoc)?.includes("```ts"));
  assert.deepEqual(lacking.map(({ name }) => name), []);
});
