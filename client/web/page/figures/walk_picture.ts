// Draws one walk, as beads on a string. A long walk has no more elements than a short one, since all
// that is alike and about equally near is one path.
import { svgElement } from "../elements/dom";
import { type Size, caption, plot, titleCaption } from "./figure";
import { Legend, type LegendEntry, lineSample } from "./legend";
import {
  type DrawnWalk,
  FROM_THE_SIDE,
  type Point,
  type Viewpoint,
  pointsOf,
  seenFrom,
} from "../state/walk";
import {
  type Camera,
  SIDE_COLOURS,
  sideNames,
  surroundingsLegend,
  surroundingsOf,
} from "./walk_surroundings";

const HEADING_HEIGHT = 36;
const LONGEST_BOND_PIXELS = 32;
const DEPTH_LAYERS = 48;
const FARTHEST_OPACITY = 0.55;
const CONTACT_COLOUR = "#009e73";

type Style = Record<string, string | number>;

/** A stroke from a vertex to itself is a dot. Of two equally near, the later one lies on top. */
interface Stroke {
  from: number;
  to: number;
  style: Style;
}

/** style.css gives this the colour of the page. */
const PAPER = { class: "paper", stroke: "white" };

function colourOf(side: number): string {
  return side > 0 ? SIDE_COLOURS.above : side < 0 ? SIDE_COLOURS.below : SIDE_COLOURS.within;
}

function pen(stroke: string, width: number): Style {
  return { stroke, "stroke-width": Number(width.toFixed(2)) };
}

/** Each of these returns the dots of one symbol, from the bottom up. */
const SYMBOLS = {
  bead: (colour: string, size: number) => [pen(colour, size)],
  ring: (colour: string, size: number) => [pen(colour, size), { ...pen("", 0.6 * size), ...PAPER }],
};

function contactsOf({ contacts }: DrawnWalk): { from: number; to: number }[] {
  return contacts.flatMap((from, i) => (i % 2 ? [] : [{ from, to: contacts[i + 1] ?? from }]));
}

/** Says whether the contacts are those of a trail, which are two visits to one site. */
function hasContactsAtSites({ contacts, positions, dimension }: DrawnWalk): boolean {
  const siteOf = (vertex = 0): string =>
    positions.slice(vertex * dimension, (vertex + 1) * dimension).join();
  return siteOf(contacts[0]) === siteOf(contacts[1]);
}

function strokesOf(walk: DrawnWalk, bondPixels: number): Stroke[] {
  const { letters } = walk;
  const isFlat = walk.dimension === 2;
  const sides = walk.interfaceDimension > 0 ? walk.sides : walk.sides.map(() => 1);
  const line = Math.max(1.3, 0.15 * bondPixels);
  const bead = (letters ? 1.35 : 1) * (isFlat ? 0.45 : 0.33) * bondPixels;
  const boldBead = Math.max(bead, 3.5);
  const dots = (vertex: number, styles: Style[]): Stroke[] =>
    styles.map((style) => ({ from: vertex, to: vertex, style }));
  const bonds = sides
    .slice(1)
    .map((side, i) => ({ from: i, to: i + 1, style: pen(colourOf(side + (sides[i] ?? 0)), line) }));
  // A gap around each bond shows which of two passes in front.
  const gap = { ...pen("", line + 1.6), ...PAPER, "stroke-linecap": "butt" };
  const contact = {
    ...pen(CONTACT_COLOUR, hasContactsAtSites(walk) ? 2 * bead : 0.5 * line),
    "aria-label": "contacts",
  };
  return [
    ...(isFlat ? [] : bonds.map((bond) => ({ ...bond, style: gap }))),
    ...contactsOf(walk).map((ends) => ({ ...ends, style: contact })),
    ...bonds,
    ...dots(0, [pen("currentColor", boldBead + 4)]),
    ...sides.flatMap((side, i) =>
      dots(
        i,
        SYMBOLS[letters[i] === "P" ? "ring" : "bead"](colourOf(side), side === 0 ? boldBead : bead),
      ),
    ),
  ];
}

/** Joins strokes into paths, from far and faint to near. */
function pathsOf(
  strokes: Stroke[],
  pixels: string[],
  layerOf: (stroke: Stroke) => number,
): SVGElement[] {
  const layers = Array.from(
    { length: DEPTH_LAYERS + 1 },
    () => new Map<string, { style: Style; d: string }>(),
  );
  // In each layer the holes of rings come last, whichever colour is around them.
  const isHole = ({ from, to, style }: Stroke): number =>
    Number(from === to && style.class === PAPER.class);
  for (const stroke of [...strokes].sort((a, b) => isHole(a) - isHole(b))) {
    const { from, to, style } = stroke;
    const layer = layers[layerOf(stroke)];
    const key = JSON.stringify(style);
    layer?.set(key, {
      style,
      d: `${layer.get(key)?.d ?? ""}M${pixels[from] ?? ""}L${pixels[to] ?? ""}`,
    });
  }
  return layers.flatMap((layer, i) => {
    const paths = [...layer.values()].map(({ style, d }) => svgElement("path", { ...style, d }));
    const opacity = FARTHEST_OPACITY + ((1 - FARTHEST_OPACITY) * i) / DEPTH_LAYERS;
    return paths.length > 0 ? [svgElement("g", { opacity: opacity.toFixed(2) }, ...paths)] : [];
  });
}

/** Fits the walk into the picture. One in space keeps its size and its centre as it turns. */
function cameraFor(
  walk: DrawnWalk,
  points: Point[],
  viewpoint: Viewpoint,
  size: Size,
): Camera & { bondPixels: number } {
  const corner = (pick: (a: number, b: number) => number): Point =>
    points.reduce((a, b) => [pick(a[0], b[0]), pick(a[1], b[1]), pick(a[2], b[2])]);
  const [low, high] = [corner(Math.min), corner(Math.max)];
  // A ceiling that is far from the walk would leave little room for it.
  const reach = Math.max(...high.map((end, axis) => end - (low[axis] ?? 0)));
  if (walk.ceiling !== undefined && walk.ceiling <= reach) high[2] = walk.ceiling;
  const centred = ([x, y, z]: Point): Point => [
    x - (low[0] + high[0]) / 2,
    y - (low[1] + high[1]) / 2,
    z - (low[2] + high[2]) / 2,
  ];
  const radius = points.reduce(
    (most, point) => Math.max(most, Math.hypot(...centred(point))),
    centred(high)[2],
  );
  const [across, , up] = walk.dimension === 2 ? centred(high) : [radius, radius, radius];
  const bondPixels = Math.min(
    LONGEST_BOND_PIXELS,
    (size.width - 12) / (2 * across + 1.5),
    (size.height - 12) / (2 * up + 1.5),
  );
  const pixelsOf = (point: Point): [number, number] => {
    const [right, above] = seenFrom(viewpoint, centred(point));
    return [size.width / 2 + bondPixels * right, size.height / 2 - bondPixels * above];
  };
  return { ...size, low, high, bondPixels, pixelsOf };
}

function drawSpace(walk: DrawnWalk, viewpoint: Viewpoint, size: Size): SVGElement[] {
  const points = pointsOf(walk);
  const camera = cameraFor(walk, points, viewpoint, size);
  const pixels = points.map((point) =>
    camera
      .pixelsOf(point)
      .map((x) => x.toFixed(1))
      .join(),
  );
  const nearness = points.map((point) => seenFrom(viewpoint, point)[2]);
  const nearest = nearness.reduce((a, b) => Math.max(a, b));
  const depth = nearest - nearness.reduce((a, b) => Math.min(a, b)) || 1;
  // A bond counts as its far end, so that both its beads cover it.
  const layerOf = ({ from, to }: Stroke): number =>
    Math.round(
      DEPTH_LAYERS * (1 - (nearest - Math.min(nearness[from] ?? 0, nearness[to] ?? 0)) / depth),
    );
  const strokes = strokesOf(walk, camera.bondPixels);
  const { lower, upper } = surroundingsOf(walk, camera);
  const chain = (some: Stroke[]): SVGElement =>
    svgElement(
      "g",
      { "aria-label": "chain", fill: "none", "stroke-linecap": "round" },
      ...pathsOf(some, pixels, layerOf),
    );
  if (walk.dimension === 2 || lower.length === 0) return [...lower, chain(strokes), ...upper];
  // The interface lies between the eye and the far solvent.
  const farSide = viewpoint.tilt < 0 ? 1 : -1;
  const isBeyond = ({ from, to }: Stroke): boolean =>
    walk.interfaceDimension > 1 && [from, to].some((vertex) => walk.sides[vertex] === farSide);
  const parts = [
    chain(strokes.filter(isBeyond)),
    ...lower,
    chain(strokes.filter((stroke) => !isBeyond(stroke))),
  ];
  return farSide > 0 ? [...upper, ...parts] : [...parts, ...upper];
}

function legendEntries(walk: DrawnWalk): LegendEntry[] {
  const dot = (text: string, styles: Style[]): LegendEntry => ({
    text,
    sampleWidth: 10,
    sample: styles.map((style) => lineSample({ ...style, d: "M5,0h0", "stroke-linecap": "round" })),
  });
  const { above } = SIDE_COLOURS;
  const contact = hasContactsAtSites(walk)
    ? dot("contact", SYMBOLS.bead(CONTACT_COLOUR, 10))
    : { text: "contact", sample: [lineSample(pen(CONTACT_COLOUR, 1.5))] };
  const [startSide = 1] = walk.interfaceDimension > 0 ? walk.sides : [];
  return [
    ...[...sideNames(walk)].map(([side, name]) => dot(name, SYMBOLS.bead(colourOf(side), 8))),
    ...(walk.letters ? [dot("H", SYMBOLS.bead(above, 9)), dot("P", SYMBOLS.ring(above, 9))] : []),
    dot("start", [pen("currentColor", 10), pen(colourOf(startSide), 6)]),
    ...(walk.contacts.length > 0 ? [contact] : []),
    ...surroundingsLegend(walk),
  ];
}

export function drawWalk(
  walk: DrawnWalk,
  viewpoint: Viewpoint,
  { width, height }: Size,
): SVGElement {
  const title = walk.scene.title([], walk.length);
  const counts = walk.scene.vocabulary.weights.flatMap(({ quantity }) =>
    quantity in walk.quantities ? [`${quantity} = ${walk.quantities[quantity] ?? ""}`] : [],
  );
  const remarks = [
    ...counts,
    ...(walk.dimension > 3 ? ["projected from four dimensions"] : []),
    ...(walk.reliable ? [] : ["not reliable"]),
  ];
  const legend = new Legend(legendEntries(walk), width, 2);
  const space = { width, height: height - HEADING_HEIGHT - legend.height - 4 };
  const parts = drawSpace(walk, walk.dimension === 2 ? FROM_THE_SIDE : viewpoint, space);
  const heading = { frameAnchor: "top-left", fontSize: 12 } as const;
  return plot({
    ...{ width, height, margin: 0 },
    ariaLabel: `A typical walk: ${title}`,
    marks: [
      () => svgElement("svg", { y: HEADING_HEIGHT, ...space }, ...parts),
      titleCaption(title, width, { ...heading, dy: 2 }),
      caption(remarks.join(", "), { ...heading, dy: 19 }),
      legend.at(0, height - legend.height),
    ],
  });
}
