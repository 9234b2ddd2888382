// The public interface, as `deno doc` and the command line describe it.
import { join } from "node:path";
import { PROJECT } from "../support/environment.js";

/** All that `deno doc` says of one of the project's modules. */
export function documentation(entry) {
  const args = ["doc", "--json", join(PROJECT, entry)];
  const { stdout } = new Deno.Command(Deno.execPath(), { args, cwd: PROJECT }).outputSync();
  return Object.values(JSON.parse(new TextDecoder().decode(stdout)).nodes)[0];
}

/** What `deno doc` says of each export of `mod.ts`: its name, its kind, its comment and its type. */
export function declarations() {
  const { symbols } = documentation("mod.ts");
  return symbols.map(({ name, declarations }) => ({ name, ...declarations[0] }));
}

export const isPublic = ({ jsDoc }) => !jsDoc?.tags?.some(({ kind }) => kind === "internal");

/** Such as "lm train --order", with a line for each choice that a flag or an argument has. */
export function commandNames(command, parents = "") {
  const path = `${parents}${command.name()}`;
  const withChoices = (name, { argChoices = [] }) =>
    [name, ...argChoices.map((choice) => `${name} ${choice}`)].map((rest) => `${path} ${rest}`);
  return [
    path,
    ...command.options.flatMap((flag) => withChoices(flag.long, flag)),
    ...command.registeredArguments.flatMap((argument, i) => withChoices(`#${i + 1}`, argument)),
    ...command.commands.flatMap((child) => commandNames(child, `${path} `)),
  ];
}
