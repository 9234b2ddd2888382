/**
 * The scores of a sentence's arcs, by head, dependent and label. Node 0 is the root. Arcs into it,
 * and from a word to itself, are never read.
 */
export interface ArcScores {
  readonly scores: Float64Array;
  /** The number of words, plus one. */
  readonly size: number;
  readonly labels: number;
  readonly singleRoot: boolean;
}

export function headOfPart(
  { size, labels }: Pick<ArcScores, "size" | "labels">,
  part: number,
): number {
  return Math.floor(part / labels / size);
}

export function wordOfPart(
  { size, labels }: Pick<ArcScores, "size" | "labels">,
  part: number,
): number {
  return Math.floor(part / labels) % size;
}

/** Visits the parts that may attach a word: one for each other node and each label. */
export function forEachArcInto(
  { size, labels }: Pick<ArcScores, "size" | "labels">,
  word: number,
  visit: (part: number, head: number) => void,
): void {
  for (let head = 0; head < size; head++) {
    if (head === word) continue;
    for (let label = 0; label < labels; label++) visit((head * size + word) * labels + label, head);
  }
}

/** Forbids every way to attach a part's word but that part. */
export function forceArc(arcs: ArcScores, kept: number): void {
  forEachArcInto(arcs, wordOfPart(arcs, kept), (part) => {
    if (part !== kept) arcs.scores[part] = -Infinity;
  });
}
