// Reads typed text by the rules of the command line. A browser's own number fields drop what they
// do not expect, so that "0,5" becomes 5 and "2h" becomes 2.
import { canTake, limitsText } from "./axis";
import type { Weight, WeightRange, Weights } from "../service/messages";

const DECIMAL = String.raw`(?:\d+\.?\d*|\.\d+)`;
const NUMBER = RegExp(String.raw`^\s*[+-]?${DECIMAL}(?:e[+-]?\d+)?\s*$`, "i");
const UNIT_SECONDS = { d: 86400, h: 3600, ms: 1e-3, m: 60, s: 1, us: 1e-6, ns: 1e-9 };
const DURATION_TERM = RegExp(`(${DECIMAL})(${Object.keys(UNIT_SECONDS).join("|")})`, "g");

/** Returns NaN if the text is no number. */
export function numberFrom(text: string | null | undefined): number {
  return NUMBER.test(text ?? "") ? Number(text) : NaN;
}

export function countFrom(text: string | null): number | undefined {
  const count = numberFrom(text);
  return Number.isInteger(count) && count > 0 && count < 2 ** 31 ? count : undefined;
}

/** Reads "90s", "1h30m" or plain seconds. Throws if it is no time above zero. */
export function secondsFrom(text: string): number {
  let seconds = numberFrom(text);
  if (text.replace(DURATION_TERM, "").trim() === "") {
    seconds = 0;
    for (const [, count, unit] of text.matchAll(DURATION_TERM)) {
      seconds += Number(count) * UNIT_SECONDS[unit as keyof typeof UNIT_SECONDS];
    }
  }
  if (seconds > 0 && Number.isFinite(seconds)) return seconds;
  throw new Error("give a time above zero, such as 90s, 5m, 1h30m or 1.5 (seconds)");
}

/**
 * Reads the numbers for each weight in a text such as "w=1:3,y=2", and throws if it cannot. A
 * weight may have up to `most` numbers. `example` shows in a complaint how to give one weight.
 * `allows` judges a number.
 */
function assignments(
  weights: Weight[],
  text: string,
  most: number,
  what: string,
  example: (weight: Weight) => string,
  allows = canTake,
): Map<string, number[]> {
  const found = new Map<string, number[]>();
  for (const item of text.trim() === "" ? [] : text.split(",")) {
    const [, name, values = ""] = /^\s*(\w+)\s*=(.*)$/.exec(item) ?? [];
    const weight = weights.find((one) => name && [one.name, one.symbol].includes(name));
    const numbers = values.split(":").map(numberFrom);
    if (weight === undefined || numbers.length > most || !numbers.every(Number.isFinite)) {
      throw new Error(`give ${what} as ${weights.map(example).join(",")}, or as a part of that`);
    }
    if (found.has(weight.name)) throw new Error(`give ${weight.name} only once in ${what}`);
    if (!numbers.every((value) => allows(weight, value))) throw new Error(limitsText(weight));
    found.set(weight.name, numbers);
  }
  return found;
}

export function fixedExample({ name, example }: Weight): string {
  return `${name}=${example}`;
}

export function focusExample({ name, symbol, linearAxis }: Weight): string {
  return `${symbol || name}=${linearAxis.low}:${linearAxis.high}`;
}

function firstNumbers(given: Map<string, number[]>): Weights {
  return Object.fromEntries([...given].map(([weight, [value = NaN]]) => [weight, value]));
}

/** Reads energies for some of `weights` as `--energy` does, and throws where that would refuse. */
export function energiesFrom(weights: Weight[], text: string): Weights {
  const takers = weights.filter(({ followsHeightRule }) => !followsHeightRule);
  const example = ({ name }: Weight): string => `${name}=-1`;
  return firstNumbers(assignments(takers, text, 1, "the energies", example, () => true));
}

/** Reads values for some of `weights` as `--fix` does, and throws where that would refuse. */
export function fixedFrom(weights: Weight[], text: string): Weights {
  return firstNumbers(assignments(weights, text, 1, "the fixed weights", fixedExample));
}

/** Reads ranges for some of `weights` as `--focus` does, and throws where that would refuse. */
export function focusFrom(weights: Weight[], text: string): Record<string, WeightRange> {
  const given = assignments(weights, text, 2, "the focus", focusExample);
  return Object.fromEntries(
    [...given].map(([weight, [low = NaN, high = low]]) => [weight, { low, high }]),
  );
}
