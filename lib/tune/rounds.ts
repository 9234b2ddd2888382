import { check } from "../base/check.ts";
import { throwIfStopped } from "../base/stop.ts";
import { Cache } from "../io/cache.ts";
import { digest } from "../io/digest.ts";
import type { ClusterOptions, ExecutorOptions } from "../cluster/executor.ts";
import type { Forest } from "../forest/forest.ts";
import { warnOfUnknownWeights, type Weights } from "../forest/weights.ts";
import { bleuFromStatistics, BleuReferences, STATISTICS, sumStatistics } from "../metric/bleu.ts";
import { translate } from "../select/translate.ts";
import { splitWords } from "../text/words.ts";
import { checkTunedFeatures, type ScaledWeights } from "../train/descent.ts";
import type { Proposal, Round, Setting, Tuner, TunerRun } from "./tuner.ts";

/** Part of the key of whatever is cached of tuning. It rises when a tuner's results change. */
export const TUNING_VERSION = 5;

/** Weights in, forests out: one for each sentence. */
export type Decode = (
  sentences: readonly string[],
  weights: Weights,
  options: ExecutorOptions,
) => Promise<readonly Forest[]> | readonly Forest[];

/** A `Decoder`, or any function that decodes. */
export type ForestSource = Decode | {
  readonly forests: Decode;
  readonly featureNames?: readonly string[];
};

export function decodeWith(decoder: ForestSource): Decode {
  return typeof decoder === "function" ? decoder : decoder.forests.bind(decoder);
}

export function featureNamesOf(forests: readonly Forest[]): string[] {
  return [...new Set(forests.flatMap((forest) => forest.featureNames))];
}

interface Assessment {
  readonly objective: number;
  readonly bleu: number;
}

type RoundsSetting = Setting & Pick<ClusterOptions, "slurm"> & {
  readonly sources: readonly string[];
  readonly cache?: string;
};

/**
 * Does the work of each round, or recalls it from the cache. A decoder and a tuner are functions,
 * which have no key. So the first round always runs, and what it gives is the key to the others.
 */
export class Rounds implements Disposable {
  /** The features that the first round showed the decoder to have. */
  firstFeatures: ReadonlySet<string> = new Set();
  readonly #decoder: ForestSource;
  readonly #tuner: Tuner;
  readonly #run: TunerRun;
  readonly #setting: RoundsSetting;
  readonly #references: readonly BleuReferences[];
  readonly #cache: Cache;
  readonly #models: ScaledWeights[] = [];
  #fingerprint: string | undefined;
  /** The last round that the tuner has seen, as opposed to recalled. */
  #seen: (Round & Assessment) | undefined;

  constructor(decoder: ForestSource, tuner: Tuner, setting: RoundsSetting) {
    this.#decoder = decoder;
    this.#tuner = tuner;
    this.#run = tuner.start(setting);
    this.#setting = setting;
    this.#references = setting.references.map((texts) => new BleuReferences(texts.map(splitWords)));
    this.#cache = new Cache(setting.cache, setting.run);
  }

  /** Starts the next round. */
  assess({ weights, scale }: ScaledWeights): Promise<Assessment> {
    this.#models.push({ weights, scale });
    return this.#recall("round", async () => {
      const { objective, bleu } = await this.#catchUp();
      return { objective, bleu };
    });
  }

  /** Asks the tuner where to go from `best`. */
  async improve(best: ScaledWeights): Promise<Proposal> {
    const proposal = await this.#recall(
      "step",
      async () => this.#run.improve({ ...await this.#catchUp(), ...best }),
    );
    if (this.#setting.cache !== undefined && this.#fingerprint === undefined) {
      const { forests, objective } = this.#seen!;
      const { references, features = null, seed } = this.#setting;
      const contents = forests.map(({ arrays }) => arrays);
      this.#fingerprint = digest([contents, objective, proposal, references, features, seed]);
    }
    return proposal;
  }

  [Symbol.dispose](): void {
    this.#seen = undefined;
    this.#run.release?.();
  }

  #recall<T>(kind: string, make: () => Promise<T>): Promise<T> {
    if (this.#fingerprint === undefined) return make();
    return this.#cache.get(
      `tuning ${kind}`,
      [TUNING_VERSION, this.#fingerprint, this.#models],
      make,
    );
  }

  /** Shows the tuner the current round, and before it any recalled ones that it would remember. */
  async #catchUp(): Promise<Round & Assessment> {
    const current = this.#models.length;
    while (this.#seen?.number !== current) {
      const number = this.#tuner.isCumulative ? (this.#seen?.number ?? 0) + 1 : current;
      // The last round's forests are let go before the next are made.
      this[Symbol.dispose]();
      const round = await this.#decode(number);
      this.#seen = { ...round, objective: await this.#run.assess(round) };
    }
    return this.#seen;
  }

  async #decode(number: number): Promise<Round & Pick<Assessment, "bleu">> {
    const { sources, slurm, cache, run } = this.#setting;
    const { weights, scale } = this.#models[number - 1];
    throwIfStopped(run);
    // Names are checked before anything else reads the weights, and would warn of them too.
    const declared = typeof this.#decoder === "function" ? undefined : this.#decoder.featureNames;
    if (number === 1 && declared) this.#checkNames(declared, weights);
    const forests = await decodeWith(this.#decoder)(sources, weights, { ...run, slurm, cache });
    check(
      forests?.length === sources.length,
      `${sources.length} forests from the decoder`,
      forests,
    );
    if (number === 1 && !declared) this.#checkNames(featureNamesOf(forests), weights);
    const translations = await translate(forests, { weights });
    const statistics = translations.map((text, i) =>
      this.#references[i].statistics(splitWords(text))
    );
    const bleu = bleuFromStatistics(sumStatistics(statistics, STATISTICS));
    return { weights, scale, number, forests, translations, bleu };
  }

  #checkNames(known: readonly string[], weights: Weights): void {
    this.firstFeatures = new Set(known);
    checkTunedFeatures(this.#setting.features, known);
    warnOfUnknownWeights(weights, known, this.#setting.run);
  }
}
