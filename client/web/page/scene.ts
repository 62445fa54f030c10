// A view fitted to a model that the store has, and the queries that follow from it.
import { type Axis, gridOf, usualAxis } from "./axis";
import { INFINITE_LENGTH, type Model, type Weights } from "./messages";
import { lengthText } from "./text";
import type { View } from "./view";

/** Directed walks have every length, but a map's time grows as its square. */
const DIRECTED_LENGTHS = [16, 32, 64, 128, 256, INFINITE_LENGTH];

export function lengthsOf(model: Model): number[] {
  return model.spec.name === "directed" ? DIRECTED_LENGTHS : model.lengths;
}

function nearest(lengths: number[], wanted: number): number {
  const size = (length: number): number => (length === INFINITE_LENGTH ? 2 ** 9 : length);
  const distance = (length: number): number => Math.abs(size(length) - size(wanted));
  return lengths.reduce((best, length) => (distance(length) <= distance(best) ? length : best));
}

export class Scene {
  readonly lengths: number[];
  readonly length: number;
  /** The weight with the slider, if the model has three. */
  readonly held?: string;
  /** The other free weights. As in the answers, the first varies slowest, and goes up the page. */
  readonly plane: string[];

  /** The model must have a length. */
  constructor(
    readonly view: View,
    readonly model: Model,
  ) {
    this.lengths = lengthsOf(model);
    this.length = nearest(this.lengths, view.length ?? this.lengths.at(-1) ?? 0);
    this.held = model.freeWeights.length === 3 ? view.slider : undefined;
    this.plane = model.freeWeights.filter((weight) => weight !== this.held);
  }

  get offersHeightRules(): boolean {
    return this.model.spec.name === "full" && this.model.freeWeights.includes("y");
  }

  /** The chosen point, in the weights that can vary. */
  get point(): Weights {
    return Object.fromEntries(this.model.freeWeights.map((name) => [name, this.valueOf(name)]));
  }

  /** Longest first. Halvings keep the parity, since odd and even walks differ. */
  get cutLengths(): number[] {
    const { cutLengths } = this.view;
    if (cutLengths.length > 0) return [...new Set(cutLengths.map((n) => nearest(this.lengths, n)))];
    if (this.length === INFINITE_LENGTH) return [INFINITE_LENGTH, 128, 64, 32];
    const alike = this.lengths.filter((n) => n > 0 && n % 2 === this.length % 2);
    return [...new Set([1, 2, 4, 8].map((divisor) => nearest(alike, this.length / divisor)))];
  }

  valueOf(weight: string): number {
    return this.view.point[weight] ?? 1;
  }

  axisOf(weight: string): Axis {
    return this.view.axes[weight] ?? usualAxis(weight);
  }

  /** A query through the chosen point, with `count` values of each weight in `varied`. */
  query(lengths: number[], varied: string[] = [], count = 0): object {
    return {
      model: this.model.spec,
      lengths,
      weights: this.model.freeWeights.map((name) => ({
        name,
        values: varied.includes(name) ? gridOf(this.axisOf(name), count) : [this.valueOf(name)],
      })),
      ...(this.offersHeightRules && {
        heightRule: `HEIGHT_RULE_${this.view.height.toUpperCase()}`,
      }),
    };
  }

  /** Names the model, and all that a figure over `varied` holds constant. */
  title(varied: string[], length?: number): string {
    const constants = this.model.freeWeights.filter((name) => !varied.includes(name));
    return [
      this.model.title,
      ...(length === undefined ? [] : [`n = ${lengthText(length)}`]),
      ...constants.map((name) => `${name} = ${this.valueOf(name)}`),
      ...(this.offersHeightRules && this.view.height !== "clamped"
        ? [`h ${this.view.height}`]
        : []),
    ].join(", ");
  }
}
