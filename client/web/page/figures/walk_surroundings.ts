// Draws what is around a walk: the interface, the two solvents, the wall and the ceiling.
import { svgElement } from "../elements/dom";
import type { Size } from "./figure";
import { type LegendEntry, areaSample, lineSample } from "./legend";
import type { DrawnWalk, Point } from "../state/walk";

/** These show on white and on black, and colour-blind readers can tell them apart. */
export const SIDE_COLOURS = { above: "#dd8500", within: "#d6457f", below: "#2f86d0" };

const SOLID = { fill: "#808894", "fill-opacity": 0.4 };
const INTERFACE = { stroke: "#808894", "stroke-width": 1 };
const SHEET = { fill: "#808894", "fill-opacity": 0.2, ...INTERFACE };

/** This maps the space of a walk to the picture. */
export interface Camera extends Size {
  /** Returns pixels to the right and down. */
  pixelsOf(point: Point): [x: number, y: number];
  /** The walk lies in the box between these corners. */
  low: Point;
  high: Point;
}

/** In three dimensions the lower and upper parts may hide some of the walk. */
export interface Surroundings {
  lower: SVGElement[];
  upper: SVGElement[];
}

function hasSides({ interfaceDimension, dimension }: DrawnWalk): boolean {
  return interfaceDimension === dimension - 1;
}

function flatSurroundings(walk: DrawnWalk, camera: Camera): Surroundings {
  const { width, height } = camera;
  const level = (z: number): number => Math.min(Math.max(camera.pixelsOf([0, 0, z])[1], 0), height);
  const band = (top: number, bottom: number, style: object): SVGElement =>
    svgElement("rect", { y: top, width, height: bottom - top, ...style });
  const solvent = (fill: string): object => ({ fill, "fill-opacity": 0.12 });
  const ceiling = walk.ceiling === undefined ? 0 : level(walk.ceiling + 0.5);
  const lower = [];
  if (hasSides(walk)) {
    lower.push(
      band(ceiling, level(0), { "aria-label": "upper solvent", ...solvent(SIDE_COLOURS.above) }),
      band(
        level(0),
        height,
        walk.wall
          ? { "aria-label": "wall", ...SOLID }
          : { "aria-label": "lower solvent", ...solvent(SIDE_COLOURS.below) },
      ),
      svgElement("path", { "aria-label": "interface", d: `M0,${level(0)}H${width}`, ...INTERFACE }),
    );
  }
  if (ceiling > 0) lower.push(band(0, ceiling, { "aria-label": "ceiling", ...SOLID }));
  return { lower, upper: [] };
}

function spatialSurroundings(walk: DrawnWalk, camera: Camera): Surroundings {
  const [left, front] = [camera.low[0] - 1, camera.low[1] - 1];
  const [right, back] = [camera.high[0] + 1, camera.high[1] + 1];
  const shape = (label: string, corners: Point[], style: object): SVGElement => {
    const points = corners.map((corner) => camera.pixelsOf(corner)).join(" ");
    return svgElement("polygon", { "aria-label": label, points, ...style });
  };
  const sheet = (z: number): Point[] => [
    [left, front, z],
    [right, front, z],
    [right, back, z],
    [left, back, z],
  ];
  const lower = [];
  if (walk.interfaceDimension === 1) {
    lower.push(
      shape(
        "interface",
        [
          [left, 0, 0],
          [right, 0, 0],
        ],
        INTERFACE,
      ),
    );
  } else if (walk.interfaceDimension > 1) {
    lower.push(walk.wall ? shape("wall", sheet(0), SOLID) : shape("interface", sheet(0), SHEET));
  }
  const upper = walk.ceiling === undefined ? [] : [shape("ceiling", sheet(walk.ceiling), SHEET)];
  return { lower, upper };
}

export function surroundingsOf(walk: DrawnWalk, camera: Camera): Surroundings {
  return walk.dimension === 2 ? flatSurroundings(walk, camera) : spatialSurroundings(walk, camera);
}

export function surroundingsLegend(walk: DrawnWalk): LegendEntry[] {
  const isFlat = walk.dimension === 2;
  const isLine = isFlat || walk.interfaceDimension === 1;
  const entries = [];
  if (walk.wall) entries.push({ text: "wall", sample: [areaSample(SOLID)] });
  else if (walk.interfaceDimension > 0) {
    entries.push({
      text: "interface",
      sample: [isLine ? lineSample(INTERFACE) : areaSample(SHEET)],
    });
  }
  if (walk.ceiling !== undefined) {
    entries.push({
      text: `ceiling at ${walk.ceiling}`,
      sample: [areaSample(isFlat ? SOLID : SHEET)],
    });
  }
  return entries;
}

/** Returns the words for the sides -1, 0 and 1 that the walk's vertices can be on. */
export function sideNames(walk: DrawnWalk): Map<number, string> {
  if (walk.interfaceDimension === 0) return new Map();
  const names = new Map([
    [1, hasSides(walk) ? "above" : "beside"],
    [0, "visit"],
  ]);
  return hasSides(walk) && !walk.wall ? names.set(-1, "below") : names;
}
