// A drawn walk, the way it is seen, and its files.
import type { DrawWalksResponse, Walk } from "../service/messages";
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
    ...walk.scene.constants(),
    ...walk.quantities,
    seed: walk.seed,
    reliable: walk.reliable ? "T" : "F",
    bond_length: ANGSTROMS_A_BOND,
  };
  const comment = Object.entries(facts).map((fact) => fact.join("="));
  return `${[atoms.length, comment.join(" "), ...atoms].join("\n")}\n`;
}
