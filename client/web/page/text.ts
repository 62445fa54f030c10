// Numbers and quantities as people read them.
import { INFINITE_LENGTH } from "./messages";

const QUANTITIES = new Map<string, [symbol: string, meaning: string]>([
  ["log_z", ["ln Z", "partition function"]],
  ["free_energy", ["ln Z / n", "free energy"]],
  ["density_v", ["⟨v⟩/n", "below the interface"]],
  ["density_m", ["⟨m⟩/n", "in the interface"]],
  ["density_h", ["⟨h⟩/n", "height of the end"]],
  ["variance_v", ["var(v)/n", ""]],
  ["variance_m", ["var(m)/n", ""]],
  ["variance_h", ["var(h)/n", ""]],
  ["covariance_vm", ["cov(v, m)/n", ""]],
  ["covariance_vh", ["cov(v, h)/n", ""]],
  ["covariance_mh", ["cov(m, h)/n", ""]],
  ["largest_eigenvalue", ["λmax", "largest fluctuation"]],
  ["gamma", ["Γ", "var(m) / w⟨m⟩"]],
  ["singularity", ["z*", "dominant singularity"]],
]);

export function quantitySymbol(name: string): string {
  return QUANTITIES.get(name)?.[0] ?? name;
}

export function quantityText(name: string): string {
  const meaning = QUANTITIES.get(name)?.[1];
  return meaning ? `${quantitySymbol(name)}: ${meaning}` : quantitySymbol(name);
}

export function lengthText(length: number): string {
  return length === INFINITE_LENGTH ? "∞" : String(length);
}

function leadingPlace(number: number): number {
  return Number(number.toExponential(12).split("e")[1]);
}

/** "126.005 ± 0.002". The error has one digit, or two if the first is 1. Ten digits at most. */
export function measurementText(value: number, error: number): string {
  if (error === 0) {
    const rounded = Number(value.toPrecision(10));
    return rounded !== 0 && Math.abs(rounded) < 1e-4 ? rounded.toExponential() : String(rounded);
  }
  const leading = leadingPlace(Math.max(Math.abs(value), error));
  const errorPlace = leadingPlace(error) - (error.toExponential(1).startsWith("1") ? 1 : 0);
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

/** The server's messages begin in lower case and have no full stop. */
export function sentenceOf(error: unknown): string {
  const text = error instanceof Error ? error.message : String(error);
  return text
    .replace(/^[a-z](?=[a-z]* )/, (first) => first.toUpperCase())
    .replace(/(?<![.?])$/, ".");
}
