// Finds the examples in a module's doc comments, and runs them in any runtime.
import ts from "npm:typescript@5.9.3";
import { documentation } from "./interface.js";

const EXAMPLE = /^```[jt]s\n(.*?)^```/gms;
const COMPILER_OPTIONS = {
  target: ts.ScriptTarget.ES2022,
  module: ts.ModuleKind.CommonJS,
  esModuleInterop: true,
};

/** The comments at any depth of what `deno doc` says, each with the name that it describes. */
function* commentsIn(value, name) {
  if (typeof value !== "object" || value === null) return;
  if (typeof value.name === "string") name = [name, value.name].filter(Boolean).join(".");
  if (typeof value.doc === "string") yield { name: name || "the module", text: value.doc };
  for (const inner of Object.values(value)) yield* commentsIn(inner, name);
}

/** Each example of `entry`'s exports and their members, as the body of a function with `require`. */
export function examplesOf(entry) {
  return [...commentsIn(documentation(entry), "")].flatMap(({ name, text }) =>
    Array.from(text.matchAll(EXAMPLE), ([, source]) => ({
      name,
      code: ts.transpileModule(source, { compilerOptions: COMPILER_OPTIONS }).outputText,
    }))
  );
}

/**
 * Runs examples, and lists their failures. As in `deno test --doc`, the library's names are in scope.
 * This function is sent to other runtimes as text, so it uses nothing from outside itself.
 */
export async function failuresOf(examples, library, assert) {
  const AsyncFunction = (async () => {}).constructor;
  const require = (specifier) => {
    if (specifier.startsWith("node:assert")) return assert;
    if (/^(\.|@coppice\/)/.test(specifier)) return library;
    throw new Error(`it imports ${specifier}`);
  };
  const failures = [];
  for (const { name, code } of examples) {
    try {
      const run = new AsyncFunction("require", "exports", ...Object.keys(library), `{${code}}`);
      await run(require, {}, ...Object.values(library));
    } catch (error) {
      failures.push(`${name}: ${error}`);
    }
  }
  return failures;
}
