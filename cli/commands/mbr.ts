import { InputError } from "../../lib/base/errors.ts";
import { readSampleSets, type SampleFiles } from "../../lib/format/text/sample_sets.ts";
import { METRIC_NAMES, type MetricName } from "../../lib/metric/choice.ts";
import { METRIC_TOKENIZERS, type MetricTextOptions } from "../../lib/metric/tokenize.ts";
import { streamJob } from "../../lib/parallel/stream.ts";
import type { BatchUtility } from "../../lib/select/batched.ts";
import { chooseInBatches, type NamedChoice, samplesJob } from "../../lib/select/sample_job.ts";
import { importFunction } from "../module.ts";
import {
  type Command,
  command,
  Option,
  type ReadFlags,
  readOptions,
  type RunFlags,
  runOptions,
  wholeNumber,
  withReadFlags,
  withRunFlags,
} from "../options.ts";
import { print } from "../output.ts";

interface MbrFlags extends SampleFiles, MetricTextOptions, ReadFlags, RunFlags {
  readonly metric: MetricName;
  readonly utility?: string;
  readonly batchSize?: number;
  readonly exact?: boolean;
  readonly top?: number;
  readonly json?: boolean;
}

/** Always `count` lines, so that the output stays aligned where few samples are distinct. */
function linesOf(choice: NamedChoice, count = 1): string[] {
  const best = choice.top ?? [choice];
  return Array.from(
    { length: count },
    (_, rank) => best[Math.min(rank, best.length - 1)].text.replace(/\r\n|[\r\n]/g, " "),
  );
}

async function choose(path: string | undefined, flags: MbrFlags): Promise<void> {
  const { metric, utility, tokenize, lowercase, exact, top, batchSize } = flags;
  if (utility === undefined && (batchSize ?? flags.source) !== undefined) {
    throw new InputError("expected --utility to go with --batch-size or --source, found none");
  }
  const { threads, onProgress } = runOptions(flags);
  const inputs = readSampleSets({ path, files: flags }, readOptions(flags));
  const context = { utility: metric, tokenize, lowercase, exact, top };
  const choices = utility === undefined
    ? streamJob(samplesJob, { context, inputs, threads })
    : chooseInBatches(inputs, {
      utility: await importFunction<BatchUtility>(utility),
      batchSize,
      top,
    });
  let done = 0;
  for await (const choice of choices) {
    print(flags.json ? [JSON.stringify(choice)] : linesOf(choice, top));
    onProgress?.({ task: "Choosing", done: ++done });
  }
}

export function mbrCommand(): Command {
  const summary = "Choose, for each input, the sample that agrees most with the others.";
  const count = wholeNumber(1);
  const base = command("mbr", summary, "mbr --metric chrf --samples 32 < samples.txt")
    .argument(
      "[samples]",
      'lines of {"samples": […]} or {"choices": […]}, or an n-best list (default: standard input)',
    )
    .option("--samples <n>", "read plain lines, so many to an input", count)
    .addOption(
      new Option("--systems <files...>", "take one sample of each input from each file").conflicts(
        "samples",
      ),
    )
    .option("--references <file>", "compare with these strings, laid out as the samples are")
    .option(
      "--reference-samples <n>",
      "read --references as plain lines, so many to an input",
      count,
    )
    .addOption(new Option("--metric <name>", "the utility").choices(METRIC_NAMES).default("bleu"))
    .addOption(
      new Option("--tokenize <name>", "how BLEU, TER and WER part words (default: by the script)")
        .choices(METRIC_TOKENIZERS),
    )
    .option("--lowercase", "ignore case")
    .addOption(
      new Option("--utility <module>", "a file whose default export scores a batch of pairs")
        .conflicts(["metric", "tokenize", "lowercase"]),
    )
    .option("--batch-size <n>", "the most pairs in a call of --utility (default: 256)", count)
    .option("--source <file>", "the inputs, a line each, for --utility to read")
    .option("--exact", "compare every pair of samples, in quadratic time")
    .option("--top <n>", "print so many of the best for each input", count)
    .option("--json", "print each choice as JSON, with its index and the scores");
  return withRunFlags(withReadFlags(base)).action(choose);
}
