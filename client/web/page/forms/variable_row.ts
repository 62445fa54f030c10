// One row of the table of variables.
import { canTake, faultOf, limitsText } from "../state/axis";
import { find, fromTemplate, setValue, validate } from "../elements/dom";
import { numberFrom } from "../state/input";
import type { Weight } from "../service/messages";
import type { Scene } from "../state/scene";
import type { Change, View } from "../state/view";

/** Edits a variable's value at the chosen point, and its axis. */
export class VariableRow {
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
    find("th", HTMLElement, this.row).textContent = weight.symbol || weight.name;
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
    this.row.hidden = !scene.variables.includes(this.weight.name);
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
    if (edited === this.logarithmic && axis.logarithmic && axis.low <= 0) {
      axis.low = Math.min(this.weight.logarithmicAxis.low || Infinity, axis.high / 10);
    }
    for (const input of [this.low, this.high, this.logarithmic]) input.setCustomValidity("");
    if (!validate(edited, faultOf(this.weight, axis))) return;
    this.change({ axes: { ...this.view?.axes, [this.weight.name]: axis } });
  }
}
