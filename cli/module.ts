import { resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { InputError } from "../lib/base/errors.ts";

/** The function that a user's module has as its default export. */
export async function importFunction<Exported>(file: string): Promise<Exported> {
  const module = await import(pathToFileURL(resolve(file)).href).catch(({ message }: Error) => {
    throw new InputError(`the module did not load: ${message.split("\n")[0]}`, { file });
  });
  if (typeof module.default === "function") return module.default;
  throw new InputError("expected a function as the default export, found none", { file });
}
