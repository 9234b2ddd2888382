// A part's covariance with the total cost is the change in its marginal as the scores move along the
// costs. So these passes differentiate those of spanning.ts.
import { Doubles } from "../arrays";
import { combineRows } from "../chain/rows";
import { padded, Sentence } from "./sentence";

/** Takes each word's mean cost from its arcs, which leaves less to cancel, and weighs the rest. */
function weighCosts(sentence: Sentence, costs: Doubles): void {
  const labels = sentence.labels, row = sentence.size * labels, count = sentence.size * row;
  const marginals = sentence.marginals, weights = sentence.weights;
  const means = Doubles.room(row);
  for (let i = 0; i < row; i += 2) {
    let sums = f64x2.splat(0);
    for (let part = i; part < count; part += row) {
      sums = f64x2.add(sums, f64x2.mul(marginals.two(part), costs.two(part)));
    }
    means.setTwo(i, sums);
  }
  for (let first = 0; first < row; first += labels) {
    let mean = 0.0;
    for (let i = first; i < first + labels; i++) mean += means[i];
    for (let i = first; i < first + labels; i++) means[i] = mean;
  }
  for (let part = 0; part < count;) {
    for (let i = 0; i < row; i++, part++) costs[part] = (costs[part] - means[i]) * weights[part];
  }
}

function addInto(sums: Doubles, terms: Doubles, count: i32): void {
  for (let i = 0; i < count; i += 2) sums.setTwo(i, f64x2.add(sums.two(i), terms.two(i)));
}

export function covariances(sentence: Sentence, costs: Doubles): Doubles {
  const size = sentence.size, width = sentence.width;
  const outgoing = sentence.outgoing, incoming = sentence.incoming;
  const outChanges = sentence.matrix(), inChanges = sentence.matrix();
  const pivotChanges = Doubles.room(size), spare = Doubles.room(width);
  weighCosts(sentence, costs);
  const arcChanges = sentence.sumOverLabels(costs);
  for (let word = size - 1; word > 0; word--) {
    const row = word * width, next = row + width, count = size - 1 - word, span = padded(word);
    const arcsOut = outChanges.from(row), arcsIn = inChanges.from(row);
    combineRows(
      inChanges.from(next + word),
      width,
      outgoing.from(next),
      width,
      count,
      arcsOut,
      span,
    );
    combineRows(
      incoming.from(next + word),
      width,
      outChanges.from(next),
      width,
      count,
      spare,
      span,
    );
    addInto(arcsOut, spare, word);
    combineRows(
      outChanges.from(next + word),
      width,
      incoming.from(next),
      width,
      count,
      arcsIn,
      span,
    );
    combineRows(outgoing.from(next + word), width, inChanges.from(next), width, count, spare, span);
    addInto(arcsIn, spare, word);
    const change = sentence.addArcs(arcChanges, word, arcsOut, arcsIn);
    const inverse = sentence.inversePivots[word];
    for (let head = 0; head < word; head++) {
      arcsIn[head] = (arcsIn[head] - incoming[row + head] * change) * inverse;
    }
    pivotChanges[word] = change;
  }
  const headChanges = sentence.matrix(), wordChanges = sentence.matrix();
  for (let word = 1; word < size; word++) {
    const row = word * width, span = padded(word);
    const asHead = headChanges.from(row), asWord = wordChanges.from(row);
    combineRows(inChanges.from(row), 1, sentence.byHead, width, word, asHead, span);
    combineRows(incoming.from(row), 1, headChanges, width, word, spare, span);
    addInto(asHead, spare, word);
    combineRows(outChanges.from(row), 1, sentence.byWord, width, word, asWord, span);
    combineRows(outgoing.from(row), 1, wordChanges, width, word, spare, span);
    addInto(asWord, spare, word);
    const through = sentence.throughWord.from(row), slopes = sentence.byWord.from(row);
    const inverse = sentence.inversePivots[word], pivotChange = pivotChanges[word];
    let children = 0.0;
    for (let head = 0; head < word; head++) {
      children += inChanges[row + head] * through[head] + incoming[row + head] * asWord[head];
    }
    for (let head = 0; head < word; head++) {
      const lost = head > 0 || sentence.isRootInPivot(word) ? children : 0;
      const change = asWord[head] - lost - slopes[head] * pivotChange;
      asWord[head] = slopes[head] > 0 ? change * inverse : 0;
    }
    sentence.transpose(headChanges, wordChanges, word);
  }
  const count = size * size * sentence.labels;
  const result = Doubles.room(count), byWeight = Doubles.room(count);
  sentence.timesArcs(costs, sentence.byHead, result);
  sentence.timesArcs(sentence.weights, headChanges, byWeight);
  addInto(result, byWeight, count);
  return result;
}
