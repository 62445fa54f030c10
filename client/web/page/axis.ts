// A range of one weight, and the positions along it, from 0 at its low end to 1 at its high end.

export interface Axis {
  low: number;
  high: number;
  logarithmic: boolean;
}

const SMALLEST_WEIGHT = 1e-6;
const LARGEST_WEIGHT = 1e6;

/** The same as for `permea diagram`. */
export function usualAxis(weight: string): Axis {
  return weight === "b"
    ? { low: 0, high: 3, logarithmic: false }
    : { low: 0.25, high: 5, logarithmic: false };
}

export const WEIGHT_RULE = "A weight is a number from 1e-6 to 1e6, such as 0.5; b may also be 0.";

export function isWeight(weight: string, value: number): boolean {
  return (value >= SMALLEST_WEIGHT && value <= LARGEST_WEIGHT) || (value === 0 && weight === "b");
}

/** What is wrong with an axis, if anything. */
export function faultOf(weight: string, { low, high, logarithmic }: Axis): string | undefined {
  if (!isWeight(weight, low) || !isWeight(weight, high)) return WEIGHT_RULE;
  if (high - low < 1e-6 * high || high === 0) return "The high end must lie above the low end.";
  return logarithmic && low === 0 ? "A logarithmic axis cannot start at 0." : undefined;
}

export function valueAt({ low, high, logarithmic }: Axis, position: number): number {
  return logarithmic ? low * (high / low) ** position : low + (high - low) * position;
}

export function positionOf({ low, high, logarithmic }: Axis, value: number): number {
  return logarithmic ? Math.log(value / low) / Math.log(high / low) : (value - low) / (high - low);
}

/**
 * The value at a position, rounded to decimals that move it by at most half of `slack`. The page
 * thus asks for exactly the weights that it prints, and they can be typed into a query.
 */
export function tidyValueAt(axis: Axis, position: number, slack: number): number {
  if (position <= 0) return axis.low;
  if (position >= 1) return axis.high;
  const value = valueAt(axis, position);
  const room = value - valueAt(axis, position - slack);
  const decimals = Math.max(0, Math.ceil(-Math.log10(room) - 1e-6));
  const tidy = Number(value.toFixed(decimals));
  return Math.min(Math.max(tidy, axis.low, SMALLEST_WEIGHT), axis.high);
}

export function gridOf(axis: Axis, count: number): number[] {
  const step = 1 / (count - 1);
  return Array.from({ length: count }, (_, i) => tidyValueAt(axis, i / (count - 1), step / 10));
}

/** The part between two positions, which may lie outside. It stops where weights do. */
export function zoomed(weight: string, axis: Axis, from: number, to: number): Axis {
  const part = { ...axis, low: valueAt(axis, from), high: valueAt(axis, to) };
  const tidy = (position: number): number => {
    const value = valueAt(part, position);
    const room = valueAt(part, position + 0.01) - value;
    return Number(value.toFixed(Math.min(20, Math.max(0, Math.ceil(-Math.log10(room))))));
  };
  const floor = weight === "b" && !axis.logarithmic ? 0 : Math.min(axis.low, 0.01);
  const result = {
    ...axis,
    low: Math.max(tidy(0), floor),
    high: Math.min(tidy(1), LARGEST_WEIGHT),
  };
  return faultOf(weight, result) === undefined ? result : axis;
}
