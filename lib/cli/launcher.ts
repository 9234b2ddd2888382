#!/usr/bin/env node
// The command that npm puts on the PATH. It runs in Node.js, and starts the Deno that npm installed.
import { spawn } from "node:child_process";
import { createRequire } from "node:module";
import process from "node:process";
import { fileURLToPath } from "node:url";

const FORWARDED_SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

/** The npm package's own command would put a second Node.js in between, which passes on no signal. */
function denoPath(): string {
  try {
    return createRequire(import.meta.url)("deno/install_api.cjs").runInstall();
  } catch {
    // The user left out optional dependencies, or npm has no Deno for this system.
    return "deno";
  }
}

function fail({ message }: Error): never {
  console.error(
    `error: Coppice runs on Deno, which did not start (${message}); ` +
      "install again with npm's --include=optional, or put deno on the PATH",
  );
  process.exit(1);
}

function permissionsFor(args: readonly string[]): string[] {
  const permissions = ["--allow-read", "--allow-write", "--allow-env"];
  if (args[0] === "data") permissions.push("--allow-net");
  if (args.some((arg) => arg.startsWith("--slurm"))) {
    permissions.push("--allow-run=sbatch,squeue,scancel,scontrol");
  }
  return permissions;
}

function launch(args: readonly string[]): void {
  // A global install has no project around it to tell Deno of npm's node_modules.
  const settings = ["--quiet", "--no-config", "--node-modules-dir=manual", ...permissionsFor(args)];
  const program = fileURLToPath(new URL("bin.js", import.meta.url));
  const deno = spawn(denoPath(), ["run", ...settings, program, ...args], {
    stdio: "inherit",
    env: { ...process.env, DENO_NO_UPDATE_CHECK: "1" },
  });
  for (const signal of FORWARDED_SIGNALS) process.on(signal, () => deno.kill(signal));
  deno.on("error", fail).on("exit", (status, signal) => {
    if (signal === null) process.exit(status);
    // A shell's loop stops only if the command itself dies of the signal.
    process.exitCode = 1;
    process.removeAllListeners(signal).kill(process.pid, signal);
  });
}

launch(process.argv.slice(2));
