// The one script that every job runs. Paths reach it as arguments, and are never part of its text.
import { check } from "../base/check.ts";
import { InputError, quote } from "../base/errors.ts";
import { NODE_URL } from "./node.ts";

/** Options that would hide a job from the driver, or have it run something else. */
const RESERVED = /(?<=^|\s)(--(array|wrap|wait|clusters?|test-only)(?=$|[\s=])|-[aWM])/;

export function jobScript(sbatch: string): string {
  check(typeof sbatch === "string" && !/[\n\r]/.test(sbatch), "sbatch options on one line", sbatch);
  const reserved = RESERVED.exec(sbatch.replace(/"[^"]*"|'[^']*'/g, ""))?.[0];
  if (reserved !== undefined) {
    throw new InputError(`expected sbatch options for resources, found ${quote(reserved)}`);
  }
  return [
    "#!/bin/sh",
    `#SBATCH ${sbatch}`,
    // Since Slurm 22.05, srun does not take this from the allocation.
    'export SRUN_CPUS_PER_TASK="${SLURM_CPUS_PER_TASK:-1}" NO_COLOR=1',
    'exec "$@"',
    "",
  ].join("\n");
}

/** Runs this Deno on this copy of Coppice, both of which the nodes must see at the same paths. */
export function nodeCommand(...args: string[]): string[] {
  const isInstalled = NODE_URL.includes("/node_modules/");
  return [
    ...[Deno.execPath(), "run", "--quiet", "--allow-read", "--allow-write", "--allow-env"],
    ...isInstalled ? ["--no-config", "--node-modules-dir=manual"] : [],
    ...[NODE_URL, ...args],
  ];
}
