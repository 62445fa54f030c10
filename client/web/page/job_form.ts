// Starts jobs: from the form, or the first one with a single click.
import { call } from "./api";
import { find } from "./dom";
import type { Job } from "./messages";
import type { Scene } from "./scene";
import { sentenceOf } from "./text";
import { fixedFrom, modelFields } from "./view";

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
    const number = (name: string): number | undefined =>
      Number(this.field(name).value) || undefined;
    const fixed = fixedFrom(this.field("fix").value);
    if (fixed === undefined) throw new Error("give fixed weights as w=6, or as b=0.5,y=2");
    const focus: Record<string, object> = {};
    for (const item of this.field("focus")
      .value.split(",")
      .filter((part) => part.trim() !== "")) {
      const [, weight, from, to] = /^\s*([bwy])\s*=([^:]+)(?::([^:]+))?$/.exec(item) ?? [];
      const range = { low: Number(from), high: Number(to ?? from) };
      if (weight === undefined || !Number.isFinite(range.low + range.high)) {
        throw new Error("give the focus as w=1.5:2.5, or as b=0:1,y=2");
      }
      focus[weight] = range;
    }
    return {
      model: {
        name: this.field("model").value,
        dimension: number("dimension"),
        interfaceDimension: number("interface-dimension"),
        fixed,
      },
      length: number("length"),
      budget: { seconds: number("seconds") },
      focus,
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
