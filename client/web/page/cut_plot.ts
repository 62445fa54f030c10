// Draws one quantity along one weight, with a curve and an error band for each length.
import * as Plot from "@observablehq/plot";
import { type Reading, isDoubtful } from "./answers";
import { caption, plot, scaleOf, tickText, weightCaption } from "./figure";
import type { Scene } from "./scene";
import { lengthText, measurementText, quantitySymbol } from "./text";

export interface Cut {
  scene: Scene;
  weight: string;
  readings: Reading[];
}

/** Okabe and Ito's, which colour-blind readers can tell apart. */
const COLOURS = ["#000000", "#0072b2", "#009e73", "#e69f00", "#cc79a7", "#d55e00"];

/** The reliable bands must fit, and the rest is clipped. */
function verticalRange(readings: Reading[]): number[] {
  const reliable = readings.filter((reading) => reading.doubt === "");
  const ends =
    reliable.length > 0
      ? reliable.flatMap(({ value, error }) => [value - error, value + error])
      : readings.map(({ value }) => value);
  const [low, high] = [Math.min(...ends), Math.max(...ends)];
  const padding = Math.max((high - low) / 25, Math.abs(high) * 1e-6) || 0.5;
  return [low - padding, high + padding];
}

export function drawCut(
  { scene, weight, readings }: Cut,
  width: number,
  height: number,
): SVGElement {
  const x = (reading: Reading): number | undefined => reading.weights[weight];
  const lengths = [...new Set(readings.map(({ length }) => length))];
  const title = `${quantitySymbol(scene.view.quantity)}: ${scene.title([weight])}`;
  const legend = lengths.map((length, i) =>
    caption(i === 0 ? `n = ${lengthText(length)}` : lengthText(length), {
      frameAnchor: "top-left",
      dx: i === 0 ? 0 : 26 + 40 * i,
      dy: -18,
      fill: COLOURS[i],
      fontWeight: 600,
    }),
  );
  return plot({
    ...{ width, height, marginTop: 42, marginRight: 14, marginBottom: 38, marginLeft: 54 },
    ariaLabel: `${title}, along ${weight}`,
    x: scaleOf(scene.axisOf(weight)),
    y: { domain: verticalRange(readings), ticks: 5, tickFormat: tickText, label: null, grid: true },
    color: { type: "categorical", domain: lengths, range: COLOURS },
    marks: [
      Plot.ruleX([scene.valueOf(weight)], { stroke: "#c2410c", strokeOpacity: 0.6, clip: true }),
      Plot.areaY(readings, {
        x,
        y1: ({ value, error }: Reading) => value - error,
        y2: ({ value, error }: Reading) => value + error,
        fill: "length",
        fillOpacity: 0.25,
        clip: true,
      }),
      // The solid curve covers the dotted one wherever it is reliable.
      Plot.line(readings, { x, y: "value", stroke: "length", strokeDasharray: "1 4", clip: true }),
      Plot.line(readings, {
        x,
        y: (reading: Reading) => (isDoubtful(reading) ? NaN : reading.value),
        stroke: "length",
        clip: true,
      }),
      Plot.frame(),
      caption(title, { frameAnchor: "top-left", dy: -38 }),
      legend,
      weightCaption(weight, { frameAnchor: "bottom", dy: 34 }),
      Plot.tip(
        readings,
        Plot.pointer({
          x,
          y: "value",
          fontSize: 12,
          title: (reading: Reading) =>
            `n = ${lengthText(reading.length)}, ${weight} = ${x(reading) ?? ""}\n` +
            measurementText(reading.value, reading.error) +
            (reading.doubt ? "\nnot reliable" : ""),
        }),
      ),
    ],
  });
}
