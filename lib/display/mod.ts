export type { AlignedPair, WordLinks } from "./alignment.ts";
export { type Curves, plotCurves, type Series } from "./curves.ts";
export { draw, type Drawable, type DrawOptions } from "./draw.ts";
export { Figure } from "./figure.ts";
export { type Interval, type Intervals, plotIntervals } from "./intervals.ts";
export { showProgress } from "./progress.ts";
export { type Column, Table, type TableContent } from "./table.ts";
