// Draws one quantity over two weights, with a colour bar.
import * as Plot from "@observablehq/plot";
import { type Reading, isDoubtful } from "./answers";
import { type Axis, valueAt } from "./axis";
import { caption, plot, scaleOf, svgElement, weightCaption } from "./figure";
import type { PhaseBoundary } from "./messages";
import type { Scene } from "./scene";
import { quantitySymbol } from "./text";

export interface Frame {
  scene: Scene;
  /** Points along each axis, from its low end to its high end. */
  side: number;
  /** Row by row from the bottom. */
  readings: Reading[];
  boundaries: PhaseBoundary[];
}

export const MARGINS = { marginTop: 30, marginRight: 72, marginBottom: 44, marginLeft: 54 };
const BAR_GAP = 10;
const BAR_WIDTH = 14;
const MOST_DECADES = 4;

/** Spans the reliable values, which a wild one would otherwise squeeze into one colour. */
export function colourAxis(readings: Reading[], logarithmic: boolean): Axis {
  const reliable = readings.filter((reading) => reading.doubt === "");
  const values = (reliable.length > 0 ? reliable : readings).map(({ value }) => value);
  const low = values.reduce((a, b) => Math.min(a, b));
  const high = values.reduce((a, b) => Math.max(a, b));
  if (logarithmic && high > 0 && low >= 0 && high > 1.001 * low) {
    return { low: Math.max(low, high / 10 ** MOST_DECADES), high, logarithmic };
  }
  const padding = high - low > 1e-9 * Math.abs(high) ? 0 : Math.abs(high) / 100 || 0.5;
  return { low: low - padding, high: high + padding, logarithmic: false };
}

/** One rectangle for each run of unreliable points in a row. */
function hatching({ side, readings }: Frame): Plot.RenderFunction {
  return (_index, _scales, _values, { width, height }) => {
    const { marginTop, marginRight, marginBottom, marginLeft } = MARGINS;
    const edge = (cell: number): number => Math.min(Math.max((cell - 0.5) / (side - 1), 0), 1);
    const x = (cell: number): number =>
      marginLeft + edge(cell) * (width - marginLeft - marginRight);
    const y = (cell: number): number =>
      height - marginBottom - edge(cell) * (height - marginTop - marginBottom);
    const doubtful = readings.map(isDoubtful);
    let outline = "";
    for (let row = 0; row < side; ++row) {
      for (let end = 0; end < side; ++end) {
        const start = end;
        while (end < side && doubtful[row * side + end]) ++end;
        if (end > start) outline += `M${x(start)},${y(row)}H${x(end)}V${y(row + 1)}H${x(start)}Z`;
      }
    }
    if (outline === "") return null;
    const pattern = svgElement("pattern", {
      id: "hatch",
      width: 7,
      height: 7,
      patternUnits: "userSpaceOnUse",
      patternTransform: "rotate(45)",
    });
    // A light line beside a dark one shows on every colour.
    pattern.append(
      svgElement("rect", { width: 1.2, height: 7, fill: "white", opacity: 0.75 }),
      svgElement("rect", { x: 1.2, width: 1, height: 7, fill: "black", opacity: 0.5 }),
    );
    const group = svgElement("g", { "aria-label": "unreliable" });
    group.append(pattern, svgElement("path", { d: outline, fill: "url(#hatch)" }));
    return group;
  };
}

function boundaryLines(boundaries: PhaseBoundary[]): Plot.Markish[] {
  return boundaries.flatMap(({ horizontal: x, vertical: y }) => [
    Plot.line(x, { x, y, stroke: "black", strokeWidth: 3.5, strokeOpacity: 0.5, clip: true }),
    Plot.line(x, {
      x,
      y,
      stroke: "white",
      strokeWidth: 1.5,
      clip: true,
      ariaDescription: "boundary",
    }),
  ]);
}

/** Each value fills a cell around its point, so the cells at the ends reach beyond the axes. */
function raster(values: number[], columns: number, x: Axis, y: Axis): Plot.Markish {
  const rows = values.length / columns;
  const overhang = (count: number): number => 0.5 / Math.max(count - 1, 1);
  return Plot.raster(values, {
    ...{ x: null, width: columns, x1: valueAt(x, -overhang(columns)) },
    ...{ y: null, height: rows, y1: valueAt(y, -overhang(rows)) },
    x2: valueAt(x, 1 + overhang(columns)),
    y2: valueAt(y, 1 + overhang(rows)),
    clip: true,
  });
}

function colourScale({ low, high, logarithmic }: Axis): Plot.ScaleOptions {
  return { type: logarithmic ? "log" : "linear", domain: [low, high], scheme: "viridis" };
}

function colourBar(colours: Axis, width: number, height: number): SVGSVGElement {
  const shades = Array.from({ length: 128 }, (_, i) => valueAt(colours, i / 127));
  return plot({
    ...MARGINS,
    width,
    height,
    marginLeft: width - MARGINS.marginRight + BAR_GAP,
    marginRight: MARGINS.marginRight - BAR_GAP - BAR_WIDTH,
    x: { domain: [0, 1], axis: null },
    y: { ...scaleOf(colours), axis: "right", tickSize: 3, tickPadding: 2 },
    color: colourScale(colours),
    marks: [raster(shades, 1, { low: 0, high: 1, logarithmic: false }, colours), Plot.frame()],
  });
}

export function drawHeatMap(
  frame: Frame,
  colours: Axis,
  width: number,
  height: number,
): SVGElement {
  const { scene, side, readings } = frame;
  const [vertical = "", horizontal = ""] = scene.plane;
  const [x, y] = [scene.axisOf(horizontal), scene.axisOf(vertical)];
  const title = scene.title(scene.plane, scene.length);
  const symbol = quantitySymbol(scene.view.quantity);
  const values = readings.map(({ value }) => Math.min(Math.max(value, colours.low), colours.high));
  const svg = plot({
    ...MARGINS,
    width,
    height,
    ariaLabel: `${symbol} over ${horizontal} and ${vertical}: ${title}`,
    x: scaleOf(x),
    y: scaleOf(y),
    color: colourScale(colours),
    marks: [
      raster(values, side, x, y),
      hatching(frame),
      boundaryLines(frame.boundaries),
      Plot.frame(),
      caption(title, { frameAnchor: "top-left", dy: -22, dx: width < 480 ? -48 : 0 }),
      caption(symbol, { frameAnchor: "top-right", dy: -22, dx: MARGINS.marginRight - 22 }),
      weightCaption(horizontal, { frameAnchor: "bottom", dy: 38 }),
      weightCaption(vertical, { frameAnchor: "left", dx: -52 }),
    ],
  });
  svg.append(colourBar(colours, width, height));
  return svg;
}
