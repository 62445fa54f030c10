// Writes numbers, fields and errors as people read them.
import { type Field, INFINITE_LENGTH } from "../service/messages";

export function fieldText({ label, meaning }: Field): string {
  return meaning ? `${label}: ${meaning}` : label;
}

/** Cuts a long sequence short in a model's name. The server does that only in titles. */
export function shortened(text: string): string {
  return text.replace(/(\w{32})\w{33,}/g, "$1…");
}

export function tickText(value: number): string {
  const size = Math.abs(value);
  const rounded = Number(value.toPrecision(10));
  return size === 0 || (size >= 1e-3 && size < 1e5) ? String(rounded) : rounded.toExponential();
}

export function lengthText(length: number): string {
  return length === INFINITE_LENGTH ? "∞" : String(length);
}

function leadingPlace(number: number): number {
  return Number(number.toExponential(12).split("e")[1]);
}

/**
 * Writes a text such as "126.005 ± 0.002". The error has one digit, or two if the first is 1. The
 * value has at most ten.
 */
export function measurementText(value: number, error: number): string {
  if (error === 0) {
    const rounded = Number(value.toPrecision(10));
    return rounded !== 0 && Math.abs(rounded) < 1e-4 ? rounded.toExponential() : String(rounded);
  }
  const leading = leadingPlace(Math.max(Math.abs(value), error));
  const twoDigits = error.toExponential(1);
  const errorPlace = leadingPlace(Number(twoDigits)) - (twoDigits.startsWith("1") ? 1 : 0);
  const place = Math.max(errorPlace, leading - 9);
  const exponent = leading < -4 || place > 0 ? leading : 0;
  const digits = (number: number): string =>
    (number / Number(`1e${exponent}`)).toFixed(exponent - place).replace(/^-([0.]+)$/, "$1");
  const text = `${digits(value)} ± ${digits(error)}`;
  return exponent === 0 ? text : `(${text})e${exponent}`;
}

export function durationText(seconds: number): string {
  if (seconds < 100) return `${Math.ceil(seconds)} s`;
  return seconds < 6000 ? `${Math.round(seconds / 60)} min` : `${(seconds / 3600).toFixed(1)} h`;
}

/** Gives a message the capital and the full stop that the server's messages lack. */
export function sentenceOf(error: unknown): string {
  const text = error instanceof Error ? error.message : String(error);
  return text
    .replace(/^[a-z](?=[a-z]* )/, (first) => first.toUpperCase())
    .replace(/(?<![.?])$/, ".");
}
