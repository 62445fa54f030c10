// Starts jobs: from the form, or the first one with a single click.
import { call } from "./api";
import { find } from "./dom";
import { countFrom, fixedFrom, focusFrom, secondsFrom } from "./input";
import type { Job } from "./messages";
import type { Scene } from "./scene";
import { sentenceOf } from "./text";
import { modelFields } from "./view";

const FIRST_JOB = { model: { name: "full" }, length: 64, budget: { seconds: 30 } };

export class JobForm {
  private readonly dialog = find("#job-dialog", HTMLDialogElement);
  private readonly form = find("form", HTMLFormElement, this.dialog);
  private scene?: Scene;

  constructor(private readonly onCreated: (job: Job) => void) {
    const welcome = find("#welcome", HTMLElement);
    find("#first-job", HTMLElement).addEventListener("click", () => {
      void this.create(() => FIRST_JOB, welcome);
    });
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

  /** Proposes more of what is on show. */
  private open(): void {
    const { scene } = this;
    if (scene && scene.model.jobs > 0) {
      const fields = new Map(modelFields(scene.model.spec)).set("length", String(scene.length));
      for (const name of ["model", "fix", "dimension", "interface-dimension", "length"]) {
        this.field(name).value = fields.get(name) ?? "";
      }
    }
    find(".failure", HTMLElement, this.form).textContent = "";
    this.dialog.showModal();
  }

  private spec(): object {
    const text = (name: string): string => this.field(name).value;
    const count = (name: string): number => {
      const value = countFrom(text(name));
      if (value !== undefined) return value;
      throw new Error(`give the ${name.replace("-", " ")} as a whole number above zero`);
    };
    const optionalCount = (name: string): number | undefined =>
      text(name).trim() === "" ? undefined : count(name);
    return {
      model: {
        name: text("model"),
        dimension: optionalCount("dimension"),
        interfaceDimension: optionalCount("interface-dimension"),
        fixed: fixedFrom(text("fix")),
      },
      length: count("length"),
      budget: { seconds: secondsFrom(text("time")) },
      focus: focusFrom(text("focus")),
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
