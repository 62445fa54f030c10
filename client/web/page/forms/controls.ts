// The fields with which the user edits the view.
import { positionOf } from "../state/axis";
import { validate, setValue, find, setOptions } from "../elements/dom";
import { FORCE, HEIGHT_RULES, type Model } from "../service/messages";
import { modelKey } from "../service/model_spec";
import type { Scene } from "../state/scene";
import { fieldText, lengthText } from "../state/text";
import {
  type Change,
  MOST_CUT_LENGTHS,
  SWITCHES,
  type View,
  lengthFrom,
  lengthWord,
  showing,
} from "../state/view";
import { VariableRow } from "./variable_row";
import type { Vocabulary } from "../service/vocabulary";

const SLIDER_STEPS = 300;
/** These hold the labels of the horizontal and the vertical axis. */
const LABEL_FIELDS = ["#x-label", "#y-label"];

function checkbox(name: (typeof SWITCHES)[number]): HTMLInputElement {
  return find(`#${name}`, HTMLInputElement);
}

function setVisible(field: HTMLElement, visible: boolean): void {
  (field.closest("label") ?? field).hidden = !visible;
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
  private readonly rows: VariableRow[];
  private models: Model[] = [];
  private scene?: Scene;

  constructor(
    private readonly vocabulary: Vocabulary,
    private readonly change: Change,
  ) {
    this.rows = vocabulary.variablesIn("").map((weight) => new VariableRow(weight, change));
    const on = (field: HTMLElement, parts: () => Partial<View>): void =>
      field.addEventListener("change", () => change(parts()));
    on(this.model, () => ({
      model: this.models.find(({ spec }) => modelKey(vocabulary, spec) === this.model.value)?.spec,
      length: undefined,
      cutLengths: [],
    }));
    // The lengths are those of the model on show, which may stand in for one that has none yet.
    on(this.length, () => ({ model: this.scene?.model.spec, length: Number(this.length.value) }));
    on(this.quantity, () => showing(vocabulary, this.quantity.value));
    on(this.height, () => ({ height: this.height.value }));
    on(this.sliderWeight, () => ({ slider: this.sliderWeight.value }));
    on(this.logColours, () => ({ logColours: this.logColours.checked }));
    for (const name of SWITCHES) on(checkbox(name), () => ({ [name]: checkbox(name).checked }));
    LABEL_FIELDS.forEach((selector, i) => {
      const field = find(selector, HTMLInputElement);
      const variable = (): string => this.scene?.plane.at(-1 - i) ?? "";
      on(field, () => ({
        labels: { ...this.scene?.view.labels, [variable()]: field.value.trim() },
      }));
    });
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
    setVisible(find("#weights", HTMLElement), scene !== undefined && scene.variables.length > 0);
    setVisible(this.height, scene?.offersHeightRules === true);
    setVisible(checkbox("boundaries"), scene?.offersBoundaries === true);
    setVisible(checkbox("swap"), scene?.plane.length === 2);
    setVisible(checkbox("phases"), scene?.plane.length === 2 && this.vocabulary.namesPhases);
    setVisible(checkbox("extension"), scene?.plane.includes(FORCE) === true);
    if (scene === undefined) return;
    const { view, sliderWeight } = scene;
    const lengths = scene.lengths.map((n) => [String(n), lengthText(n)]).reverse();
    setOptions(this.length, lengths, String(scene.length));
    setOptions(
      this.height,
      HEIGHT_RULES.map((rule) => [rule, rule]),
      view.height ?? scene.ownHeightRule ?? "",
    );
    const symbols = scene.variables.map((name) => [name, this.vocabulary.symbol(name)]);
    setOptions(this.sliderWeight, symbols, sliderWeight ?? "");
    setValue(this.cutLengths, view.cutLengths.map(lengthWord).join(", "));
    this.cutLengths.placeholder = scene.cutLengths.map(lengthWord).join(", ");
    this.logColours.checked = view.logColours;
    for (const name of SWITCHES) checkbox(name).checked = view[name];
    LABEL_FIELDS.forEach((selector, i) => {
      const [field, variable] = [find(selector, HTMLInputElement), scene.plane.at(-1 - i)];
      setVisible(field, variable !== undefined);
      setValue(field, view.labels[variable ?? ""] ?? "");
      field.placeholder = this.vocabulary.symbol(variable ?? "");
    });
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
