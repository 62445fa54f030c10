// What the user has chosen to see, and its form in the address. A view may ask for what the store
// lacks; scene.ts fits it to the store.
import { type Axis, canTake, faultOf } from "./axis";
import { countFrom, energiesFrom, fixedFrom, numberFrom } from "./input";
import {
  HEIGHT_RULES,
  INFINITE_LENGTH,
  type ModelSpec,
  type Weight,
  type Weights,
} from "../service/messages";
import { assignmentsText, modelFields } from "../service/model_spec";
import type { Vocabulary } from "../service/vocabulary";

export const MOST_CUT_LENGTHS = 6;

export interface View {
  /** The default is the model of the newest job. */
  model?: ModelSpec;
  /** The default is the longest. */
  length?: number;
  /** This names the field that the figures show. */
  quantity: string;
  /** The default is the model's own height rule. */
  height?: string;
  /** If this is present, even empty, the temperature and the force take the place of weights. */
  energies?: Weights;
  /** This names the variable on the slider. */
  slider?: string;
  /** The chosen point's coordinate along `slider` is the slider's value. */
  point: Weights;
  /** Like the point, these hold only what the user has chosen, since defaults follow the model. */
  axes: Record<string, Axis>;
  /** These replace the letters of some variables on the axes. */
  labels: Record<string, string>;
  /** If this is empty, the cuts show the length and three halvings of it. */
  cutLengths: number[];
  logColours: boolean;
  boundaries: boolean;
  phases: boolean;
  /** This exchanges the axes of the diagram. */
  swap: boolean;
  /** This makes a cut along the force show the extension, whatever the quantity is. */
  extension: boolean;
  walk: boolean;
}

/** These parts of a view are "on" or "off" in the address, and each has a checkbox. */
export const SWITCHES = ["boundaries", "phases", "swap", "extension", "walk"] as const;

/** Replaces some parts of the view. */
export type Change = (parts: Partial<View>) => void;

/** An address that names no quantity means this one, so links rely on it whatever a server adds. */
export const DEFAULT_QUANTITY = "largest_eigenvalue";

/** Returns the parts of a view that show a quantity, with the colours that suit it. */
export function showing(
  vocabulary: Vocabulary,
  quantity: string,
): Pick<View, "quantity" | "logColours"> {
  return { quantity, logColours: vocabulary.field(quantity).logarithmic };
}

export function lengthFrom(text: string | null): number | undefined {
  return text?.trim() === "inf" ? INFINITE_LENGTH : countFrom(text);
}

export function lengthWord(length: number): string {
  return length === INFINITE_LENGTH ? "inf" : String(length);
}

function valuesOrNone(read: () => Weights): Weights {
  try {
    return read();
  } catch {
    return {}; // The user hears of it through unusedFields().
  }
}

function axisFrom(weight: Weight, text: string | null): Axis | undefined {
  const [low, high, scale] = text?.split(":") ?? [];
  const axis = { low: numberFrom(low), high: numberFrom(high), logarithmic: scale === "log" };
  return faultOf(weight, axis) === undefined ? axis : undefined;
}

/** Collects a value for each weight that has one. */
function byWeight<Value>(
  weights: Weight[],
  valueOf: (weight: Weight) => Value | undefined,
): Record<string, Value> {
  return Object.fromEntries(
    weights.flatMap((weight) => {
      const value = valueOf(weight);
      return value === undefined ? [] : [[weight.name, value]];
    }),
  );
}

/** Reads the fragment of an address. Whatever is missing or makes no sense takes its default. */
export function viewFrom(vocabulary: Vocabulary, fragment: string): View {
  const fields = new URLSearchParams(fragment.replace(/^#/, ""));
  const name = fields.get("model");
  const weights = vocabulary.weightsIn(name ?? "");
  const variables = vocabulary.variablesIn(name ?? "");
  const energy = vocabulary.thermalVariables.length > 0 ? fields.get("energy") : null;
  const coordinate = (weight: Weight): number | undefined => {
    const value = numberFrom(fields.get(weight.name));
    return canTake(weight, value) ? value : undefined;
  };
  const { quantity, logColours } = showing(vocabulary, fields.get("quantity") ?? DEFAULT_QUANTITY);
  return {
    model: name
      ? {
          name,
          dimension: countFrom(fields.get("dimension")),
          interfaceDimension: countFrom(fields.get("interface-dimension")),
          fixed: valuesOrNone(() => fixedFrom(weights, fields.get("fix") ?? "")),
        }
      : undefined,
    length: lengthFrom(fields.get("length")),
    quantity,
    height: HEIGHT_RULES.find((rule) => rule === fields.get("height")),
    energies: energy === null ? undefined : valuesOrNone(() => energiesFrom(weights, energy)),
    slider: variables.find((weight) => weight.name === fields.get("slider"))?.name,
    point: byWeight(variables, coordinate),
    axes: byWeight(variables, (weight) => axisFrom(weight, fields.get(`${weight.name}-axis`))),
    labels: byWeight(variables, (weight) => fields.get(`${weight.name}-label`) || undefined),
    cutLengths: (fields.get("cuts") ?? "")
      .split(",")
      .flatMap((text) => lengthFrom(text) ?? [])
      .slice(0, MOST_CUT_LENGTHS),
    logColours: fields.has("colours") ? fields.get("colours") === "log" : logColours,
    boundaries: fields.get("boundaries") === "on",
    phases: fields.get("phases") !== "off",
    swap: fields.get("swap") === "on",
    extension: fields.get("extension") !== "off",
    walk: fields.get("walk") !== "off",
  };
}

/** Returns the value that the user has chosen for a weight, if the weight can take it. */
export function chosenValue(view: View, weight: Weight): number | undefined {
  const value = view.point[weight.name];
  return value !== undefined && canTake(weight, value) ? value : undefined;
}

/** Returns the axis that the user has chosen for a weight, if the weight can take it. */
export function chosenAxis(view: View, weight: Weight): Axis | undefined {
  const axis = view.axes[weight.name];
  return axis && faultOf(weight, axis) === undefined ? axis : undefined;
}

function fieldsOf(vocabulary: Vocabulary, view: View): [string, string][] {
  // What was chosen for a polymer, such as w = 0, may not suit the next model.
  const weights = vocabulary.variablesIn(view.model?.name ?? "");
  const point = byWeight(weights, (weight) => chosenValue(view, weight));
  const axes = byWeight(weights, (weight) => chosenAxis(view, weight));
  return [
    ...(view.model ? modelFields(vocabulary, view.model) : []),
    ["length", view.length === undefined ? "" : lengthWord(view.length)],
    ["quantity", view.quantity],
    ["height", view.height ?? ""],
    ["energy", view.energies ? assignmentsText(view.energies) || "none" : ""],
    ["slider", view.slider ?? ""],
    ...Object.entries(point).map(([weight, value]): [string, string] => [weight, `${value}`]),
    ...Object.entries(axes).map(([weight, { low, high, logarithmic }]): [string, string] => [
      `${weight}-axis`,
      `${low}:${high}${logarithmic ? ":log" : ""}`,
    ]),
    ...Object.entries(view.labels).flatMap(([name, label]): [string, string][] =>
      label ? [[`${name}-label`, label]] : [],
    ),
    ["cuts", view.cutLengths.map(lengthWord).join(",")],
    ["colours", view.logColours ? "log" : "linear"],
    ...SWITCHES.map((name): [string, string] => [name, view[name] ? "on" : "off"]),
  ];
}

/** Lists the fields of an address that its view does not follow, such as "w=-1". */
export function unusedFields(vocabulary: Vocabulary, fragment: string): string[] {
  const view = viewFrom(vocabulary, fragment);
  const used = new Map(fieldsOf(vocabulary, view))
    .set("dimension", String(view.model?.dimension))
    .set("interface-dimension", String(view.model?.interfaceDimension));
  // The comparison ignores the order of a list, spaces, and the spelling of numbers.
  const normalised = (text: string): string =>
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
    .filter(([name, value]) => normalised(used.get(name) ?? "") !== normalised(value))
    .map((field) => field.join("="));
}

/** Writes the fragment of an address, with only what differs from the defaults. */
export function fragmentOf(vocabulary: Vocabulary, view: View): string {
  const defaults = new Map(
    fieldsOf(vocabulary, {
      ...viewFrom(vocabulary, ""),
      logColours: vocabulary.field(view.quantity).logarithmic,
    }),
  );
  const fields = fieldsOf(vocabulary, view).filter(([name, value]) => defaults.get(name) !== value);
  return `#${new URLSearchParams(fields).toString().replace(/%(3A|2C|3D)/g, decodeURIComponent)}`;
}
