// Preloaded into a command, to kill it just before its n-th file is renamed into place. Only a
// rename changes what a later run finds, so any moment of a run is as good as one of these.
const { rename } = Deno;
let left = Number(Deno.env.get("KILL_AT_RENAME"));

Deno.rename = (from, to) => --left === 0 ? Deno.kill(Deno.pid, "SIGKILL") : rename(from, to);
