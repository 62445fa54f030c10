// The fields with which the user edits the view.
import { canTake, faultOf, limitsText, positionOf } from "../state/axis";
import { validate, setValue, find, setOptions, fromTemplate } from "../elements/dom";
import { numberFrom } from "../state/input";
import { HEIGHT_RULES, type Model, type Weight } from "../service/messages";
import { modelKey } from "../service/model_spec";
import type { Scene } from "../state/scene";
import { fieldText, lengthText } from "../state/text";
import {
  type Change,
  MOST_CUT_LENGTHS,
  type View,
  lengthFrom,
  lengthWord,
  showing,
} from "../state/view";
import type { Vocabulary } from "../service/vocabulary";

const SLIDER_STEPS = 300;

function setVisible(field: HTMLElement, visible: boolean): void {
  (field.closest("label") ?? field).hidden = !visible;
}

/** Edits one weight's value at the chosen point, and its axis. */
class WeightRow {
  private readonly row = fromTemplate("#weight-row");
  private readonly value = find(".value", HTMLInputElement, this.row);
  private readonly low = find(".low", HTMLInputElement, this.row);
  private readonly high = find(".high", HTMLInputElement, this.row);
  private readonly logarithmic = find(".logarithmic", HTMLInputElement, this.row);
  private view?: View;

  constructor(
    private weight: Weight,
    private readonly change: Change,
  ) {
    find("th", HTMLElement, this.row).textContent = weight.name;
    for (const input of this.row.querySelectorAll("input")) {
      input.ariaLabel = `${weight.name} ${input.ariaLabel ?? ""}`;
      input.addEventListener("change", () =>
        input === this.value ? this.takeValue() : this.takeAxis(input),
      );
    }
    find("#weight-rows", HTMLElement).append(this.row);
  }

  show(scene: Scene): void {
    this.weight = scene.weight(this.weight.name); // Whether it may be 0 depends on the model.
    const axis = scene.axisOf(this.weight.name);
    this.view = scene.view;
    this.row.hidden = !scene.freeWeights.includes(this.weight.name);
    setValue(this.value, scene.valueOf(this.weight.name));
    setValue(this.low, axis.low);
    setValue(this.high, axis.high);
    this.logarithmic.checked = axis.logarithmic;
  }

  private takeValue(): void {
    const value = numberFrom(this.value.value);
    if (!validate(this.value, canTake(this.weight, value) ? undefined : limitsText(this.weight)))
      return;
    this.change({ point: { ...this.view?.point, [this.weight.name]: value } });
  }

  private takeAxis(edited: HTMLInputElement): void {
    const axis = {
      low: numberFrom(this.low.value),
      high: numberFrom(this.high.value),
      logarithmic: this.logarithmic.checked,
    };
    if (edited === this.logarithmic && axis.logarithmic && axis.low === 0) {
      axis.low = Math.min(this.weight.logarithmicAxis.low, axis.high / 10);
    }
    for (const input of [this.low, this.high, this.logarithmic]) input.setCustomValidity("");
    if (!validate(edited, faultOf(this.weight, axis))) return;
    this.change({ axes: { ...this.view?.axes, [this.weight.name]: axis } });
  }
}

export class Controls {
  private readonly model = find("#model", HTMLSelectElement);
  private readonly length = find("#length", HTMLSelectElement);
  private readonly quantity = find("#quantity", HTMLSelectElement);
  private readonly height = find("#height", HTMLSelectElement);
  private readonly sliderWeight = find("#slider-weight", HTMLSelectElement);
  private readonly slider = find("#slider", HTMLInputElement);
  private readonly cutLengths = find("#cut-lengths", HTMLInputElement);
  private readonly logColours = find("#log-colours", HTMLInputElement);
  private readonly boundaries = find("#boundaries", HTMLInputElement);
  private readonly rows: WeightRow[];
  private models: Model[] = [];
  private scene?: Scene;

  constructor(
    private readonly vocabulary: Vocabulary,
    private readonly change: Change,
  ) {
    this.rows = vocabulary.weights.map((weight) => new WeightRow(weight, change));
    const on = (field: HTMLElement, parts: () => Partial<View>): void =>
      field.addEventListener("change", () => change(parts()));
    on(this.model, () => ({
      model: this.models.find(({ spec }) => modelKey(vocabulary, spec) === this.model.value)?.spec,
      length: undefined,
      cutLengths: [],
    }));
    on(this.length, () => ({ length: Number(this.length.value) }));
    on(this.quantity, () => showing(vocabulary, this.quantity.value));
    on(this.height, () => ({ height: this.height.value }));
    on(this.sliderWeight, () => ({ slider: this.sliderWeight.value }));
    on(this.logColours, () => ({ logColours: this.logColours.checked }));
    on(this.boundaries, () => ({ boundaries: this.boundaries.checked }));
    this.slider.max = String(SLIDER_STEPS);
    this.slider.addEventListener("input", () => this.takeSlider());
    this.cutLengths.addEventListener("change", () => this.takeCutLengths());
    find("#reset-axes", HTMLElement).addEventListener("click", () => change({ axes: {} }));
  }

  showModels(models: Model[], chosen: Model | undefined): void {
    this.models = models;
    const options = models.map(({ spec, title }) => [modelKey(this.vocabulary, spec), title]);
    setOptions(this.model, options, chosen ? modelKey(this.vocabulary, chosen.spec) : "");
  }

  showQuantities(names: string[], chosen: string): void {
    const options = names.map((name) => [name, fieldText(this.vocabulary.field(name))]);
    setOptions(this.quantity, options, chosen);
  }

  show(scene: Scene | undefined): void {
    this.scene = scene;
    for (const field of [this.length, this.quantity]) setVisible(field, scene !== undefined);
    setVisible(find("#weights", HTMLElement), scene !== undefined && scene.freeWeights.length > 0);
    setVisible(this.height, scene?.offersHeightRules === true);
    setVisible(this.boundaries, scene?.offersBoundaries === true);
    if (scene === undefined) return;
    const { view, sliderWeight } = scene;
    const lengths = scene.lengths.map((n) => [String(n), lengthText(n)]).reverse();
    const asOptions = (words: readonly string[]): string[][] => words.map((word) => [word, word]);
    setOptions(this.length, lengths, String(scene.length));
    setOptions(this.height, asOptions(HEIGHT_RULES), view.height ?? scene.ownHeightRule ?? "");
    setOptions(this.sliderWeight, asOptions(scene.freeWeights), sliderWeight ?? "");
    setValue(this.cutLengths, view.cutLengths.map(lengthWord).join(", "));
    this.cutLengths.placeholder = scene.cutLengths.map(lengthWord).join(", ");
    this.logColours.checked = view.logColours;
    this.boundaries.checked = view.boundaries;
    for (const row of this.rows) row.show(scene);

    find("#third-weight", HTMLElement).hidden = sliderWeight === undefined;
    if (sliderWeight === undefined) return;
    const value = scene.valueOf(sliderWeight);
    this.slider.valueAsNumber = Math.max(
      0,
      SLIDER_STEPS * positionOf(scene.axisOf(sliderWeight), value),
    );
    this.slider.ariaValueText = `${sliderWeight} = ${value}`;
    find("#slider-value", HTMLElement).textContent = String(value);
  }

  private takeSlider(): void {
    const { scene } = this;
    if (scene?.sliderWeight === undefined) return;
    const position = this.slider.valueAsNumber / SLIDER_STEPS;
    const value = scene.valueAt(scene.sliderWeight, position, 0.9 / SLIDER_STEPS);
    this.change({ point: { ...scene.view.point, [scene.sliderWeight]: value } });
  }

  private takeCutLengths(): void {
    const words = this.cutLengths.value.split(/[\s,]+/).filter((word) => word !== "");
    const kept = this.scene?.lengths ?? [];
    const cutLengths = words.map((word) => lengthFrom(word) ?? NaN);
    const valid =
      cutLengths.length <= MOST_CUT_LENGTHS && cutLengths.every((n) => kept.includes(n));
    const complaint = `Give up to ${MOST_CUT_LENGTHS} of the lengths that the Length list offers.`;
    if (validate(this.cutLengths, valid ? undefined : complaint)) this.change({ cutLengths });
  }
}
