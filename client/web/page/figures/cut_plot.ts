// Draws one quantity along one variable, with a curve and an error band for each length.
import * as Plot from "@observablehq/plot";
import { type Reading, isUnreliable, rangeOf } from "../state/answers";
import { FONT_SIZE, axisCaption, plot, scaleOf, titleCaption } from "./figure";
import { Legend, lineSample } from "./legend";
import type { Axis } from "../state/axis";
import type { Scene } from "../state/scene";
import { lengthText, measurementText, tickText } from "../state/text";

export interface Cut {
  scene: Scene;
  weight: string;
  readings: Reading[];
}

/** These are Okabe and Ito's colours, which colour-blind readers can tell apart. */
const COLOURS = ["currentColor", "#0072b2", "#009e73", "#e69f00", "#cc79a7", "#d55e00"];
const POINT_COLOUR = "#e8590c";
const DOTS = "1 4";
const TITLE_HEIGHT = 22;
const MARGIN_RIGHT = 14;
const VERTICAL_TICKS = 5;
/** A bold digit is about this many pixels wide in the widest common font. */
const DIGIT_WIDTH = 0.7 * FONT_SIZE;

function verticalRange(readings: Reading[]): number[] {
  const edges = readings.flatMap((reading) =>
    [-1, 1].map((side) => ({ ...reading, value: reading.value + side * reading.error })),
  );
  const [low, high] = rangeOf(edges);
  const padding = Math.max((high - low) / 25, Math.abs(high) * 1e-6) || 0.5;
  return [low - padding, high + padding];
}

/** Leaves room for labels such as 6.75e+9, which the sizes of long walks have. */
function leftMarginFor([low = 0, high = 1]: number[]): number {
  const step = 10 ** Math.floor(Math.log10((high - low) / VERTICAL_TICKS));
  // Of two neighbouring ticks, at least one has all its digits.
  const labels = [low, low + step, high - step, high].map((value) =>
    tickText(Math.round(value / step) * step),
  );
  return Math.max(58, ...labels.map(({ length }) => Math.ceil(5 + DIGIT_WIDTH * length)));
}

/** A narrow range has long labels, so fewer of them fit. */
function tickCountFor({ low, high }: Axis, pixels: number): number {
  const letters = Math.max(tickText(low).length, tickText(high).length);
  return Math.max(2, Math.min(6, Math.floor(pixels / (DIGIT_WIDTH * (letters + 1)))));
}

function legendOf({ scene, weight, readings }: Cut, lengths: number[], width: number): Legend {
  const curves = lengths.map((length, i) => ({
    text: `${i === 0 ? "n = " : ""}${lengthText(length)}`,
    sample: [lineSample({ stroke: COLOURS[i] ?? "", "stroke-width": 2 })],
  }));
  const point = {
    sampleWidth: 4,
    text: scene.valueTexts({ [weight]: scene.valueOf(weight) }).join(),
    sample: [lineSample({ d: "M2,-6V6", stroke: POINT_COLOUR, "stroke-width": 1.5 })],
  };
  const dotted = {
    text: "not reliable",
    sample: [lineSample({ stroke: "currentColor", "stroke-width": 1.5, "stroke-dasharray": DOTS })],
  };
  return new Legend([...curves, ...(readings.some(isUnreliable) ? [dotted] : []), point], width, 2);
}

/** Returns the figure, and the pixels between which its axis runs. */
export function drawCut(
  cut: Cut,
  width: number,
  height: number,
): { svg: SVGElement; left: number; right: number } {
  const { scene, weight, readings } = cut;
  const x = (reading: Reading): number | undefined => reading.weights[weight];
  const lengths = [...new Set(readings.map(({ length }) => length))];
  const title = `${scene.fieldAlong(weight).label}: ${scene.title([weight])}`;
  const curves = (has: (reading: Reading, i: number) => boolean, dashes?: string): Plot.Markish =>
    Plot.line(readings, {
      x,
      y: readings.map((reading, i) => (has(reading, i) ? reading.value : NaN)),
      z: "length",
      stroke: "length",
      strokeDasharray: dashes,
      clip: true,
    });
  const axis = scene.axisOf(weight);
  const domain = verticalRange(readings);
  const marginLeft = leftMarginFor(domain);
  const indent = width < 480 ? 4 : marginLeft;
  const legend = legendOf(cut, lengths, width - indent);
  const marginTop = TITLE_HEIGHT + legend.height + 5;
  const svg = plot({
    ...{ width, height, marginTop, marginRight: MARGIN_RIGHT, marginBottom: 40, marginLeft },
    ariaLabel: `${title}, along ${weight}`,
    x: scaleOf(axis, tickCountFor(axis, width - marginLeft)),
    y: { domain, ticks: VERTICAL_TICKS, tickFormat: tickText, label: null, grid: true },
    color: { type: "categorical", domain: lengths, range: COLOURS },
    marks: [
      Plot.ruleX([scene.valueOf(weight)], { stroke: POINT_COLOUR, strokeWidth: 1.5, clip: true }),
      Plot.areaY(readings, {
        x,
        y1: ({ value, error }: Reading) => value - error,
        y2: ({ value, error }: Reading) => value + error,
        z: "length",
        fill: "length",
        fillOpacity: 0.25,
        clip: true,
      }),
      curves((_, i) => readings.slice(Math.max(i - 1, 0), i + 2).some(isUnreliable), DOTS),
      curves((reading) => !isUnreliable(reading)),
      Plot.frame(),
      titleCaption(title, width - indent, {
        frameAnchor: "top-left",
        dx: indent - marginLeft,
        dy: 4 - marginTop,
      }),
      legend.at(indent, TITLE_HEIGHT),
      axisCaption(scene, weight, { frameAnchor: "bottom", dy: 35 }),
      Plot.tip(
        readings,
        Plot.pointerX({
          x,
          y: "value",
          fontSize: 12,
          lineHeight: 1.3,
          title: (reading: Reading) =>
            `n = ${lengthText(reading.length)}, ${scene.vocabulary.symbol(weight)} = ${x(reading) ?? ""}\n` +
            measurementText(reading.value, reading.error) +
            (reading.reason ? "\nnot reliable" : ""),
        }),
      ),
    ],
  });
  return { svg, left: marginLeft, right: width - MARGIN_RIGHT };
}
