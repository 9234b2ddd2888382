// Preloaded into Coppice's processes to report their resource usage, which Deno hides from a
// parent.
import process from "node:process";
import type { Usage } from "./programs.ts";

addEventListener("unload", () => {
  const { userCPUTime, systemCPUTime, maxRSS } = process.resourceUsage();
  const cpuSeconds = (userCPUTime + systemCPUTime) / 1e6;
  const usage: Usage = { cpuSeconds, peakBytes: 1024 * maxRSS };
  if (Deno.exitCode === 0) console.error(JSON.stringify(usage));
});
