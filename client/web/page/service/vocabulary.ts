// Looks names up in the server's description, which is all that the page knows of the physics.
import type { Description, Field, Lattice, Option, Preset, Weight } from "./messages";
import { optionsOf, presetOf } from "./model_name";

export class Vocabulary {
  /** These are the weights that can be an axis of a figure, in the order of a grid's axes. */
  readonly weights: Weight[];
  /** These are the force and the temperature, which follow the weights in a grid. An old server has none. */
  readonly thermalVariables: Weight[];
  /** These are the presets that take jobs. The first is a good choice for a first job. */
  readonly sampledPresets: Preset[];
  readonly solvedPresets: Preset[];
  readonly options: Option[];

  constructor(private readonly description: Description) {
    this.weights = description.weights.filter(({ quantity }) => quantity !== "");
    this.thermalVariables = description.thermalVariables ?? [];
    this.sampledPresets = description.presets.filter(({ solved }) => !solved);
    this.solvedPresets = description.presets.filter(({ solved }) => solved);
    this.options = description.options ?? [];
  }

  /** A server from before the temperature refuses a query that asks for the phases. */
  get namesPhases(): boolean {
    return this.thermalVariables.length > 0;
  }

  equals(other: Vocabulary): boolean {
    return JSON.stringify(this.description) === JSON.stringify(other.description);
  }

  /** Here and below, a model's name may have options. */
  preset(model: string): Preset | undefined {
    return this.description.presets.find(({ name }) => name === presetOf(model));
  }

  isPolymer(model: string): boolean {
    return Boolean(this.preset(model)?.standsFor);
  }

  /** Returns `weights` as they are in a model. In a polymer they may be 0, unless h can be negative. */
  weightsIn(model: string): Weight[] {
    if (!this.isPolymer(model)) return this.weights;
    const options = optionsOf(model);
    const signed = options.get("height") === "signed" && !options.has("wall");
    return this.weights.map((one) => ({ ...one, mayBeZero: !(signed && one.followsHeightRule) }));
  }

  /** Returns all that can be an axis in a model, in the order of a grid's axes. */
  variablesIn(model: string): Weight[] {
    return [...this.weightsIn(model), ...this.thermalVariables];
  }

  /** Returns the letter of a weight, the temperature or the force. */
  symbol(name: string): string {
    return this.thermalVariables.find((one) => one.name === name)?.symbol || name;
  }

  /** Returns those of the named weights that can be an axis, in the order of a grid's axes. */
  weightsAmong(names: string[], model = ""): Weight[] {
    return this.weightsIn(model).filter(({ name }) => names.includes(name));
  }

  /** Returns the lattices that a preset can be on, with its default first. */
  latticesOf(preset: string): Lattice[] {
    const names = this.preset(preset)?.lattices ?? [];
    return names.flatMap((name) => this.description.lattices.filter((one) => one.name === name));
  }

  /** A preset that is unknown, or that names no lattice, is taken to be on the first of all. */
  defaultDimension(model: string): number | undefined {
    const lattices = this.latticesOf(model);
    const named = lattices.find(({ name }) => name === optionsOf(model).get("lattice"));
    return (named ?? lattices[0] ?? this.description.lattices[0])?.dimension;
  }

  /** A field that the server does not describe is labelled with its name. */
  field(name: string): Field {
    const described = this.description.fields.find((field) => field.name === name);
    return described ?? { name, label: name, meaning: "", logarithmic: false };
  }
}
