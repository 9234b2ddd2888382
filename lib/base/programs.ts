/** Deno refuses to pass `LD_*` variables to a program, unless it is allowed to run all programs. */
export function environmentForPrograms(): Record<string, string> {
  const mayRunAll = Deno.permissions.querySync({ name: "run" }).state === "granted";
  const variables = Object.entries(Deno.env.toObject());
  return Object.fromEntries(variables.filter(([name]) => mayRunAll || !/^(DY)?LD_/.test(name)));
}
