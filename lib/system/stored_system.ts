// A saved system is a folder with one container in it, which is written whole or not at all.
import { join } from "node:path";
import { check } from "../base/check.ts";
import { InputError, quote } from "../base/errors.ts";
import { checkOptions } from "../base/options.ts";
import { needDeno } from "../base/runtime.ts";
import { builtInTemplate, type TemplateModel } from "../feature/model.ts";
import { checkTemplates, type FeatureTemplate } from "../feature/template.ts";
import { areIndices, areWithin, isPartition, isStringList } from "../format/array_checks.ts";
import { checkStoredGrammar } from "../format/grammar/stored.ts";
import { checkStoredLanguageModel } from "../format/lm/stored.ts";
import { fileError } from "../io/bytes.ts";
import { type ContentType, damaged, readChecked, writeContainer } from "../io/container.ts";
import { isContainer, openInput } from "../io/input.ts";
import { isStored, OutputFolder } from "../io/output_folder.ts";
import type { EncodedText } from "../text/encoded_text.ts";
import { USUAL_COEFFICIENTS } from "./confidence.ts";
import { type SystemParts, TranslationSystem } from "./system.ts";

/** Any change to `SystemParts`, its language model or the features' hashes needs a new version. */
const STORED_SYSTEM: ContentType = { kind: "system", version: 2, oldestVersion: 1 };
const LANGUAGE_MODEL_VERSION = 2;
const FILE_NAME = "system.bin";

/** A user's own template is a function, of which only the name is kept. */
type StoredTemplate = string | { readonly name: string };

interface StoredParts extends Omit<SystemParts, "templates"> {
  readonly templates?: Omit<TemplateModel, "templates"> & {
    readonly templates: readonly StoredTemplate[];
  };
}

/** Options of `readSystem`. */
export interface ReadSystemOptions {
  /** Your own templates that the system was trained with. They are matched by name. */
  readonly templates?: readonly FeatureTemplate[];
}

function ensure(holds: boolean, name: string): void {
  if (!holds) throw damaged(`its ${name} is not that of a system`);
}

function isEncodedText({ words, firstToken, tokens }: EncodedText): boolean {
  return isStringList(words) && firstToken instanceof Int32Array && tokens instanceof Int32Array &&
    isPartition(firstToken, firstToken.length - 1, tokens.length) &&
    areIndices(tokens, words.length);
}

function isPattern(stored: Pick<RegExp, "source" | "flags">): boolean {
  try {
    return new RegExp(stored.source, stored.flags).source === stored.source;
  } catch {
    return false;
  }
}

/** The alignments, the weights and the settings are checked where they are used. */
function checkParts(parts: StoredParts): void {
  const { grammar, text, languageModel, templates, kind = "itg", keep = [] } = parts;
  if (grammar !== undefined) checkStoredGrammar(grammar);
  else ensure([text?.source, text?.target].every((side) => side && isEncodedText(side)), "bitext");
  if (languageModel !== undefined) checkStoredLanguageModel(languageModel, LANGUAGE_MODEL_VERSION);
  ensure(kind === "itg" || kind === "hiero", "kind of decoder");
  ensure(Array.isArray(keep) && keep.every(isPattern), "list of patterns");
  const { confidence = USUAL_COEFFICIENTS } = parts;
  const isFitted = Array.isArray(confidence) && confidence.length === USUAL_COEFFICIENTS.length;
  ensure(isFitted && confidence.every(Number.isFinite), "model of confidence");
  if (templates === undefined) return;
  const { weights, bits } = templates;
  ensure(weights instanceof Float32Array && weights.length === 2 ** bits, "table of weights");
  ensure(areWithin(weights, Number.MAX_VALUE), "table of weights");
}

function findTemplate(
  stored: StoredTemplate,
  own: readonly FeatureTemplate[],
): FeatureTemplate | string {
  if (typeof stored === "string") {
    if (builtInTemplate(stored)) return stored;
    throw new InputError(`the template ${quote(stored)} needs a newer Coppice`);
  }
  const template = own.find(({ name }) => name === stored.name);
  if (template !== undefined) return template;
  throw new InputError(
    `the system was trained with a template of your own, ${quote(stored.name)}; ` +
      "pass it to readSystem as { templates }",
  );
}

/**
 * Saves a system in a folder, which is made if need be. It needs nothing of the corpus afterwards.
 *
 * ```ts
 * import assert from "node:assert/strict";
 * import { trainSystem } from "../../mod.ts";
 * const train = { source: ["chat"], target: ["cat"] };
 * const dev = { sources: ["chat"], references: [["cat"]] };
 * const corpus = { name: "pets", sourceLanguage: "fr", targetLanguage: "en", train, dev };
 * const folder = await Deno.makeTempDir();
 * await writeSystem(folder, await trainSystem(corpus, { recipe: "mert", onWarning() {} }));
 * assert.ok(Deno.statSync(`${folder}/system.bin`).isFile);
 * ```
 */
export async function writeSystem(folder: string, system: TranslationSystem): Promise<void> {
  needDeno("writeSystem");
  check(system instanceof TranslationSystem, "a system, such as trainSystem gives", system);
  const model = system.parts.templates;
  const templates = model && {
    ...model,
    templates: model.templates.map((one) => typeof one === "string" ? one : { name: one.name }),
  };
  await makeSystemFolder(folder);
  await writeContainer(join(folder, FILE_NAME), {
    ...STORED_SYSTEM,
    data: { ...system.parts, templates },
  });
}

/** Apart from writing, so that a bad path is known before the training and not after. */
export async function makeSystemFolder(folder: string): Promise<void> {
  await (await OutputFolder.open(folder, isStored(STORED_SYSTEM.kind))).check([FILE_NAME]);
}

/**
 * Opens a system that `writeSystem` or `coppice train` saved.
 *
 * ```ts
 * import assert from "node:assert/strict";
 * await assert.rejects(readSystem(await Deno.makeTempDir()), /expected a saved system/);
 * ```
 */
export async function readSystem(
  folder: string,
  options: ReadSystemOptions = {},
): Promise<TranslationSystem> {
  needDeno("readSystem");
  checkOptions("readSystem", options, { templates: true });
  check(typeof folder === "string", "the path of a system's folder", folder);
  const { templates: own = [] } = options;
  checkTemplates(own);
  const path = join(folder, FILE_NAME);
  if (!await Deno.stat(path).then(() => true, (error) => error instanceof Deno.errors.NotCapable)) {
    throw new InputError(`expected a saved system, a folder with ${FILE_NAME} in it`, {
      file: folder,
    });
  }
  await using input = await openInput(path);
  try {
    if (!isContainer(input)) throw damaged("it is not a saved system");
    const parts = await readChecked(input, STORED_SYSTEM, checkParts);
    const templates = parts.templates && {
      ...parts.templates,
      templates: parts.templates.templates.map((stored) => findTemplate(stored, own)),
    };
    return new TranslationSystem({ ...parts, templates });
  } catch (error) {
    throw fileError(error, path);
  }
}
