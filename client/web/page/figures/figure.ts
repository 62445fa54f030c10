// Helps to draw the figures. Each is one SVG element that needs no style sheet, so it can be saved.
// What is black there is drawn in currentColor, and so follows the page into dark mode.
import * as Plot from "@observablehq/plot";
import type { Axis } from "../state/axis";
import type { Scene } from "../state/scene";
import { tickText } from "../state/text";

export const FONT_SIZE = 13;

export interface Size {
  width: number;
  height: number;
}

let ruler: OffscreenCanvasRenderingContext2D | null | undefined;

/** Returns the pixels that a text takes in Plot's font, with some to spare for another machine's. */
export function textWidth(text: string, fontSize: number): number {
  ruler ??= new OffscreenCanvas(1, 1).getContext("2d");
  if (ruler === null) return fontSize * text.length;
  ruler.font = `${fontSize}px system-ui, sans-serif`;
  return 1.05 * ruler.measureText(text).width;
}

/** Returns 1, 2 and 5 in each decade, or fewer. A range under a decade gets even ticks instead. */
function logarithmicTicks({ low, high }: Axis): number[] | undefined {
  const decades = Math.log10(high / low);
  if (decades < 1) return undefined;
  const ticks = [];
  const stride = Math.ceil(decades / 7);
  for (let power = Math.floor(Math.log10(low)); power <= Math.log10(high); power += stride) {
    for (const digit of decades < 3 ? [1, 2, 5] : [1]) ticks.push(Number(`${digit}e${power}`));
  }
  return ticks.filter((tick) => tick >= low && tick <= high);
}

/** An axis without logarithmic ticks gets about `evenTicks` others. */
export function scaleOf(axis: Axis, evenTicks = 6): Plot.ScaleOptions {
  return {
    type: axis.logarithmic ? "log" : "linear",
    domain: [axis.low, axis.high],
    ticks: (axis.logarithmic ? logarithmicTicks(axis) : undefined) ?? evenTicks,
    tickFormat: tickText,
    label: null,
  };
}

/** Makes one line of text, placed against the frame. */
export function caption(text: string, options: Plot.TextOptions): Plot.Markish {
  return Plot.text([text], { ...options, text: () => text });
}

/** Makes a caption that loses its middle if it is wider than `pixels`. */
export function titleCaption(
  text: string,
  pixels: number,
  options: Plot.TextOptions,
): Plot.Markish {
  // Plot guesses the widths of letters, and some fonts are wider than it thinks.
  const lineWidth = Math.max(1, (0.9 * pixels) / FONT_SIZE);
  return caption(text, { ...options, lineWidth, textOverflow: "ellipsis-middle" });
}

/** Labels the axis of a variable with its letter, or with the user's own words. */
export function axisCaption(
  scene: Scene,
  variable: string,
  options: Plot.TextOptions,
): Plot.Markish {
  const text = scene.view.labels[variable] || scene.vocabulary.symbol(variable);
  if (text.length === 1) {
    return caption(text, { fontStyle: "italic", fontSize: FONT_SIZE + 3, ...options });
  }
  const upward = { rotate: -90, textAnchor: "middle", lineAnchor: "top" } as const;
  return caption(text, {
    fontSize: FONT_SIZE + 1,
    ...(options.frameAnchor === "left" && upward),
    ...options,
  });
}

export function plot(options: Plot.PlotOptions): SVGSVGElement {
  const svg = Plot.plot({ ...options, figure: false }) as SVGSVGElement;
  // The content security policy refuses Plot's inline style sheet. style.css stands in for it.
  svg.querySelector("style")?.remove();
  svg.setAttribute("font-size", String(FONT_SIZE));
  svg.setAttribute("role", "img");
  return svg;
}
