// The fields that edit the view.
import { WEIGHT_RULE, faultOf, isWeight, positionOf, tidyValueAt, usualAxis } from "./axis";
import { accept, fill, find, offer, stamp } from "./dom";
import { numberFrom } from "./input";
import type { Model } from "./messages";
import type { Scene } from "./scene";
import { lengthText, quantityText } from "./text";
import {
  type Change,
  HEIGHT_RULES,
  MOST_CUT_LENGTHS,
  WEIGHTS,
  type View,
  lengthFrom,
  lengthWord,
  modelKey,
  showing,
  usualAxes,
  viewFrom,
} from "./view";

const SLIDER_STEPS = 300;

function setVisible(field: HTMLElement, visible: boolean): void {
  (field.closest("label") ?? field).hidden = !visible;
}

/** One weight's value at the chosen point, and its axis. */
class WeightRow {
  private readonly row = stamp("#weight-row");
  private readonly value = find(".value", HTMLInputElement, this.row);
  private readonly low = find(".low", HTMLInputElement, this.row);
  private readonly high = find(".high", HTMLInputElement, this.row);
  private readonly logarithmic = find(".logarithmic", HTMLInputElement, this.row);
  private view = viewFrom("");

  constructor(
    private readonly weight: string,
    private readonly change: Change,
  ) {
    find("th", HTMLElement, this.row).textContent = weight;
    for (const input of this.row.querySelectorAll("input")) {
      input.ariaLabel = `${weight} ${input.ariaLabel ?? ""}`;
      input.addEventListener("change", () =>
        input === this.value ? this.takeValue() : this.takeAxis(input),
      );
    }
    find("#weight-rows", HTMLElement).append(this.row);
  }

  show(scene: Scene): void {
    const axis = scene.axisOf(this.weight);
    this.view = scene.view;
    this.row.hidden = !scene.model.freeWeights.includes(this.weight);
    fill(this.value, scene.valueOf(this.weight));
    fill(this.low, axis.low);
    fill(this.high, axis.high);
    this.logarithmic.checked = axis.logarithmic;
  }

  private takeValue(): void {
    const value = numberFrom(this.value.value);
    if (!accept(this.value, isWeight(this.weight, value) ? undefined : WEIGHT_RULE)) return;
    this.change({ point: { ...this.view.point, [this.weight]: value } });
  }

  private takeAxis(edited: HTMLInputElement): void {
    const axis = {
      low: numberFrom(this.low.value),
      high: numberFrom(this.high.value),
      logarithmic: this.logarithmic.checked,
    };
    if (edited === this.logarithmic && axis.logarithmic && axis.low === 0) {
      axis.low = Math.min(usualAxis("w").low, axis.high / 10);
    }
    for (const input of [this.low, this.high, this.logarithmic]) input.setCustomValidity("");
    if (!accept(edited, faultOf(this.weight, axis))) return;
    this.change({ axes: { ...this.view.axes, [this.weight]: axis } });
  }
}

export class Controls {
  private readonly model = find("#model", HTMLSelectElement);
  private readonly length = find("#length", HTMLSelectElement);
  private readonly quantity = find("#quantity", HTMLSelectElement);
  private readonly height = find("#height", HTMLSelectElement);
  private readonly held = find("#held", HTMLSelectElement);
  private readonly slider = find("#slider", HTMLInputElement);
  private readonly cutLengths = find("#cut-lengths", HTMLInputElement);
  private readonly logColours = find("#log-colours", HTMLInputElement);
  private readonly boundaries = find("#boundaries", HTMLInputElement);
  private readonly rows: WeightRow[];
  private models: Model[] = [];
  private scene?: Scene;

  constructor(private readonly change: Change) {
    this.rows = WEIGHTS.map((weight) => new WeightRow(weight, change));
    const on = (field: HTMLElement, parts: () => Partial<View>): void =>
      field.addEventListener("change", () => change(parts()));
    on(this.model, () => ({
      model: this.models.find(({ spec }) => modelKey(spec) === this.model.value)?.spec,
      length: undefined,
      cutLengths: [],
    }));
    on(this.length, () => ({ length: Number(this.length.value) }));
    on(this.quantity, () => showing(this.quantity.value));
    on(this.height, () => ({ height: this.height.value }));
    on(this.held, () => ({ slider: this.held.value }));
    on(this.logColours, () => ({ logColours: this.logColours.checked }));
    on(this.boundaries, () => ({ boundaries: this.boundaries.checked }));
    this.slider.max = String(SLIDER_STEPS);
    this.slider.addEventListener("input", () => this.takeSlider());
    this.cutLengths.addEventListener("change", () => this.takeCutLengths());
    find("#reset-axes", HTMLElement).addEventListener("click", () => change({ axes: usualAxes() }));
  }

  showModels(models: Model[], chosen: Model | undefined): void {
    this.models = models;
    const options = models.map(({ spec, title }) => [modelKey(spec), title]);
    offer(this.model, options, chosen ? modelKey(chosen.spec) : "");
  }

  showQuantities(names: string[], chosen: string): void {
    const options = names.map((name) => [name, quantityText(name)]);
    offer(this.quantity, options, chosen);
  }

  show(scene: Scene | undefined): void {
    this.scene = scene;
    for (const field of [this.length, this.quantity, find("#weights", HTMLElement)]) {
      setVisible(field, scene !== undefined);
    }
    setVisible(this.height, scene?.offersHeightRules === true);
    if (scene === undefined) return;
    const { view, held } = scene;
    const lengths = scene.lengths.map((n) => [String(n), lengthText(n)]).reverse();
    const asOptions = (words: readonly string[]): string[][] => words.map((word) => [word, word]);
    offer(this.length, lengths, String(scene.length));
    offer(this.height, asOptions(HEIGHT_RULES), view.height);
    offer(this.held, asOptions(WEIGHTS), view.slider);
    fill(this.cutLengths, view.cutLengths.map(lengthWord).join(", "));
    this.cutLengths.placeholder = scene.cutLengths.map(lengthWord).join(", ");
    this.logColours.checked = view.logColours;
    this.boundaries.checked = view.boundaries;
    for (const row of this.rows) row.show(scene);

    find("#third-weight", HTMLElement).hidden = held === undefined;
    if (held === undefined) return;
    const value = scene.valueOf(held);
    this.slider.valueAsNumber = Math.max(0, SLIDER_STEPS * positionOf(scene.axisOf(held), value));
    this.slider.ariaValueText = `${held} = ${value}`;
    find("#slider-value", HTMLElement).textContent = String(value);
  }

  private takeSlider(): void {
    const { scene } = this;
    if (scene?.held === undefined) return;
    const position = this.slider.valueAsNumber / SLIDER_STEPS;
    const value = tidyValueAt(scene.axisOf(scene.held), position, 0.9 / SLIDER_STEPS);
    this.change({ point: { ...scene.view.point, [scene.held]: value } });
  }

  private takeCutLengths(): void {
    const words = this.cutLengths.value.split(/[\s,]+/).filter((word) => word !== "");
    const kept = this.scene?.lengths ?? [];
    const cutLengths = words.map((word) => lengthFrom(word) ?? NaN);
    const valid =
      cutLengths.length <= MOST_CUT_LENGTHS && cutLengths.every((n) => kept.includes(n));
    const complaint = `Give up to ${MOST_CUT_LENGTHS} of the lengths that the Length list offers.`;
    if (accept(this.cutLengths, valid ? undefined : complaint)) this.change({ cutLengths });
  }
}
