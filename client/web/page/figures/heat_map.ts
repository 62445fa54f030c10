// Draws one quantity over two variables, with a colour bar.
import * as Plot from "@observablehq/plot";
import { type Reading, isUnreliable, rangeOf } from "../state/answers";
import { type Axis, positionOf } from "../state/axis";
import { svgElement } from "../elements/dom";
import {
  FONT_SIZE,
  type Size,
  axisCaption,
  caption,
  plot,
  scaleOf,
  textWidth,
  titleCaption,
} from "./figure";
import { Legend, type LegendEntry, ROW_HEIGHT, areaSample, lineSample } from "./legend";
import type { PhaseBoundary } from "../service/messages";
import { phaseLabels } from "../state/phases";
import type { Scene } from "../state/scene";

export interface Frame {
  scene: Scene;
  /** Each axis has this many points, from its low end to its high end. */
  side: number;
  /** They run row by row from the bottom. */
  readings: Reading[];
  boundaries: PhaseBoundary[];
}

export const MARGINS = { marginTop: 30, marginRight: 76, marginBottom: 58, marginLeft: 58 };
const BAR_GAP = 10;
const BAR_WIDTH = 14;
const MOST_DECADES = 4;

export function colourAxis(readings: Reading[], logarithmic: boolean): Axis {
  const [low, high] = rangeOf(readings);
  if (logarithmic && high > 0 && low >= 0 && high > 1.001 * low) {
    return { low: Math.max(low, high / 10 ** MOST_DECADES), high, logarithmic };
  }
  const padding = high - low > 1e-9 * Math.abs(high) ? 0 : Math.abs(high) / 100 || 0.5;
  return { low: low - padding, high: high + padding, logarithmic: false };
}

/** Draws one hatched rectangle for each run of unreliable points in a row. */
function hatching({ side, readings }: Frame): Plot.RenderFunction {
  return (_index, _scales, _values, { width, height }) => {
    const { marginTop, marginRight, marginBottom, marginLeft } = MARGINS;
    const edge = (cell: number): number => Math.min(Math.max((cell - 0.5) / (side - 1), 0), 1);
    const x = (cell: number): number =>
      marginLeft + edge(cell) * (width - marginLeft - marginRight);
    const y = (cell: number): number =>
      height - marginBottom - edge(cell) * (height - marginTop - marginBottom);
    const unreliable = readings.map(isUnreliable);
    let outline = "";
    for (let row = 0; row < side; ++row) {
      for (let end = 0; end < side; ++end) {
        const start = end;
        while (end < side && unreliable[row * side + end]) ++end;
        if (end > start) outline += `M${x(start)},${y(row)}H${x(end)}V${y(row + 1)}H${x(start)}Z`;
      }
    }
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

/** A light line on a dark one shows on every colour. It is dashed at a continuous transition. */
const UNDERLINE = { stroke: "black", strokeWidth: 3.5, strokeOpacity: 0.6 };
const LINE = { stroke: "white", strokeWidth: 1.5 };

function dashesOf(firstOrder: boolean): string {
  return firstOrder ? "none" : "5 4";
}

function boundaryLines(boundaries: PhaseBoundary[]): Plot.Markish[] {
  return boundaries.flatMap(({ horizontal: x, vertical: y, firstOrder }) => [
    Plot.line(x, { x, y, ...UNDERLINE, clip: true }),
    Plot.line(x, {
      x,
      y,
      ...LINE,
      strokeDasharray: dashesOf(firstOrder),
      clip: true,
      ariaDescription: "boundary",
    }),
  ]);
}

function legendEntries({ boundaries, readings }: Frame): LegendEntry[] {
  const orders = [true, false].filter((order) =>
    boundaries.some(({ firstOrder }) => firstOrder === order),
  );
  const lines = orders.map((firstOrder) => ({
    text: `directed walks, ${firstOrder ? "first order" : "continuous"}`,
    sample: [
      lineSample({
        stroke: UNDERLINE.stroke,
        "stroke-width": UNDERLINE.strokeWidth + 1,
        opacity: UNDERLINE.strokeOpacity,
      }),
      lineSample({
        stroke: LINE.stroke,
        "stroke-width": LINE.strokeWidth,
        "stroke-dasharray": dashesOf(firstOrder),
      }),
    ],
  }));
  const hatched = {
    text: "not reliable",
    sample: ["#21918c", "url(#hatch)"].map((fill) => areaSample({ fill })),
  };
  return readings.some(isUnreliable) ? [...lines, hatched] : lines;
}

/** Names the phases, with a word on each line, and keeps each name inside the frame. */
function phaseNames({ readings, side }: Frame): Plot.RenderFunction {
  return (
    _index,
    _scales,
    _values,
    { width, height, marginLeft, marginRight, marginTop, marginBottom },
  ) => {
    const within = (position: number, from: number, to: number, half: number): number =>
      Math.max(from + half, Math.min(from + position * (to - from), to - half));
    const names = phaseLabels(readings, side).map(({ phase, up, across }) => {
      const words = phase.split(/[- ]/);
      const widest = Math.max(...words.map((word) => textWidth(word, FONT_SIZE)));
      const x = within(across, marginLeft, width - marginRight, widest / 2 + 3);
      const y = within(1 - up, marginTop, height - marginBottom, 0.6 * FONT_SIZE * words.length);
      const lines = words.map((word, i) =>
        svgElement(
          "tspan",
          { x, y: y + FONT_SIZE * (0.35 + 1.1 * (i - (words.length - 1) / 2)) },
          word,
        ),
      );
      return svgElement("text", { "aria-label": phase }, ...lines);
    });
    const outlined = {
      fill: "white",
      stroke: "black",
      "stroke-opacity": 0.65,
      "stroke-width": 3,
      "stroke-linejoin": "round",
      "paint-order": "stroke",
    };
    return svgElement("g", { "aria-label": "phases", ...outlined }, ...names);
  };
}

const VIRIDIS = (() => {
  const scale = Plot.scale({ color: { type: "linear", domain: [0, 255], scheme: "viridis" } });
  return Array.from({ length: 256 }, (_, i) => {
    const colour = Number.parseInt(String(scale.apply(i)).slice(1), 16);
    return [colour >> 16, (colour >> 8) & 255, colour & 255, 255];
  });
})();

/**
 * Fills the frame with shades from 0 to 1, row by row from the bottom. Each fills a cell around its
 * point, so the cells at the edges are cut in half. Plot's own raster takes too long for a drag.
 */
function raster(shades: number[], columns: number): Plot.RenderFunction {
  return (_index, _scales, _values, size) => {
    const rows = shades.length / columns;
    const pixels = new ImageData(columns, rows);
    shades.forEach((shade, i) => {
      const pixel = (rows - 1 - Math.floor(i / columns)) * columns + (i % columns);
      pixels.data.set(VIRIDIS[Math.round(255 * shade)] ?? [], 4 * pixel);
    });
    const canvas = Object.assign(document.createElement("canvas"), {
      width: columns,
      height: rows,
    });
    canvas.getContext("2d", { willReadFrequently: true })?.putImageData(pixels, 0, 0);
    const viewport = svgElement("svg", {
      x: size.marginLeft,
      y: size.marginTop,
      width: size.width - size.marginLeft - size.marginRight,
      height: size.height - size.marginTop - size.marginBottom,
      viewBox: `0.5 0.5 ${columns - 1} ${rows - 1}`,
      preserveAspectRatio: "none",
    });
    const image = svgElement("image", { width: columns, height: rows });
    // Older drawing programs know only this form of the link.
    image.setAttributeNS("http://www.w3.org/1999/xlink", "xlink:href", canvas.toDataURL());
    viewport.append(image);
    return viewport;
  };
}

function colourBar(colours: Axis, { width, height }: Size): SVGElement {
  const shades = Array.from({ length: 512 }, (_, i) => Math.floor(i / 2) / 255);
  return plot({
    ...{ ...MARGINS, width, height },
    marginLeft: width - MARGINS.marginRight + BAR_GAP,
    marginRight: MARGINS.marginRight - BAR_GAP - BAR_WIDTH,
    y: { ...scaleOf(colours), axis: "right", tickSize: 3, tickPadding: 2 },
    marks: [raster(shades, 2), Plot.frame()],
  });
}

function axes(scene: Scene, size: Size): SVGElement {
  const [vertical = "", horizontal = ""] = scene.plane;
  const right = MARGINS.marginRight - 4;
  return plot({
    ...{ ...MARGINS, ...size },
    x: scaleOf(scene.axisOf(horizontal)),
    y: scaleOf(scene.axisOf(vertical)),
    marks: [
      Plot.frame(),
      axisCaption(scene, horizontal, { frameAnchor: "bottom", dy: 38 }),
      axisCaption(scene, vertical, { frameAnchor: "left", dx: 2 - MARGINS.marginLeft }),
      caption(scene.field.label, {
        frameAnchor: "top-right",
        dx: right - 18,
        dy: -22,
      }),
    ],
  });
}

function colouredPlane(frame: Frame, colours: Axis, title: string, size: Size): SVGElement {
  const [y, x] = frame.scene.plane.map((name) => ({
    ...scaleOf(frame.scene.axisOf(name)),
    axis: null,
  }));
  const shades = frame.readings.map(({ value }) =>
    positionOf(colours, Math.min(Math.max(value, colours.low), colours.high)),
  );
  const dx = size.width < 480 ? -52 : 0;
  const left = MARGINS.marginLeft + dx;
  const room = size.width - left - MARGINS.marginRight;
  return plot({
    ...{ ...MARGINS, ...size, x, y },
    marks: [
      raster(shades, frame.side),
      frame.readings.some(isUnreliable) ? hatching(frame) : null,
      boundaryLines(frame.boundaries),
      frame.scene.view.phases ? phaseNames(frame) : null,
      new Legend(legendEntries(frame), size.width - left, 1).at(left, size.height - ROW_HEIGHT),
      titleCaption(title, room, { frameAnchor: "top-left", dy: -22, dx }),
    ],
  });
}

/** Lays three plots over each other, so that a drag redraws only those that it changes. */
export class HeatMap {
  readonly svg = svgElement("svg", { role: "img" });
  private readonly keys: string[] = [];

  draw(frame: Frame, colours: Axis, size: Size): void {
    const { scene } = frame;
    const title = scene.title(scene.plane, scene.length);
    this.svg.ariaLabel = `${scene.field.label} over ${scene.plane.join(" and ")}: ${title}`;
    this.svg.setAttribute("width", String(size.width));
    this.svg.setAttribute("height", String(size.height));
    this.put(0, colouredPlane(frame, colours, title, size));
    const plane = scene.plane.map((name) => [name, scene.axisOf(name)]);
    if (this.differs(1, [size, plane, scene.field, scene.view.labels]))
      this.put(1, axes(scene, size));
    if (this.differs(2, [size, colours])) this.put(2, colourBar(colours, size));
  }

  private differs(layer: number, content: unknown): boolean {
    const before = this.keys[layer];
    return (this.keys[layer] = JSON.stringify(content)) !== before;
  }

  private put(layer: number, drawing: SVGElement): void {
    const before = this.svg.children[layer];
    if (before) before.replaceWith(drawing);
    else this.svg.append(drawing);
  }
}
