// Reads the answers to a query point by point, and writes them as CSV.
import { call } from "../service/api";
import { INFINITE_LENGTH, type QueryResponse, type Weights } from "../service/messages";
import { lengthWord } from "./view";

/** A reading is the value of one quantity at one point. */
export interface Reading {
  length: number;
  weights: Weights;
  quantity: string;
  value: number;
  error: number;
  /** This says why the value is not reliable, and is empty if it is. */
  reason: string;
  /** At a finite length this is empty, unless the query asks for it. */
  phase: string;
}

/** Returns readings by length, then column, then point. Asking for one quantity is much quicker. */
export async function read(query: object, signal: AbortSignal, quantity = ""): Promise<Reading[]> {
  const method = `Query?column=${encodeURIComponent(quantity)}`;
  return (await call<QueryResponse>(method, query, signal)).flatMap((response) =>
    response.columns.flatMap((column) =>
      column.values.map((value, i) => {
        const weights: Weights = {};
        for (const { name, values } of response.weights) weights[name] = values[i] ?? NaN;
        return {
          length: response.length,
          weights,
          quantity: column.name,
          value,
          error: column.errors[i] ?? NaN,
          reason: response.reasons[i] ?? "",
          phase: response.phases[i] ?? "",
        };
      }),
    ),
  );
}

/** An exact limit is flagged only on a phase boundary, and a figure need not mark that. */
export function isUnreliable(reading: Reading): boolean {
  return reading.reason !== "" && reading.length !== INFINITE_LENGTH;
}

/**
 * Returns the range for a figure to show. Unreliable values may be wild, so they widen the range of
 * the others by no more than its own size on each side.
 */
export function rangeOf(readings: Reading[]): [low: number, high: number] {
  const extent = (some: Reading[]): [number, number] => [
    some.reduce((low, { value }) => Math.min(low, value), Infinity),
    some.reduce((high, { value }) => Math.max(high, value), -Infinity),
  ];
  const [low, high] = extent(readings);
  const [sureLow, sureHigh] = extent(readings.filter(({ reason }) => reason === ""));
  const size = sureHigh - sureLow;
  return size >= 0 ? [Math.max(low, sureLow - size), Math.min(high, sureHigh + size)] : [low, high];
}

function csvCell(cell: string | number | boolean | undefined): string {
  if (typeof cell !== "string") return String(cell ?? "");
  const inert = cell.replace(/^[=+\-@\t\r]/, "'$&"); // A spreadsheet must not run it.
  return /[",\r\n]/.test(inert) ? `"${inert.replaceAll('"', '""')}"` : inert;
}

/** Writes the same fields as `permea query --format csv`. */
export function csvOf(responses: QueryResponse[]): string {
  const weights = responses[0]?.weights.map(({ name }) => name) ?? [];
  const names = responses.flatMap(({ unknownColumns = [], columns }) => [
    ...unknownColumns,
    ...columns.map(({ name }) => name),
  ]);
  const quantities = [...new Set(names)];
  const hasPhases = responses.some(({ phases }) => phases.length > 0);
  const header = [
    ...["length", ...weights, "reliable"],
    ...quantities.flatMap((name) => [name, `${name}_error`]),
    ...(hasPhases ? ["phase", "reason"] : ["reason"]),
  ];
  const rows = responses.flatMap((response) => {
    const columns = quantities.map((name) => response.columns.find((c) => c.name === name));
    return response.reliable.map((reliable, i) => [
      lengthWord(response.length),
      ...response.weights.map(({ values }) => values[i]),
      reliable,
      ...columns.flatMap((column) => [column?.values[i], column?.errors[i]]),
      ...(hasPhases ? [response.phases[i]] : []),
      response.reasons[i],
    ]);
  });
  return [header, ...rows].map((row) => `${row.map(csvCell).join(",")}\n`).join("");
}
