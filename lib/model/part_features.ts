// A part's score is linear in the weights. Here are that map and its transpose.

/** The features of one array of scores, as a sparse matrix. */
export interface PartFeatures {
  /** Row r's entries run from `firstEntry[r]` up to `firstEntry[r + 1]`. */
  readonly firstEntry: Int32Array;
  readonly entries: Int32Array;
  /** Empty if every value is 1. */
  readonly values: Float64Array;
  /** At 0 a row is a part and an entry a feature. Else a row is this many, and an entry an attribute. */
  readonly labelCount: number;
}

/** The features that each attribute makes with the labels: those from `firstPair[attribute]` on. */
export interface Pairs {
  readonly firstPair: Int32Array;
  readonly pairLabel: Int32Array;
  readonly pairFeature: Int32Array;
}

function scorePlain(matrix: PartFeatures, weights: Float64Array, scores: Float64Array): void {
  const { firstEntry, entries, values } = matrix;
  const hasValues = values.length > 0;
  for (let part = 0, i = 0; part < scores.length; part++) {
    const end = firstEntry[part + 1];
    let score = 0;
    if (hasValues) { for (; i < end; i++) score += weights[entries[i]] * values[i]; }
    else for (; i < end; i++) score += weights[entries[i]];
    scores[part] += score;
  }
}

/** Adds Φ θ to `scores`. */
export function addScores(
  matrix: PartFeatures,
  { firstPair, pairLabel, pairFeature }: Pairs,
  weights: Float64Array,
  scores: Float64Array,
): void {
  const { firstEntry, entries, values, labelCount } = matrix;
  if (labelCount === 0) return scorePlain(matrix, weights, scores);
  for (let row = 0, i = 0; row < firstEntry.length - 1; row++) {
    const firstPart = row * labelCount;
    for (const end = firstEntry[row + 1]; i < end; i++) {
      const value = values.length > 0 ? values[i] : 1;
      const lastPair = firstPair[entries[i] + 1];
      for (let pair = firstPair[entries[i]]; pair < lastPair; pair++) {
        scores[firstPart + pairLabel[pair]] += value * weights[pairFeature[pair]];
      }
    }
  }
}

function sumPlain(matrix: PartFeatures, masses: Float64Array, sums: Float64Array): void {
  const { firstEntry, entries, values } = matrix;
  const hasValues = values.length > 0;
  for (let part = 0, i = 0; part < masses.length; part++) {
    const end = firstEntry[part + 1];
    const mass = masses[part];
    if (hasValues) { for (; i < end; i++) sums[entries[i]] += mass * values[i]; }
    else for (; i < end; i++) sums[entries[i]] += mass;
  }
}

/** Adds each part's features, times its mass, to `sums`. */
export function addFeatureSums(
  matrix: PartFeatures,
  { firstPair, pairLabel, pairFeature }: Pairs,
  masses: Float64Array,
  sums: Float64Array,
): void {
  const { firstEntry, entries, values, labelCount } = matrix;
  if (labelCount === 0) return sumPlain(matrix, masses, sums);
  for (let row = 0, i = 0; row < firstEntry.length - 1; row++) {
    const firstPart = row * labelCount;
    for (const end = firstEntry[row + 1]; i < end; i++) {
      const value = values.length > 0 ? values[i] : 1;
      const lastPair = firstPair[entries[i] + 1];
      for (let pair = firstPair[entries[i]]; pair < lastPair; pair++) {
        sums[pairFeature[pair]] += value * masses[firstPart + pairLabel[pair]];
      }
    }
  }
}
