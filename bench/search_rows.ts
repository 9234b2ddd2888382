// The mean model score that each decoder reaches in a given time, over its pop limits.
import { join } from "node:path";
import { plotCurves } from "../lib/display/curves.ts";
import { cdecArguments, scoresOf } from "./decode_rows.ts";
import { europarlModel, SPANISH } from "./europarl_models.ts";
import { decodeArguments, type Decoding, filesOf } from "./files.ts";
import type { Finding, Row, Settings } from "./finding.ts";
import { median } from "./measure.ts";
import { coppice, type Finished, runProgram } from "./programs.ts";

/** Coppice's limits go higher than cdec's, because only the likeliest spans get the whole limit. */
const OUR_POP_LIMITS = [20, 50, 100, 200, 500, 1000, 2000];
const CDEC_POP_LIMITS = [20, 50, 100, 200, 500];

export interface Point {
  readonly popLimit: number;
  readonly seconds: number;
  readonly score: number;
}

export interface Search {
  readonly name: string;
  readonly ours: readonly Point[];
  readonly theirs: readonly Point[];
}

async function pointOf(
  popLimit: number,
  run: () => Promise<Finished>,
  runs: number,
): Promise<Point> {
  const finished = await Array.fromAsync({ length: runs }, run);
  const scores = scoresOf(finished[0]);
  const score = scores.reduce((sum, each) => sum + each, 0) / scores.length;
  return { popLimit, score, seconds: median(finished.map(({ seconds }) => seconds)) };
}

async function drawSearch({ name, ours, theirs }: Search, path: string): Promise<void> {
  const series = Object.entries({ Coppice: ours, cdec: theirs })
    .map(([name, points]) => ({
      name,
      points: points.map(({ seconds, score }) => [seconds, score] as const),
    }))
    .filter(({ points }) => points.length > 0);
  await plotCurves({ title: name, xLabel: "seconds", yLabel: "mean model score", series })
    .save(path);
}

/** For each of cdec's points, the first of ours that scores as well, or else our best. */
export function matchPoints({ name, ours, theirs }: Search): Finding[] {
  const describe = ({ popLimit, score }: Point): string => `${score.toFixed(4)} at ${popLimit}`;
  return (theirs.length > 0 ? theirs : ours).map((goal) => {
    const point = ours.find(({ score }) => score >= goal.score) ?? ours.at(-1)!;
    const isRace = point !== goal && point.score >= goal.score;
    return {
      work: `${name}, to a score of ${goal.score.toFixed(4)}`,
      unit: "s",
      ours: { value: point.seconds },
      against: isRace ? { name: `cdec at ${goal.popLimit}`, value: goal.seconds } : undefined,
      note: `we reach ${describe(point)}`,
    };
  });
}

async function search(
  settings: Settings,
  { name, image }: { readonly name: string; readonly image: string },
  decoding: Decoding,
): Promise<Finding[]> {
  const { peers: { cdec }, images, runs = 1 } = settings;
  const files = await filesOf(settings);
  const ours: Point[] = [];
  const theirs: Point[] = [];
  for (const popLimit of OUR_POP_LIMITS) {
    const args = decodeArguments(files, { ...decoding, popLimit });
    ours.push(await pointOf(popLimit, () => coppice([...args, "--k", "1"]), runs));
    if (cdec === undefined || !CDEC_POP_LIMITS.includes(popLimit)) continue;
    const peerArgs = await cdecArguments(settings, { ...decoding, popLimit });
    theirs.push(await pointOf(popLimit, () => runProgram(cdec, [...peerArgs, "-k", "1"]), runs));
  }
  if (images !== undefined) await drawSearch({ name, ours, theirs }, join(images, image));
  return matchPoints({ name, ours, theirs });
}

export const iwsltSearchRow: Row = (settings) =>
  search(settings, { name: "Chinese (IWSLT)", image: "search-iwslt.svg" }, {});

export const spanishSearchRow: Row = async (settings) =>
  search(
    settings,
    { name: "Spanish (Europarl)", image: "search-spanish.svg" },
    await europarlModel(settings, SPANISH),
  );
