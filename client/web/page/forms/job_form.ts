// Starts jobs: from the form, or the first one with a single click.
import { call } from "../service/api";
import { find, setOptions } from "../elements/dom";
import {
  countFrom,
  energiesFrom,
  fixedExample,
  fixedFrom,
  focusExample,
  focusFrom,
  secondsFrom,
} from "../state/input";
import type { Job, Preset, Weight } from "../service/messages";
import { presetOf } from "../service/model_name";
import { OptionFields } from "./option_fields";
import { assignmentsText, modelFields } from "../service/model_spec";
import type { Scene } from "../state/scene";
import { sentenceOf } from "../state/text";
import type { Vocabulary } from "../service/vocabulary";

const FIRST_JOB = { length: 64, budget: { seconds: 30 } };
/** Pivots would refuse the wide range that serves as an example otherwise. */
const PIVOT_FOCUS_HINT = "near 1; or as w=1:1.05";

export class JobForm {
  private readonly dialog = find("#job-dialog", HTMLDialogElement);
  private readonly form = find("form", HTMLFormElement, this.dialog);
  private readonly preset = find("[name=model]", HTMLSelectElement, this.form);
  private readonly failure = find(".failure", HTMLElement, this.form);
  private readonly options: OptionFields;
  private scene?: Scene;
  /** This is false while the length is only the form's proposal. */
  private lengthIsTyped = false;
  private focusIsProposed = false;

  constructor(
    private readonly vocabulary: Vocabulary,
    private readonly onCreated: (job: Job) => void,
  ) {
    const names = vocabulary.sampledPresets.map(({ name }) => name);
    const [first = ""] = names;
    setOptions(
      this.preset,
      names.map((name) => [name, name]),
      first,
    );
    this.options = new OptionFields(
      vocabulary.options,
      () => this.takeSequence(),
      (error) => (this.failure.textContent = sentenceOf(error)),
    );
    this.options.show(this.chosenPreset);
    find("label:has([name=energy])", HTMLElement, this.form).hidden =
      vocabulary.thermalVariables.length === 0;
    this.preset.addEventListener("change", () => this.options.show(this.chosenPreset));
    this.form.addEventListener("change", () => this.showHints());
    this.field("length").addEventListener("input", () => (this.lengthIsTyped = true));
    const welcome = find("#welcome", HTMLElement);
    find(".first-job", HTMLElement, welcome).textContent =
      `A first job samples the model ${first}, with walks of ${FIRST_JOB.length} steps, ` +
      `for ${FIRST_JOB.budget.seconds} seconds.`;
    find("#first-job", HTMLElement).addEventListener("click", () => {
      void this.create(() => ({ ...FIRST_JOB, model: { name: first } }), welcome);
    });
    find("#new-job", HTMLElement).hidden = false;
    find("#new-job", HTMLElement).addEventListener("click", () => this.open());
    find(".close", HTMLElement, this.form).addEventListener("click", () => this.dialog.close());
    this.form.addEventListener("submit", (event) => {
      event.preventDefault();
      void this.create(() => this.spec(), this.form);
    });
  }

  show(scene: Scene | undefined): void {
    this.scene = scene;
  }

  private field(name: string): HTMLInputElement | HTMLSelectElement {
    return this.form.elements.namedItem(name) as HTMLInputElement | HTMLSelectElement;
  }

  private get chosenPreset(): Preset | undefined {
    return this.vocabulary.preset(this.preset.value);
  }

  /** This is empty unless the chosen preset is a polymer. */
  private get standsFor(): string {
    return this.chosenPreset?.standsFor ?? "";
  }

  /** Returns the weights of the preset that is chosen in the form. */
  private weights(): Weight[] {
    const { vocabulary, preset } = this;
    return vocabulary.weightsAmong(vocabulary.preset(preset.value)?.weights ?? [], preset.value);
  }

  /** Withdraws the proposed length, which would cut a protein short or repeat it. */
  private takeSequence(): void {
    if (!this.lengthIsTyped && this.options.hasSequence) this.field("length").value = "";
    this.failure.textContent = "";
    this.showHints();
  }

  /** Says what the chosen preset is, and suggests its weights and lattices. */
  private showHints(): void {
    const hint = (name: string, text: string): void =>
      this.field(name).setAttribute("placeholder", text);
    // A polymer can focus only on the weights that it varies, and fix only the others.
    const varied = this.options.text("vary").split(/\s*,\s*/);
    const weights = this.weights();
    const focused = weights.find(({ name }) => varied.includes(name)) ?? weights[0];
    const fixed = weights.filter(({ name }) => !varied.includes(name)).slice(0, 2);
    const lattices = this.vocabulary.latticesOf(this.preset.value);
    const summary = this.chosenPreset?.summary;
    find("#preset-summary", HTMLElement).textContent = summary ? sentenceOf(summary) : "";
    hint("length", this.options.hasSequence ? "the letters, less one" : "");
    if (this.options.text("method") === "pivot") hint("focus", PIVOT_FOCUS_HINT);
    else if (this.field("energy").value.trim() !== "") {
      const { thermalVariables } = this.vocabulary;
      const isPulled = weights.some(
        ({ name, followsHeightRule }) =>
          followsHeightRule && (this.standsFor === "" || varied.includes(name)),
      );
      hint(
        "focus",
        `as ${thermalVariables
          .slice(isPulled ? 0 : -1)
          .map(focusExample)
          .join(",")}`,
      );
    } else hint("focus", focused ? `wide; or as ${focusExample(focused)}` : "");
    const taker = [focused, ...weights].find((weight) => weight && !weight.followsHeightRule);
    hint("energy", taker ? `none; or as ${taker.name}=-1` : "");
    hint("fix", `none; or as ${fixed.map(fixedExample).join(",")}`);
    hint("dimension", lattices[0] ? `${lattices[0].dimension} (${lattices[0].name})` : "");
    // A polymer's lattice gives its dimension.
    find("label:has([name=dimension])", HTMLElement, this.form).hidden = this.standsFor !== "";
    find("#lattices", HTMLElement).replaceChildren(
      ...lattices.map(({ name, dimension }) => new Option(name, String(dimension))),
    );
  }

  /** Opens the form, which proposes more of the model on show. */
  private open(): void {
    const { scene } = this;
    if (scene && scene.model.jobs > 0) {
      const { spec } = scene.model;
      const fields = new Map(modelFields(this.vocabulary, spec))
        .set("model", presetOf(spec.name))
        .set("length", String(scene.length));
      for (const name of ["model", "fix", "dimension", "interface-dimension", "length"]) {
        this.field(name).value = fields.get(name) ?? "";
      }
      this.options.show(scene.preset, spec.name);
      this.proposeFocus(scene);
      this.lengthIsTyped = false;
    }
    this.showHints();
    this.failure.textContent = "";
    this.dialog.showModal();
  }

  /** Proposes the temperatures and forces on show, and withdraws them once there are none. */
  private proposeFocus(scene: Scene): void {
    if (scene.energies === undefined && !this.focusIsProposed) return;
    const ranges = this.vocabulary.thermalVariables
      .filter(({ name }) => scene.variables.includes(name))
      .map((variable) => focusExample({ ...variable, linearAxis: scene.axisOf(variable.name) }));
    this.field("energy").value = assignmentsText(scene.energies ?? {});
    this.field("focus").value = ranges.join(",");
    this.focusIsProposed = scene.energies !== undefined;
  }

  private spec(): object {
    const text = (name: string): string => this.field(name).value;
    const energies = energiesFrom(this.weights(), text("energy"));
    const count = (name: string): number => {
      const value = countFrom(text(name));
      if (value !== undefined) return value;
      throw new Error(`give the ${name.replace("-", " ")} as a whole number above zero`);
    };
    const optionalCount = (name: string): number | undefined =>
      text(name).trim() === "" ? undefined : count(name);
    return {
      model: {
        name: this.options.name(text("model"), this.standsFor),
        dimension: this.standsFor === "" ? optionalCount("dimension") : undefined,
        interfaceDimension: optionalCount("interface-dimension"),
        fixed: fixedFrom(this.weights(), text("fix")),
      },
      length: this.options.hasSequence ? optionalCount("length") : count("length"),
      budget: { seconds: secondsFrom(text("time")) },
      focus: focusFrom([...this.weights(), ...this.vocabulary.thermalVariables], text("focus")),
      ...(Object.keys(energies).length > 0 && { energies }),
    };
  }

  /** `source` holds the button that was pressed, and shows a failure. */
  private async create(spec: () => object, source: HTMLElement): Promise<void> {
    if (source.ariaBusy === "true") return;
    const failure = find(".failure", HTMLElement, source);
    source.ariaBusy = "true";
    failure.textContent = "";
    try {
      const [job] = await call<Job>("CreateJob", { spec: spec() });
      this.dialog.close();
      find("#welcome", HTMLElement).hidden = true;
      if (job) this.onCreated(job);
    } catch (error) {
      failure.textContent = sentenceOf(error);
    }
    source.ariaBusy = "false";
  }
}
