import { InputError } from "../../lib/base/errors.ts";
import { bestDerivation } from "../../lib/forest/k_best.ts";
import { warnOfUnknownWeights } from "../../lib/forest/weights.ts";
import { readForests } from "../../lib/format/forest/forest.ts";
import { readWeights } from "../../lib/format/weights/weights.ts";
import { displayName, STANDARD_INPUT } from "../../lib/io/bytes.ts";
import { type Command, command, type ReadFlags, readOptions, withReadFlags } from "../options.ts";
import { print } from "../output.ts";

interface RerankFlags extends ReadFlags {
  readonly weights: string;
  readonly json?: boolean;
}

async function rerank(path: string, flags: RerankFlags): Promise<void> {
  const options = readOptions(flags);
  const weights = await readWeights(flags.weights, options);
  const forests = await readForests(path, options);
  const names = new Set(forests.flatMap((forest) => forest.featureNames));
  warnOfUnknownWeights(weights, names, options);
  if (names.size > 0 && !names.values().some((name) => Object.hasOwn(weights, name))) {
    const some = [...names].slice(0, 5).join(", ");
    throw new InputError(
      `expected a weight for a feature of the lists, such as ${some}, found none`,
      {
        file: displayName(flags.weights),
      },
    );
  }
  print(forests.map((forest) => {
    const { text, score, features } = bestDerivation(forest, weights);
    return flags.json ? JSON.stringify({ text, score, features }) : text;
  }));
}

export function rerankCommand(): Command {
  const summary = "Print the best text of each n-best list under some weights.";
  const base = command("rerank", summary, "rerank --weights tuned.txt test.nbest")
    .argument("[lists]", "n-best lists, lattices, or a folder of forests", STANDARD_INPUT)
    .requiredOption("--weights <file>", "such as tune writes")
    .option("--json", "print each text as JSON, with its score and features");
  return withReadFlags(base).action(rerank);
}
