import { atPlace, InputError } from "../../lib/base/errors.ts";
import { draw, type Drawable } from "../../lib/display/draw.ts";
import type { Forest } from "../../lib/forest/forest.ts";
import { displayName } from "../../lib/io/bytes.ts";
import { readForest, readForests } from "../../lib/format/forest/forest.ts";
import { readWeights } from "../../lib/format/weights/weights.ts";
import { warnOfUnknownWeights } from "../../lib/forest/weights.ts";
import { distribution } from "../../lib/distribution/distribution.ts";
import {
  type Command,
  command,
  nonNegative,
  Option,
  type ReadFlags,
  readOptions,
  wholeNumber,
  withReadFlags,
} from "../options.ts";
import { print } from "../output.ts";
import { refuseOverwrite } from "../overwrite.ts";
import { terminalProgress } from "../progress.ts";

interface DrawFlags extends ReadFlags {
  readonly weights?: string;
  readonly scale?: number;
  readonly show: "forest" | "best" | "covariance";
  readonly sentence?: number;
  readonly maxEdges?: number;
  readonly title?: string;
  readonly out?: string;
}

async function readChosen(path: string, flags: DrawFlags): Promise<Forest> {
  const { sentence } = flags;
  if (sentence === undefined) return await readForest(path, readOptions(flags));
  const forests = await readForests(path, readOptions(flags));
  if (sentence < forests.length) return forests[sentence];
  const reason = `expected --sentence from 0 to ${forests.length - 1}, found ${sentence}`;
  throw new InputError(reason, { file: displayName(path) });
}

async function readSubject(path: string, flags: DrawFlags): Promise<Drawable> {
  const { show, scale } = flags;
  if (flags.weights === undefined) {
    if (show === "forest" && scale === undefined) return await readChosen(path, flags);
    const asker = show === "forest" ? "--scale" : `--show ${show}`;
    throw new InputError(`expected --weights <file> with ${asker}, found none`);
  }
  const weights = await readWeights(flags.weights, readOptions(flags));
  const forest = await readChosen(path, flags);
  warnOfUnknownWeights(weights, forest.featureNames, { onWarning: terminalProgress.warn });
  return atPlace({ file: displayName(path) }, () => {
    const p = distribution(forest, weights, { scale });
    return show === "best" ? p.best() : show === "covariance" ? p.featureCovariance() : p;
  });
}

async function run(path: string, flags: DrawFlags): Promise<void> {
  const { title, maxEdges, out } = flags;
  await refuseOverwrite(out, [path, flags.weights]);
  const figure = draw(await readSubject(path, flags), { title, maxEdges });
  if (out === undefined) print([figure.toString()]);
  else if (out === "-") print([(await figure.toSvg()).trimEnd()]);
  else await figure.save(out);
}

export function drawCommand(): Command {
  const example = "draw --weights weights.txt --out forest.svg forests/0.json.gz";
  return withReadFlags(
    command("draw", "Draw a forest as SVG, or as text.", example)
      .argument("<forest>", "a forest or a lattice")
      .option("--out <file.svg>", "where to save the SVG; - is standard output (default: text)")
      .option("--weights <file>", "shade by posterior, and mark the best derivation")
      .option("--scale <number>", "multiply every score by this (default: 1)", nonNegative)
      .addOption(
        new Option("--show <what>", "the forest, its best derivation or its features' covariance")
          .choices(["forest", "best", "covariance"]).default("forest"),
      )
      .option("--sentence <n>", "which one of a folder or n-best list, from 0", wholeNumber(0))
      .option("--max-edges <n>", "the most to show (default: 30, or 120 of best)", wholeNumber(1))
      .option("--title <text>", "the line above the picture")
      .action(run),
  );
}
