// Finds where on a grid of readings the name of each phase should stand.
import { type Reading, isUnreliable } from "./answers";

export interface PhaseLabel {
  phase: string;
  /** These are positions along the two axes, from 0 to 1. */
  up: number;
  across: number;
}

/** A phase gets no label unless it has a disc of this radius, as a fraction of the grid's side. */
const LEAST_RADIUS = 0.04;

/** Returns each cell's distance in cells from another phase, or from outside the grid. */
function depthsOf(phases: string[], side: number): number[] {
  const depths = phases.map(() => Infinity);
  // Each of the two sweeps, forward and back, looks at the four neighbours that it has passed.
  const passed = [
    [0, -1],
    [-1, -1],
    [-1, 0],
    [-1, 1],
  ] as const;
  for (const direction of [1, -1]) {
    for (let step = 0; step < phases.length; ++step) {
      const cell = direction > 0 ? step : phases.length - 1 - step;
      for (const [rows, columns] of passed) {
        const column = (cell % side) + direction * columns;
        const other = cell + direction * (rows * side + columns);
        const isAlike = column >= 0 && column < side && phases[other] === phases[cell];
        const depth = (isAlike ? (depths[other] ?? 0) : 0) + (rows && columns ? Math.SQRT2 : 1);
        depths[cell] = Math.min(depths[cell] ?? 0, depth);
      }
    }
  }
  return depths;
}

/**
 * Puts each phase's label deep inside its reliable part. The readings run row by row from the
 * bottom, with `side` in each.
 */
export function phaseLabels(readings: Reading[], side: number): PhaseLabel[] {
  const phases = readings.map((reading) => (isUnreliable(reading) ? "" : reading.phase));
  const depths = depthsOf(phases, side);
  return [...new Set(phases)].flatMap((phase) => {
    const cells = [...phases.keys()].filter((cell) => phases[cell] === phase);
    const greatest = cells.reduce((most, cell) => Math.max(most, depths[cell] ?? 0), 0);
    if (phase === "" || greatest < LEAST_RADIUS * side) return [];
    // A long region is about equally deep all along, and its middle looks best.
    const deepest = cells.filter((cell) => (depths[cell] ?? 0) > greatest - 0.5);
    const cell = deepest[deepest.length >> 1] ?? 0;
    return [
      { phase, up: Math.floor(cell / side) / (side - 1), across: (cell % side) / (side - 1) },
    ];
  });
}
