// A range of one weight, and the positions along it, from 0 at its low end to 1 at its high end.
import type { Weight, WeightRange } from "../service/messages";
import { tickText } from "./text";

export interface Axis {
  low: number;
  high: number;
  logarithmic: boolean;
}

/** Zooming out stops here, unless the axis can start at 0 or starts lower already. */
const LOWEST_ZOOM = 0.01;

export function linearAxis({ low, high }: WeightRange): Axis {
  return { low, high, logarithmic: false };
}

export function canTake({ limits, mayBeZero }: Weight, value: number): boolean {
  return (value >= limits.low && value <= limits.high) || (value === 0 && mayBeZero);
}

/** Tells the user which values a weight can take, and how to write them. */
export function limitsText({ name, quantity, limits, mayBeZero }: Weight): string {
  const range = `from ${tickText(limits.low)} to ${tickText(limits.high)}`.replaceAll("e+", "e");
  return `The ${quantity ? "weight " : ""}${name} is ${mayBeZero ? "0 or " : ""}a number ${range}, written like 0.5.`;
}

/** Says what is wrong with an axis, if anything. */
export function faultOf(weight: Weight, { low, high, logarithmic }: Axis): string | undefined {
  if (!canTake(weight, low) || !canTake(weight, high)) return limitsText(weight);
  if (high <= low || high - low < 1e-6 * Math.abs(high))
    return "The high end must lie above the low end.";
  return logarithmic && low <= 0 ? "A logarithmic axis must start above 0." : undefined;
}

export function valueAt({ low, high, logarithmic }: Axis, position: number): number {
  return logarithmic ? low * (high / low) ** position : low + (high - low) * position;
}

export function positionOf({ low, high, logarithmic }: Axis, value: number): number {
  return logarithmic ? Math.log(value / low) / Math.log(high / low) : (value - low) / (high - low);
}

/**
 * Returns the value at a position, rounded so that it moves by at most half of `slack`. The page
 * thus asks for exactly the weights that it prints, and they can be typed into a query.
 */
export function roundedValueAt(
  weight: Weight,
  axis: Axis,
  position: number,
  slack: number,
): number {
  if (position <= 0) return axis.low;
  if (position >= 1) return axis.high;
  const value = valueAt(axis, position);
  const room = value - valueAt(axis, position - slack);
  const decimals = Math.max(0, Math.ceil(-Math.log10(room) - 1e-6));
  const rounded = Number(value.toFixed(decimals));
  return Math.min(Math.max(rounded, axis.low, weight.limits.low), axis.high);
}

export function gridOf(weight: Weight, axis: Axis, count: number): number[] {
  const step = 1 / (count - 1);
  return Array.from({ length: count }, (_, i) =>
    roundedValueAt(weight, axis, i / (count - 1), step / 10),
  );
}

/** Returns the part between two positions, which may lie outside, within the weight's limits. */
export function zoomed(weight: Weight, axis: Axis, from: number, to: number): Axis {
  const part = { ...axis, low: valueAt(axis, from), high: valueAt(axis, to) };
  const rounded = (position: number): number => {
    const value = valueAt(part, position);
    const room = valueAt(part, position + 0.01) - value;
    return Number(value.toFixed(Math.min(20, Math.max(0, Math.ceil(-Math.log10(room))))));
  };
  const floor =
    canTake(weight, 0) && !axis.logarithmic
      ? Math.min(0, weight.limits.low)
      : Math.max(weight.limits.low, Math.min(axis.low, LOWEST_ZOOM));
  const result = {
    ...axis,
    low: Math.max(rounded(0), floor),
    high: Math.min(rounded(1), weight.limits.high),
  };
  return faultOf(weight, result) === undefined ? result : axis;
}
