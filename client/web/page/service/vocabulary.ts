// Looks names up in the server's description, which is all that the page knows of the physics.
import type { Description, Field, Lattice, Preset, Weight } from "./messages";

export class Vocabulary {
  /** These are the weights that can be an axis of a figure, in the order of a grid's axes. */
  readonly weights: Weight[];
  /** These are the presets that take jobs. The first is a good choice for a first job. */
  readonly sampledPresets: Preset[];
  readonly solvedPresets: Preset[];

  constructor(private readonly description: Description) {
    this.weights = description.weights.filter(({ quantity }) => quantity !== "");
    this.sampledPresets = description.presets.filter(({ solved }) => !solved);
    this.solvedPresets = description.presets.filter(({ solved }) => solved);
  }

  equals(other: Vocabulary): boolean {
    return JSON.stringify(this.description) === JSON.stringify(other.description);
  }

  preset(name: string): Preset | undefined {
    return this.description.presets.find((preset) => preset.name === name);
  }

  /** Returns those of the named weights that can be an axis, in the order of a grid's axes. */
  weightsAmong(names: string[]): Weight[] {
    return this.weights.filter(({ name }) => names.includes(name));
  }

  /** Returns the lattices that a preset can be on, with its default first. */
  latticesOf(preset: string): Lattice[] {
    const names = this.preset(preset)?.lattices ?? [];
    return names.flatMap((name) => this.description.lattices.filter((one) => one.name === name));
  }

  /** A preset that is unknown, or that names no lattice, is taken to be on the first of all. */
  defaultDimension(preset: string): number | undefined {
    return (this.latticesOf(preset)[0] ?? this.description.lattices[0])?.dimension;
  }

  /** A field that the server does not describe is labelled with its name. */
  field(name: string): Field {
    const described = this.description.fields.find((field) => field.name === name);
    return described ?? { name, label: name, meaning: "", logarithmic: false };
  }
}
