// Switches between weights and energies, and edits the energies.
import { create, find, setValue, validate } from "../elements/dom";
import { numberFrom } from "../state/input";
import { FORCE, TEMPERATURE } from "../service/messages";
import { type Scene, usualEnergies } from "../state/scene";
import { type Change, DEFAULT_QUANTITY, showing } from "../state/view";
import type { Vocabulary } from "../service/vocabulary";

export class EnergyFields {
  private readonly thermal = find("#thermal", HTMLInputElement);
  private readonly list = find("#energies", HTMLElement);
  private readonly fields = new Map<string, { label: HTMLElement; input: HTMLInputElement }>();
  private scene?: Scene;

  constructor(
    private readonly vocabulary: Vocabulary,
    private readonly change: Change,
  ) {
    find("#thermal-choice", HTMLElement).hidden = vocabulary.thermalVariables.length === 0;
    this.thermal.addEventListener("change", () => this.takeSwitch());
    for (const { name } of vocabulary.weights.filter((weight) => !weight.followsHeightRule)) {
      const input = Object.assign(document.createElement("input"), {
        placeholder: "none",
        ariaLabel: `energy of ${name}`,
      });
      input.addEventListener("change", () => this.takeEnergy(name, input));
      const label = create("label", `ε(${name})`, input);
      label.title = `The weight ${name} is exp(−ε / T). Without an energy it is chosen directly.`;
      this.fields.set(name, { label, input });
      this.list.append(label);
    }
  }

  show(scene: Scene | undefined): void {
    this.scene = scene;
    this.thermal.checked = scene?.energies !== undefined;
    this.list.hidden = !this.thermal.checked;
    for (const [name, { label, input }] of this.fields) {
      label.hidden = !scene?.model.freeWeights.includes(name);
      setValue(input, scene?.energies?.[name] ?? "");
    }
  }

  /** The figures turn to the specific heat, and back. */
  private takeSwitch(): void {
    const { scene, vocabulary } = this;
    if (scene === undefined) return;
    const specificHeat = scene.weight(TEMPERATURE).varianceField ?? DEFAULT_QUANTITY;
    const energies = usualEnergies(vocabulary.weightsAmong(scene.model.freeWeights));
    this.change({
      slider: undefined,
      energies: this.thermal.checked ? energies : undefined,
      ...showing(vocabulary, this.thermal.checked ? specificHeat : DEFAULT_QUANTITY),
    });
  }

  private takeEnergy(name: string, input: HTMLInputElement): void {
    const entries = Object.entries(this.scene?.energies ?? {}).filter(([other]) => other !== name);
    if (input.value.trim() !== "") entries.push([name, numberFrom(input.value)]);
    let complaint: string | undefined;
    if (!entries.every(([, energy]) => Number.isFinite(energy))) {
      complaint = "An energy is a number, written like -0.5. A negative one attracts.";
    } else if (entries.length === 0 && !this.scene?.variables.includes(FORCE)) {
      complaint = "The temperature needs at least one energy to act on.";
    }
    if (validate(input, complaint)) this.change({ energies: Object.fromEntries(entries) });
  }
}
