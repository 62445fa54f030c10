// A drawn walk, the way it is seen, and its files.
import type { DrawWalksResponse, Walk } from "../service/messages";
import { optionsOf } from "../service/model_name";
import type { Scene } from "./scene";

export interface DrawnWalk extends Omit<DrawWalksResponse, "walks">, Walk {
  scene: Scene;
}

/** The height comes last. */
export type Point = [x: number, y: number, height: number];

/** The eye has gone round the vertical by `turn` and risen by `tilt`, both in radians. */
export interface Viewpoint {
  turn: number;
  tilt: number;
}

/** This is how a flat walk is seen. */
export const FROM_THE_SIDE: Viewpoint = { turn: 0, tilt: 0 };

/** At this distance a molecular viewer joins two atoms, and not those across a square. */
const ANGSTROMS_A_BOND = 1.5;
const XYZ_FORMAT_VERSION = 1;

/** A longer walk would take the server too long to follow a drag. */
const LONGEST_GROWN_WALK = 256;
const LONGEST_PIVOTED_WALK = 4096;

/**
 * Returns the length of the walk to show, which is the scene's unless that is too long. A kept
 * length is best, since the server checks its walks against the jobs there.
 */
export function walkLengthOf({ model, length, lengths }: Scene): number {
  const isPivoted = optionsOf(model.spec.name).get("method") === "pivot";
  const longest = isPivoted ? LONGEST_PIVOTED_WALK : LONGEST_GROWN_WALK;
  if (length <= longest) return length;
  return lengths.filter((kept) => kept > longest / 2 && kept <= longest).at(-1) ?? longest;
}

/**
 * A flat walk stands upright at y = 0. The third axis of four runs at a slant, which leaves the
 * plane of the first two only if that axis leaves the interface.
 */
export function pointsOf({ positions, dimension, interfaceDimension }: DrawnWalk): Point[] {
  return Array.from({ length: positions.length / dimension }, (_, i) => {
    const vertex = positions.slice(i * dimension, (i + 1) * dimension);
    const height = vertex.pop() ?? 0;
    const [x = 0, y = 0, third = 0] = vertex;
    const slant = Math.SQRT1_2 * third;
    return interfaceDimension === 3
      ? [x + slant, y - slant, height]
      : [x - slant, y, height + slant];
  });
}

export function seenFrom(
  { turn, tilt }: Viewpoint,
  [x, y, height]: Point,
): [right: number, up: number, nearness: number] {
  const away = x * Math.sin(turn) + y * Math.cos(turn);
  return [
    x * Math.cos(turn) - y * Math.sin(turn),
    height * Math.cos(tilt) + away * Math.sin(tilt),
    height * Math.sin(tilt) - away * Math.cos(tilt),
  ];
}

/** Writes the atoms that `permea walks` does: nitrogen for the letter P, and otherwise carbon. */
export function xyzOf(walk: DrawnWalk): string {
  const atoms = pointsOf(walk).map(([x, y, z], i) => {
    const place = walk.dimension === 2 ? [x, z, y] : [x, y, z]; // A flat walk faces the viewer.
    const element = walk.letters[i] === "P" ? "N" : "C";
    return [element, ...place.map((one) => (ANGSTROMS_A_BOND * one).toFixed(6))].join(" ");
  });
  const facts = {
    Properties: "species:S:1:pos:R:3",
    walk: 1,
    length: walk.length,
    ...Object.fromEntries(walk.weights.map(({ name, values }) => [name, values[0]])),
    ...walk.quantities,
    seed: walk.seed,
    reliable: walk.reliable ? "T" : "F",
    bond_length: ANGSTROMS_A_BOND,
    format_version: XYZ_FORMAT_VERSION,
  };
  const comment = Object.entries(facts).map((fact) => fact.join("="));
  return `${[atoms.length, comment.join(" "), ...atoms].join("\n")}\n`;
}
