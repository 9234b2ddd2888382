// Finds what would stop the core in Node.js 20 or a web page, even on a path that no example takes.
import { join, relative } from "node:path";
import ts from "npm:typescript@5.9.3";
import { assert } from "../support/assert.js";
import { PROJECT, scratchFile, systemTest } from "../support/environment.js";

const OPTIONS = {
  lib: [
    "es2023",
    "es2024.string",
    "es2024.sharedmemory",
    "esnext.disposable",
    "dom",
    "dom.iterable",
  ]
    .map((name) => `lib.${name}.d.ts`),
  target: ts.ScriptTarget.ESNext,
  module: ts.ModuleKind.Preserve,
  allowImportingTsExtensions: true,
  noEmit: true,
  strict: true,
  types: [],
};
/** TypeScript's codes for a name or a member that does not exist. */
const MISSING = [2304, 2339, 2550, 2551, 2552, 2583, 2585, 2693];
/** The source uses these only once it has found that it runs in Deno. */
const ONLY_IN_DENO = /^\S+ Deno$|^lib\/parallel\/thread\.ts/;
/** Node.js 20 has `Symbol.dispose`, but not these, which TypeScript declares with it. */
const STACKS = /\bnew ((?:Async)?DisposableStack)\b/g;

function* newerBuiltins(program, file) {
  for (const { code, start, length } of program.getSemanticDiagnostics(file)) {
    if (MISSING.includes(code)) yield [start, file.text.slice(start, start + length)];
  }
  for (const match of file.text.matchAll(STACKS)) yield [match.index, match[1]];
}

/** A bundler escapes other text, but leaves these to be read in the page's encoding. */
function unescapedPatterns(file) {
  const found = [];
  function visit(node) {
    const isVerbatim = ts.isRegularExpressionLiteral(node) || ts.isTaggedTemplateExpression(node);
    const [character] = isVerbatim && /\P{ASCII}/u.exec(node.getText(file)) || [];
    if (character !== undefined) {
      found.push([node.getStart(file), `${character} needs a \\u escape`]);
    }
    ts.forEachChild(node, visit);
  }
  visit(file);
  return found;
}

/** Such as "lib/a.ts:3 groupBy", for every file that `entry` loads. */
function faultsFrom(entry) {
  const program = ts.createProgram([entry], OPTIONS);
  return program.getSourceFiles().filter((file) => !file.isDeclarationFile).flatMap((file) =>
    [...newerBuiltins(program, file), ...unescapedPatterns(file)].map(([at, fault]) => {
      const line = file.getLineAndCharacterOfPosition(at).line + 1;
      return `${relative(PROJECT, file.fileName)}:${line} ${fault}`;
    })
  ).filter((fault) => !ONLY_IN_DENO.test(fault));
}

systemTest(
  "the core uses no built-in that Node.js 20 lacks, and its patterns are ASCII",
  (folder) => {
    const core = JSON.stringify(join(PROJECT, "core.ts"));
    const code = `import ${core}; [1].values().take(1); Map.groupBy([], String); /é/.test("é");`;
    const faults = faultsFrom(scratchFile(folder, "planted.ts", code))
      .map((fault) => fault.replace(/^.*planted\.ts:1 /, ""));
    assert.deepEqual(faults, ["take", "groupBy", "é needs a \\u escape"]);
  },
);
