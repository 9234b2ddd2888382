import assert from "node:assert/strict";
import { join } from "node:path";
import { plotCurves, plotIntervals } from "../../mod.ts";
import { systemTest } from "../support/environment.js";
import { elementsOf, textsOf } from "./support.js";

const labels = { title: "Title", xLabel: "across", yLabel: "up" };
const series = [{ name: "rising", points: [[1, 0], [2, 1], [3, 4], [4, NaN]] }];
const rows = [
  { label: "MERT", group: "fr", mean: 20, spread: 1 },
  { label: "CoBLEU", group: "es", mean: 22, spread: 0 },
];

async function dotsOf(figure) {
  return elementsOf(await figure.toSvg()).filter(({ name }) => name === "circle")
    .map(({ attributes }) => [Number(attributes.cx), Number(attributes.cy)]);
}

systemTest("curves have labelled axes, a legend and their points to scale", async () => {
  const figure = plotCurves({ ...labels, series });
  const texts = await textsOf(figure);
  for (const text of ["Title", "across", "up", "rising"]) assert.ok(texts.includes(text), text);
  const [[, zero], [, one], [, four], ...others] = await dotsOf(figure);
  assert.equal(Math.round((zero - four) / (zero - one)), 4);
  assert.deepEqual(others, []);
});

systemTest("intervals go from top to bottom, each at its mean", async () => {
  const figure = plotIntervals({ ...labels, rows });
  const texts = await textsOf(figure);
  for (const text of ["across", "MERT", "CoBLEU", "fr", "es"]) {
    assert.ok(texts.includes(text), text);
  }
  const [first, second] = await dotsOf(figure);
  assert.ok(first[0] < second[0] && first[1] < second[1]);
});

systemTest("a plot of nothing, or of one point, still has its title", async () => {
  const figures = [
    plotCurves({ ...labels, series: [] }),
    plotCurves({ ...labels, series: [{ name: "a", points: [] }] }),
    plotCurves({ ...labels, series: [{ name: "a", points: [[1, 1]] }] }),
    plotIntervals({ ...labels, rows: [] }),
    plotIntervals({ ...labels, rows: rows.slice(1) }),
  ];
  for (const figure of figures) {
    assert.ok((await textsOf(figure)).includes("Title"));
    assert.match(String(figure), /^Title\n/);
  }
});

systemTest("a figure is saved as SVG, and under no other name", async (folder) => {
  const figure = plotCurves({ ...labels, series });
  await figure.save(join(folder, "a.svg"));
  assert.equal(await Deno.readTextFile(join(folder, "a.svg")), await figure.toSvg());
  await assert.rejects(figure.save(join(folder, "a.png")), /expected a path that ends in \.svg/);
});

Deno.test("a terminal gets a plot's figures", () => {
  assert.match(Deno.inspect(plotCurves({ ...labels, series })), /rising +1 to 3 +▁▃█ +0 +4 +0 +4/);
  assert.match(Deno.inspect(plotIntervals({ ...labels, rows })), /MERT +fr +20 ± 1 +─{10}●─{10}\n/);
});

Deno.test("a wrong plot says what was expected", () => {
  assert.throws(() => plotCurves([1, 2]), /expected curves as \{ title, xLabel/);
  assert.throws(() => plotCurves({ series }), /expected title to be a string/);
  assert.throws(() => plotCurves({ ...labels, series: [{ name: "a", points: [1] }] }), /\[x, y\]/);
  const negative = [{ ...rows[0], spread: -1 }];
  assert.throws(() => plotIntervals({ ...labels, rows: negative }), /spread of at least 0/);
});
