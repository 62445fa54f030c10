// Writes a model's identity as text, for the address, for the form and for comparisons.
import type { ModelSpec } from "./messages";
import type { Vocabulary } from "./vocabulary";

/** Returns the names and values of the command line's flags for a model, less the defaults. */
export function modelFields(vocabulary: Vocabulary, spec: ModelSpec): [string, string][] {
  const defaultDimension = vocabulary.defaultDimension(spec.name);
  const dimension = spec.dimension ?? defaultDimension;
  const { interfaceDimension } = spec;
  const fixed = Object.entries(spec.fixed).map(([weight, value]) => `${weight}=${value}`);
  const fields: [string, string][] = [["model", spec.name]];
  if (fixed.length > 0) fields.push(["fix", fixed.sort().join(",")]);
  if (dimension !== defaultDimension) fields.push(["dimension", String(dimension)]);
  if (interfaceDimension !== undefined && interfaceDimension + 1 !== dimension) {
    fields.push(["interface-dimension", String(interfaceDimension)]);
  }
  return fields;
}

/** Two specs have the same key if they name the same model. */
export function modelKey(vocabulary: Vocabulary, spec: ModelSpec): string {
  return modelFields(vocabulary, spec).flat().join(" ");
}
