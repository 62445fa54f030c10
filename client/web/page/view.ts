// What the user has chosen to see, and its form in the address. A view may ask for what the store
// lacks; scene.ts fits it to the store.
import { type Axis, faultOf, isWeight, usualAxis } from "./axis";
import { countFrom, fixedFrom, numberFrom } from "./input";
import { INFINITE_LENGTH, type ModelSpec, type Weights } from "./messages";

export const WEIGHTS = ["b", "w", "y"] as const;
export const HEIGHT_RULES = ["clamped", "absolute", "signed", "above"];
export const MOST_CUT_LENGTHS = 6;

export interface View {
  /** Default: the model of the newest job. */
  model?: ModelSpec;
  /** Default: the longest. */
  length?: number;
  quantity: string;
  height: string;
  /** Which of three free weights has the slider. */
  slider: string;
  /** The chosen point, whose coordinate along `slider` is the slider's value. */
  point: Weights;
  axes: Record<string, Axis>;
  /** Default, if empty: the length and three halvings. */
  cutLengths: number[];
  logColours: boolean;
  boundaries: boolean;
}

/** Replaces some parts of the view. */
export type Change = (parts: Partial<View>) => void;

export const USUAL_QUANTITY = "largest_eigenvalue";

/** The quantity that peaks at transitions spans decades. */
export function showing(quantity: string): Pick<View, "quantity" | "logColours"> {
  return { quantity, logColours: quantity === USUAL_QUANTITY };
}

export function usualAxes(): Record<string, Axis> {
  return Object.fromEntries(WEIGHTS.map((weight) => [weight, usualAxis(weight)]));
}

export function lengthFrom(text: string | null): number | undefined {
  return text?.trim() === "inf" ? INFINITE_LENGTH : countFrom(text);
}

export function lengthWord(length: number): string {
  return length === INFINITE_LENGTH ? "inf" : String(length);
}

function fixedOrNone(text: string): Weights {
  try {
    return fixedFrom(text);
  } catch {
    return {}; // unusedFields() tells
  }
}

/** A model's identity as the names and values of the command line's flags, less the defaults. */
export function modelFields(spec: ModelSpec): [string, string][] {
  const dimension = spec.dimension ?? 2;
  const interfaceDimension = spec.interfaceDimension ?? dimension - 1;
  const fixed = Object.entries(spec.fixed).map(([weight, value]) => `${weight}=${value}`);
  const fields: [string, string][] = [["model", spec.name]];
  if (fixed.length > 0) fields.push(["fix", fixed.sort().join(",")]);
  if (dimension !== 2) fields.push(["dimension", String(dimension)]);
  if (interfaceDimension !== dimension - 1) {
    fields.push(["interface-dimension", String(interfaceDimension)]);
  }
  return fields;
}

/** Equal for the specs of one model. */
export function modelKey(spec: ModelSpec): string {
  return modelFields(spec).flat().join(" ");
}

function axisFrom(weight: string, text: string | null): Axis {
  const [low, high, scale] = text?.split(":") ?? [];
  const axis = { low: numberFrom(low), high: numberFrom(high), logarithmic: scale === "log" };
  return faultOf(weight, axis) === undefined ? axis : usualAxis(weight);
}

/** Whatever is missing or makes no sense takes its default. */
export function viewFrom(fragment: string): View {
  const fields = new URLSearchParams(fragment.replace(/^#/, ""));
  const oneOf = (name: string, words: readonly string[], usual: string): string =>
    words.find((word) => word === fields.get(name)) ?? usual;
  const coordinate = (weight: string, usual: number): number => {
    const value = numberFrom(fields.get(weight));
    return isWeight(weight, value) ? value : usual;
  };
  const name = fields.get("model");
  const { quantity, logColours } = showing(fields.get("quantity") ?? USUAL_QUANTITY);
  return {
    model: name
      ? {
          name,
          dimension: countFrom(fields.get("dimension")),
          interfaceDimension: countFrom(fields.get("interface-dimension")),
          fixed: fixedOrNone(fields.get("fix") ?? ""),
        }
      : undefined,
    length: lengthFrom(fields.get("length")),
    quantity,
    height: oneOf("height", HEIGHT_RULES, "clamped"),
    slider: oneOf("slider", WEIGHTS, "y"),
    point: { b: coordinate("b", 1), w: coordinate("w", 2), y: coordinate("y", 2) },
    axes: Object.fromEntries(
      WEIGHTS.map((weight) => [weight, axisFrom(weight, fields.get(`${weight}-axis`))]),
    ),
    cutLengths: (fields.get("cuts") ?? "")
      .split(",")
      .flatMap((text) => lengthFrom(text) ?? [])
      .slice(0, MOST_CUT_LENGTHS),
    logColours: fields.has("colours") ? fields.get("colours") === "log" : logColours,
    boundaries: fields.get("boundaries") === "on",
  };
}

function fieldsOf(view: View): [string, string][] {
  return [
    ...(view.model ? modelFields(view.model) : []),
    ["length", view.length === undefined ? "" : lengthWord(view.length)],
    ["quantity", view.quantity],
    ["height", view.height],
    ["slider", view.slider],
    ...Object.entries(view.point).map(([weight, value]): [string, string] => [weight, `${value}`]),
    ...Object.entries(view.axes).map(([weight, { low, high, logarithmic }]): [string, string] => [
      `${weight}-axis`,
      `${low}:${high}${logarithmic ? ":log" : ""}`,
    ]),
    ["cuts", view.cutLengths.map(lengthWord).join(",")],
    ["colours", view.logColours ? "log" : "linear"],
    ["boundaries", view.boundaries ? "on" : "off"],
  ];
}

/** The fields of an address that its view does not follow, such as "w=-1". */
export function unusedFields(fragment: string): string[] {
  const view = viewFrom(fragment);
  const used = new Map(fieldsOf(view))
    .set("dimension", String(view.model?.dimension))
    .set("interface-dimension", String(view.model?.interfaceDimension));
  // Without the order of a list, spaces, and the spelling of numbers.
  const plain = (text: string): string =>
    text
      .split(",")
      .map((item) =>
        item
          .split(/[:=]/)
          .map((word) => (Number.isNaN(numberFrom(word)) ? word.trim() : Number(word))),
      )
      .sort()
      .join();
  return [...new URLSearchParams(fragment.replace(/^#/, ""))]
    .filter(([name, value]) => plain(used.get(name) ?? "") !== plain(value))
    .map((field) => field.join("="));
}

/** Holds only what differs from the defaults. */
export function fragmentOf(view: View): string {
  const usual = new Map(
    fieldsOf({ ...viewFrom(""), logColours: showing(view.quantity).logColours }),
  );
  const fields = fieldsOf(view).filter(([name, value]) => usual.get(name) !== value);
  return `#${new URLSearchParams(fields).toString().replace(/%(3A|2C|3D)/g, decodeURIComponent)}`;
}
