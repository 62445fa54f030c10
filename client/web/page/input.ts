// Typed text, read by the rules of the command line (client/cli/input/values.cc). A browser's own
// number fields drop what they do not expect, so that "0,5" becomes 5 and "2h" becomes 2.
import { WEIGHT_RULE, isWeight } from "./axis";
import type { Weights } from "./messages";

const DECIMAL = String.raw`(?:\d+\.?\d*|\.\d+)`;
const NUMBER = RegExp(String.raw`^\s*[+-]?${DECIMAL}(?:e[+-]?\d+)?\s*$`, "i");
const UNIT_SECONDS = { d: 86400, h: 3600, ms: 1e-3, m: 60, s: 1, us: 1e-6, ns: 1e-9 };
const DURATION_TERM = RegExp(`(${DECIMAL})(${Object.keys(UNIT_SECONDS).join("|")})`, "g");

/** NaN if it is none. */
export function numberFrom(text: string | null | undefined): number {
  return NUMBER.test(text ?? "") ? Number(text) : NaN;
}

export function countFrom(text: string | null): number | undefined {
  const count = numberFrom(text);
  return Number.isInteger(count) && count > 0 && count < 2 ** 31 ? count : undefined;
}

/** From "90s", "1h30m" or plain seconds. Throws if it is no time above zero. */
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

/** The numbers for each weight in "w=1:3,y=2", of which there may be `most`. Throws otherwise. */
function assignments(
  text: string,
  most: number,
  what: string,
  form: string,
): Map<string, number[]> {
  const found = new Map<string, number[]>();
  for (const item of text.trim() === "" ? [] : text.split(",")) {
    const [, weight, values = ""] = /^\s*([bwy])\s*=(.*)$/.exec(item) ?? [];
    const numbers = values.split(":").map(numberFrom);
    if (weight === undefined || numbers.length > most || !numbers.every(Number.isFinite)) {
      throw new Error(`give ${what} as ${form}`);
    }
    if (found.has(weight)) throw new Error(`give ${weight} only once in ${what}`);
    if (!numbers.every((value) => isWeight(weight, value))) throw new Error(WEIGHT_RULE);
    found.set(weight, numbers);
  }
  return found;
}

/** As `--fix` takes it. Throws if it would not. */
export function fixedFrom(text: string): Weights {
  const given = assignments(text, 1, "the fixed weights", "w=6, or as b=0.5,y=2");
  return Object.fromEntries([...given].map(([weight, [value = NaN]]) => [weight, value]));
}

/** As `--focus` takes it. Throws if it would not. */
export function focusFrom(text: string): Record<string, { low: number; high: number }> {
  const given = assignments(text, 2, "the focus", "w=1.5:2.5, or as b=0:1,y=2");
  return Object.fromEntries(
    [...given].map(([weight, [low = NaN, high = low]]) => [weight, { low, high }]),
  );
}
