// Coppice's own forest format: a forest's arrays in a container.
import { located } from "../base/errors.ts";
import { arityOf, Forest, type ForestArrays, tailOf } from "../forest/forest.ts";
import { type ContentType, damaged, readContainer, writeContainer } from "./container.ts";
import { parseJson } from "./plain_data.ts";

/** Any change to `ForestArrays` needs a new version. */
const STORED_FOREST: ContentType = { kind: "forest", version: 1 };

const ARRAY_TYPES: Record<keyof ForestArrays, new (length: number) => unknown> = {
  firstEdge: Int32Array,
  tailPairs: Int32Array,
  firstExtraTail: Int32Array,
  extraTails: Int32Array,
  edgeRule: Int32Array,
  columnFeatures: Int32Array,
  columns: Float64Array,
  firstSymbol: Int32Array,
  symbols: Int32Array,
  firstFeature: Int32Array,
  featureIds: Int32Array,
  featureValues: Float64Array,
  nodeLabel: Int32Array,
  wordsJson: Uint8Array,
  featureNamesJson: Uint8Array,
  labelsJson: Uint8Array,
};

function ensure(holds: boolean, name: keyof ForestArrays): void {
  if (!holds) throw damaged(`its array ${name} is not that of a forest`);
}

/** Whether `first` cuts `total` items into `count` runs. */
function isPartition(first: Int32Array, count: number, total: number): boolean {
  if (first.length !== count + 1 || first[0] !== 0 || first[count] !== total) return false;
  for (let i = 0; i < count; i++) if (first[i] > first[i + 1]) return false;
  return true;
}

function areIndices(ids: Int32Array, count: number): boolean {
  for (let i = 0; i < ids.length; i++) if (ids[i] < 0 || ids[i] >= count) return false;
  return true;
}

/** No bound admits NaN. */
function areWithin(values: Float64Array, bound: number): boolean {
  for (let i = 0; i < values.length; i++) if (!(Math.abs(values[i]) <= bound)) return false;
  return true;
}

function countStrings(arrays: ForestArrays, name: keyof ForestArrays & `${string}Json`): number {
  let list: unknown;
  try {
    list = parseJson(arrays[name]);
  } catch {
    // Refused below, as anything else is that is not a list.
  }
  ensure(Array.isArray(list) && list.every((item) => typeof item === "string"), name);
  return (list as string[]).length;
}

function checkSizes(arrays: ForestArrays): void {
  const { firstEdge, firstExtraTail, extraTails, edgeRule, firstSymbol, nodeLabel } = arrays;
  const edgeCount = edgeRule.length;
  const ruleCount = firstSymbol.length - 1;
  ensure(nodeLabel.length > 0 && isPartition(firstEdge, nodeLabel.length, edgeCount), "firstEdge");
  ensure(arrays.tailPairs.length === 2 * edgeCount, "tailPairs");
  const hasExtraTails = firstExtraTail.length + extraTails.length > 0;
  ensure(
    !hasExtraTails || isPartition(firstExtraTail, edgeCount, extraTails.length),
    "firstExtraTail",
  );
  ensure(isPartition(firstSymbol, ruleCount, arrays.symbols.length), "firstSymbol");
  ensure(isPartition(arrays.firstFeature, ruleCount, arrays.featureIds.length), "firstFeature");
  ensure(arrays.featureValues.length === arrays.featureIds.length, "featureValues");
  ensure(arrays.columns.length === arrays.columnFeatures.length * edgeCount, "columns");
  ensure(areIndices(edgeRule, ruleCount), "edgeRule");
  ensure(areIndices(nodeLabel, countStrings(arrays, "labelsJson")), "nodeLabel");
}

function checkFeatureArrays(arrays: ForestArrays): void {
  const { columnFeatures, firstFeature, featureIds } = arrays;
  const featureCount = countStrings(arrays, "featureNamesJson");
  ensure(areIndices(columnFeatures, featureCount), "columnFeatures");
  ensure(new Set(columnFeatures).size === columnFeatures.length, "columnFeatures");
  ensure(areIndices(featureIds, featureCount), "featureIds");
  ensure(areWithin(arrays.columns, Number.MAX_VALUE), "columns");
  ensure(areWithin(arrays.featureValues, Infinity), "featureValues");
  // A rule has a feature at most once, and never a column's.
  const firstRuleAllowed = new Int32Array(featureCount);
  for (const id of columnFeatures) firstRuleAllowed[id] = firstFeature.length;
  for (let rule = 0; rule < firstFeature.length - 1; rule++) {
    for (let i = firstFeature[rule]; i < firstFeature[rule + 1]; i++) {
      ensure(firstRuleAllowed[featureIds[i]] <= rule, "featureIds");
      firstRuleAllowed[featureIds[i]] = rule + 1;
    }
  }
}

/** Each rule's arity, having checked that its target side places every tail once. */
function ruleArities(arrays: ForestArrays): Int32Array {
  const { firstSymbol, symbols } = arrays;
  const wordCount = countStrings(arrays, "wordsJson");
  const arities = new Int32Array(firstSymbol.length - 1);
  const lastRuleToPlace = new Int32Array(symbols.length).fill(-1);
  for (let rule = 0; rule < arities.length; rule++) {
    for (let i = firstSymbol[rule]; i < firstSymbol[rule + 1]; i++) {
      ensure(symbols[i] < wordCount, "symbols");
      if (symbols[i] >= 0) continue;
      lastRuleToPlace[~symbols[i]] = rule;
      arities[rule]++;
    }
    for (let k = 0; k < arities[rule]; k++) ensure(lastRuleToPlace[k] === rule, "symbols");
  }
  return arities;
}

function checkTails(arrays: ForestArrays, arities: Int32Array): void {
  const { firstEdge, tailPairs, firstExtraTail, edgeRule } = arrays;
  const nodeCount = firstEdge.length - 1;
  const isUsed = new Uint8Array(nodeCount);
  for (let node = nodeCount - 1; node >= 0; node--) {
    ensure(firstEdge[node] < firstEdge[node + 1], "firstEdge");
    ensure(node === nodeCount - 1 || isUsed[node] === 1, "tailPairs");
    for (let edge = firstEdge[node]; edge < firstEdge[node + 1]; edge++) {
      const arity = arityOf(arrays, edge);
      ensure(arity === arities[edgeRule[edge]], "tailPairs");
      if (firstExtraTail.length > 0 && tailPairs[2 * edge + 1] === nodeCount) {
        ensure(firstExtraTail[edge] === firstExtraTail[edge + 1], "firstExtraTail");
      }
      for (let k = 0; k < arity; k++) {
        const tail = tailOf(arrays, edge, k);
        ensure(tail >= 0 && tail < node, k < 2 ? "tailPairs" : "extraTails");
        isUsed[tail] = 1;
      }
    }
  }
}

/** The passes over a forest trust its arrays, and a checksum vouches only for the disk. */
function checkArrays(arrays: ForestArrays): void {
  for (const name of Object.keys(ARRAY_TYPES) as (keyof ForestArrays)[]) {
    ensure(arrays?.[name] instanceof ARRAY_TYPES[name], name);
  }
  checkSizes(arrays);
  checkFeatureArrays(arrays);
  checkTails(arrays, ruleArities(arrays));
}

/** Reads a stored forest. Any other kind of file gives undefined. */
export async function readStoredForest(path: string): Promise<Forest | undefined> {
  const stored = await readContainer(path, STORED_FOREST);
  if (stored === undefined) return undefined;
  const arrays = stored.data as ForestArrays;
  try {
    checkArrays(arrays);
  } catch (error) {
    throw located(error, { file: path });
  }
  return new Forest(arrays);
}

export function writeStoredForest(path: string, forest: Forest): Promise<void> {
  return writeContainer(path, { ...STORED_FOREST, data: forest.arrays });
}
