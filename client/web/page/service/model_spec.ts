// Writes a model's identity as text, for the address, for the form and for comparisons.
import type { ModelSpec, Weights } from "./messages";
import { optionsOf, presetOf } from "./model_name";
import type { Vocabulary } from "./vocabulary";

/** Writes a text such as "u=0.5,w=2". */
export function assignmentsText(values: Weights): string {
  return Object.entries(values)
    .map(([name, value]) => `${name}=${value}`)
    .sort()
    .join(",");
}

/** Returns the names and values of a model's fields, less the defaults. Its name has the options. */
export function modelFields(vocabulary: Vocabulary, spec: ModelSpec): [string, string][] {
  const defaultDimension = vocabulary.defaultDimension(spec.name);
  const dimension = spec.dimension ?? defaultDimension;
  const { interfaceDimension } = spec;
  const fixed = assignmentsText(spec.fixed);
  const fields: [string, string][] = [["model", spec.name]];
  if (fixed !== "") fields.push(["fix", fixed]);
  if (dimension !== defaultDimension) fields.push(["dimension", String(dimension)]);
  if (interfaceDimension !== undefined && interfaceDimension + 1 !== dimension) {
    fields.push(["interface-dimension", String(interfaceDimension)]);
  }
  return fields;
}

/** Returns the words that name a model on the command line. */
export function modelFlags(vocabulary: Vocabulary, spec: ModelSpec): string[] {
  const [, ...others] = modelFields(vocabulary, spec);
  return [["model", presetOf(spec.name)] as const, ...optionsOf(spec.name), ...others].flatMap(
    ([name, value]) => (value === true ? [`--${name}`] : [`--${name}`, value]),
  );
}

/** Two specs have the same key if they name the same model. */
export function modelKey(vocabulary: Vocabulary, spec: ModelSpec): string {
  return modelFields(vocabulary, spec).flat().join(" ");
}
