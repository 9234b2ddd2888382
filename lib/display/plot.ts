// The only door to Observable Plot, which is loaded when the first plot is drawn.
import type * as Plot from "npm:@observablehq/plot@0.6.19";
import { type Drawing, FONT, FONT_SIZE } from "./card.ts";

export type PlotLibrary = typeof Plot;
export type PlotOptions = Plot.PlotOptions & { readonly width: number; readonly height: number };

/** Users' text may go only where Plot makes a text node of it: in text marks, ticks and labels. */
export async function renderPlot(describe: (plot: PlotLibrary) => PlotOptions): Promise<Drawing> {
  const [plot, { DOMParser }] = await Promise.all([
    import("npm:@observablehq/plot@0.6.19"),
    import("npm:linkedom@0.18.15/worker"),
  ]);
  const options = describe(plot);
  const document = new DOMParser().parseFromString("<html></html>", "text/html");
  const element = plot.plot({ ...options, document, figure: false });
  // Its style sheet would reach the whole of a page that held the picture inline.
  element.querySelector("style").remove();
  // HTML's name for a no-break space means nothing in XML.
  const marks = element.innerHTML.replaceAll("&nbsp;", "&#160;");
  const svg = `<g text-anchor="middle" font-family="${FONT}" font-size="${FONT_SIZE}">${marks}</g>`;
  return { svg, width: options.width, height: options.height };
}
