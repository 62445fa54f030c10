// A view fitted to a model that the store has, and the queries that follow from it.
import { type Axis, faultOf, gridOf, linearAxis, roundedValueAt } from "./axis";
import {
  FORCE,
  type Field,
  HEIGHT_RULES,
  INFINITE_LENGTH,
  type Model,
  type Preset,
  type Weight,
  type Weights,
  heightRuleValue,
} from "../service/messages";
import { modelKey } from "../service/model_spec";
import { lengthText } from "./text";
import { type View, chosenAxis, chosenValue } from "./view";
import type { Vocabulary } from "../service/vocabulary";

/** A solved model has every length, but the time for a map grows quickly with it. */
const SOLVED_LENGTHS = [16, 32, 64, 128, 256, INFINITE_LENGTH];

export function lengthsOf(vocabulary: Vocabulary, model: Model): number[] {
  return vocabulary.preset(model.spec.name)?.solved ? SOLVED_LENGTHS : model.lengths;
}

function nearest(lengths: number[], wanted: number): number {
  const size = (length: number): number => (length === INFINITE_LENGTH ? 2 ** 9 : length);
  const distance = (length: number): number => Math.abs(size(length) - size(wanted));
  return lengths.reduce((best, length) => (distance(length) <= distance(best) ? length : best));
}

/**
 * Returns the chosen energies that a model's free weights can take. If that leaves nothing of the
 * choice, or nothing for the temperature to act on, the weights that usually attract get -1.
 */
function fittedEnergies(chosen: Weights, free: Weight[]): Weights {
  const takers = free.filter(({ followsHeightRule }) => !followsHeightRule);
  const kept = Object.entries(chosen).filter(([name]) => takers.some((one) => one.name === name));
  const isOnlyPulled = Object.keys(chosen).length === 0 && takers.length < free.length;
  return kept.length > 0 || isOnlyPulled ? Object.fromEntries(kept) : usualEnergies(free);
}

export function usualEnergies(free: Weight[]): Weights {
  const takers = free.filter(({ followsHeightRule }) => !followsHeightRule);
  const attracting = takers.filter(({ example }) => example > 1);
  const chosen = attracting.length > 0 ? attracting : takers.slice(0, 1);
  return Object.fromEntries(chosen.map(({ name }) => [name, -1]));
}

export class Scene {
  readonly preset?: Preset;
  /** This tells the model from all others, which its title may not. */
  readonly key: string;
  readonly lengths: number[];
  readonly length: number;
  /** The figures show this field. */
  readonly field: Field;
  /** These are present if the scene has a temperature. */
  readonly energies?: Weights;
  /**
   * These name all that can vary, in the order of a grid's axes: the free weights, or those of them
   * that have no energy, the force and the temperature.
   */
  readonly variables: string[];
  /** This names the variable on the slider, if there are more than two. */
  readonly sliderWeight?: string;
  /** These name the axes of the figures. The first goes up the page. */
  readonly plane: string[];

  /** The model must have a length. */
  constructor(
    readonly vocabulary: Vocabulary,
    readonly view: View,
    readonly model: Model,
  ) {
    this.preset = vocabulary.preset(model.spec.name);
    this.key = modelKey(vocabulary, model.spec);
    this.lengths = lengthsOf(vocabulary, model);
    this.length = nearest(this.lengths, view.length ?? this.lengths.at(-1) ?? 0);
    this.field = vocabulary.field(view.quantity);
    const free = vocabulary.weightsAmong(model.freeWeights);
    const energies =
      view.energies && free.length > 0 ? fittedEnergies(view.energies, free) : undefined;
    const isPulled = free.some(({ followsHeightRule }) => followsHeightRule);
    const variables = energies
      ? [
          ...free.filter(({ name, followsHeightRule }) => !(followsHeightRule || name in energies)),
          ...vocabulary.thermalVariables.filter(({ name }) => isPulled || name !== FORCE),
        ]
      : free;
    const names = variables.map(({ name }) => name);
    this.energies = energies;
    this.variables = names;
    if (names.length > 2) {
      this.sliderWeight =
        names.find((name) => name === view.slider) ?? names.at(energies ? -3 : -1);
    }
    this.plane = names.filter((name) => name !== this.sliderWeight).slice(-2);
    if (view.swap) this.plane.reverse();
  }

  get isPolymer(): boolean {
    return this.vocabulary.isPolymer(this.model.spec.name);
  }

  /** These name the weights that the model varies or fixes. */
  get usedWeights(): string[] {
    return [
      ...this.vocabulary.weightsAmong(this.model.freeWeights).map(({ name }) => name),
      ...Object.keys(this.model.spec.fixed),
    ];
  }

  get offersHeightRules(): boolean {
    if (this.isPolymer) return false; // Its rule is part of its name.
    const fixed = this.vocabulary.weightsAmong(Object.keys(this.model.spec.fixed));
    return this.preset?.offersHeightRules === true && !fixed.some((one) => one.followsHeightRule);
  }

  get ownHeightRule(): string | undefined {
    return HEIGHT_RULES.find((rule) => heightRuleValue(rule) === this.preset?.heightRule);
  }

  /** Returns the chosen height rule, if the model can follow it and it is not the model's own. */
  get otherHeightRule(): string | undefined {
    const { height } = this.view;
    return this.offersHeightRules && height !== this.ownHeightRule ? height : undefined;
  }

  /**
   * The exact boundaries can be drawn only if a solved model has every weight of this one. They
   * know nothing of a polymer's options.
   */
  get offersBoundaries(): boolean {
    if (this.isPolymer) return false;
    return this.vocabulary.solvedPresets.some(({ weights }) =>
      this.usedWeights.every((name) => weights.includes(name)),
    );
  }

  get showsBoundaries(): boolean {
    return this.view.boundaries && this.offersBoundaries;
  }

  /** The longest comes first. Halvings keep the parity, since odd and even walks differ. */
  get cutLengths(): number[] {
    const { cutLengths } = this.view;
    if (cutLengths.length > 0) return [...new Set(cutLengths.map((n) => nearest(this.lengths, n)))];
    if (this.length === INFINITE_LENGTH) return [INFINITE_LENGTH, 128, 64, 32];
    const alike = this.lengths.filter((n) => n > 0 && n % 2 === this.length % 2);
    return [...new Set([1, 2, 4, 8].map((divisor) => nearest(alike, this.length / divisor)))];
  }

  weight(name: string): Weight {
    const weight = this.vocabulary
      .variablesIn(this.model.spec.name)
      .find((one) => one.name === name);
    if (weight === undefined) throw new Error(`the server describes no weight ${name}`);
    return weight;
  }

  /** Returns the field that a cut along a variable shows. */
  fieldAlong(name: string): Field {
    const extension = name === FORCE && this.view.extension && this.weight(name).densityField;
    return extension ? this.vocabulary.field(extension) : this.field;
  }

  /** The default is the weight's example, or the middle of a model's axis that leaves it out. */
  valueOf(name: string): number {
    const weight = this.weight(name);
    const axis = this.defaultAxis(weight);
    const isInside = weight.example >= axis.low && weight.example <= axis.high;
    const usual = isInside ? weight.example : roundedValueAt(weight, axis, 0.5, 0.1);
    return chosenValue(this.view, weight) ?? usual;
  }

  axisOf(name: string): Axis {
    const weight = this.weight(name);
    return chosenAxis(this.view, weight) ?? this.defaultAxis(weight);
  }

  private defaultAxis(weight: Weight): Axis {
    const own = linearAxis(this.model.axes?.[weight.name] ?? weight.linearAxis);
    return faultOf(weight, own) === undefined ? own : linearAxis(weight.linearAxis);
  }

  /** Returns the rounded value at a position on a weight's axis, as roundedValueAt() does. */
  valueAt(name: string, position: number, slack: number): number {
    return roundedValueAt(this.weight(name), this.axisOf(name), position, slack);
  }

  /** Returns the chosen point's value of each variable that is not in `varied`. */
  constants(varied: string[] = []): Weights {
    const names = this.variables.filter((name) => !varied.includes(name));
    return Object.fromEntries(names.map((name) => [name, this.valueOf(name)]));
  }

  /** Returns what every request about the scene has. */
  get subject(): object {
    const { energies, otherHeightRule } = this;
    return {
      model: this.model.spec,
      ...(energies && { energies }),
      ...(otherHeightRule && { heightRule: heightRuleValue(otherHeightRule) }),
    };
  }

  /** Makes a query through the chosen point, with `count` values of each variable in `varied`. */
  query(lengths: number[], varied: string[] = [], count = 0): object {
    return {
      ...this.subject,
      lengths,
      weights: this.variables.map((name) => ({
        name,
        values: varied.includes(name)
          ? gridOf(this.weight(name), this.axisOf(name), count)
          : [this.valueOf(name)],
      })),
    };
  }

  /** Returns a text such as "T = 2" for each variable. */
  valueTexts(values: Weights): string[] {
    return Object.entries(values).map(
      ([name, value]) => `${this.vocabulary.symbol(name)} = ${value}`,
    );
  }

  /** Names the model, and all that a figure over `varied` holds constant. */
  title(varied: string[], length?: number): string {
    const rule = this.otherHeightRule;
    const height = this.vocabulary.weights.find((weight) => weight.followsHeightRule)?.quantity;
    return [
      this.model.title,
      ...(length === undefined ? [] : [`n = ${lengthText(length)}`]),
      ...Object.entries(this.energies ?? {}).map(([name, value]) => `ε(${name}) = ${value}`),
      ...this.valueTexts(this.constants(varied)),
      ...(rule ? [`${height ?? "height"} ${rule}`] : []),
    ].join(", ");
  }
}
