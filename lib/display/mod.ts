export { type Curves, plotCurves, type Series } from "./curves.ts";
export { Figure } from "./figure.ts";
export { type Interval, type Intervals, plotIntervals } from "./intervals.ts";
export { type Column, Table, type TableContent } from "./table.ts";
