// What an entry point exports, as the compiler sees it. A member therefore counts as present
// whether its type declares it, inherits it, or gets it through an alias such as `Omit`.
import ts from "npm:typescript@5.9.3";

const COMPILER_OPTIONS = {
  strict: true,
  lib: ["lib.esnext.d.ts"],
  types: [],
  module: ts.ModuleKind.ESNext,
  moduleResolution: ts.ModuleResolutionKind.Bundler,
  allowImportingTsExtensions: true,
};

const isVisible = (declaration) =>
  !declaration.getSourceFile().isDeclarationFile &&
  !(declaration.name && ts.isPrivateIdentifier(declaration.name)) &&
  !(ts.getCombinedModifierFlags(declaration) & ts.ModifierFlags.NonPublicAccessibilityModifier) &&
  !ts.getJSDocTags(declaration).some(({ tagName }) => tagName.text === "internal");

const alternatives = (type) => type.isUnion() ? type.types : [type];

/** Such as `MetricName "chrf"`, for each string in a union. */
const choices = (path, type) =>
  alternatives(type).filter((one) => one.isStringLiteral()).map(({ value }) =>
    `${path} "${value}"`
  );

/** Such as "MertOptions.k", and "MertOptions.k?" as well if the member may be left out. */
function members(checker, path, type) {
  const visible = alternatives(type)
    .flatMap((one) => one.getProperties())
    .filter(({ name, declarations }) => !name.startsWith("__") && declarations?.some(isVisible));
  return visible.flatMap((member) => {
    const name = `${path}.${member.name}`;
    const type = checker.getTypeOfSymbol(member);
    return [
      name,
      ...(member.flags & ts.SymbolFlags.Optional ? [`${name}?`] : []),
      ...choices(name, type),
      ...(member.flags & ts.SymbolFlags.Method
        ? calls(checker, name, type.getCallSignatures())
        : []),
    ];
  });
}

/** Such as "mert(1)" for a call with one argument, and "mert#1.k" for an option of the first. */
function calls(checker, path, signatures) {
  const visible = signatures.filter(({ declaration }) => declaration && isVisible(declaration));
  return visible.flatMap(({ parameters, minArgumentCount }) => [
    ...Array.from({ length: parameters.length + 1 }, (_, count) => `${path}(${count})`)
      .slice(minArgumentCount),
    ...parameters.flatMap((parameter, i) => {
      const [name, type] = [`${path}#${i + 1}`, checker.getTypeOfSymbol(parameter)];
      const isOptions = /^(options|spec|content|__\d+)$/.test(parameter.name);
      const keys = isOptions ? members(checker, name, type) : [];
      return [...choices(name, type), ...keys.filter((key) => !key.endsWith("?"))];
    }),
  ]);
}

function describe(checker, exported) {
  const { name } = exported;
  const symbol = exported.flags & ts.SymbolFlags.Alias
    ? checker.getAliasedSymbol(exported)
    : exported;
  const lines = [];
  if (symbol.flags & ts.SymbolFlags.Value) {
    const type = checker.getTypeOfSymbol(symbol);
    const [called, constructed] = [type.getCallSignatures(), type.getConstructSignatures()];
    const kind = constructed.length > 0 ? "class" : called.length > 0 ? "function" : "variable";
    lines.push(`${kind} ${name}`, ...calls(checker, name, [...called, ...constructed]));
    lines.push(...members(checker, name, type));
  }
  if (symbol.flags & ts.SymbolFlags.Type) {
    const type = checker.getDeclaredTypeOfSymbol(symbol);
    lines.push(`type ${name}`, ...choices(name, type), ...members(checker, name, type));
  }
  return lines;
}

/** For each of the files, a line for each export, member, option, choice and way to call. */
export function exportedNames(files) {
  const program = ts.createProgram(files, COMPILER_OPTIONS);
  const checker = program.getTypeChecker();
  return files.map((file) => {
    const module = checker.getSymbolAtLocation(program.getSourceFile(file));
    const exports = checker.getExportsOfModule(module);
    return new Set(exports.flatMap((exported) => describe(checker, exported)));
  });
}
