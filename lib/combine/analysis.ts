// All that follows from one input's outputs, before any training but the systems' weights.
import { softmax } from "../select/scores.ts";
import { alignVoters, type Columns } from "./alignment.ts";
import type { ScoredLattice } from "./forest.ts";
import { buildLattice } from "./lattice.ts";
import { SiteFeatures } from "./match_model.ts";
import { countVotes, type Votes } from "./votes.ts";
import type { CombinationWeights } from "./weights.ts";
import { type WordGraph, wordGraph } from "./word_graph.ts";

export interface Analysis {
  readonly votes: Votes;
  readonly columns: Columns;
  readonly graph: WordGraph;
  readonly features: SiteFeatures;
  readonly unscored: Omit<ScoredLattice, "probabilities">;
}

export function analyse(
  outputs: readonly string[],
  { systems, logProbs }: Pick<CombinationWeights, "systems"> & { logProbs?: readonly number[] },
): Analysis {
  const weights = softmax(logProbs ?? outputs.map(() => 0))
    .map((probability, i) => probability * (systems?.[i].vote ?? 1));
  const votes = countVotes(outputs, weights);
  const columns = alignVoters(votes.voters);
  const graph = wordGraph(votes, columns);
  const lattice = buildLattice(votes, columns, graph);
  const features = new SiteFeatures(votes, lattice.sites, { bySystem: systems !== undefined });
  const usualLength = votes.voters.reduce(
    (sum, { weight, words }) => sum + weight * words.length,
    0,
  );
  const unscored = { lattice, usualLength, vocabulary: votes.index.vocabulary.words };
  return { votes, columns, graph, features, unscored };
}
