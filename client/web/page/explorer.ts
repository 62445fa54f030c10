// Makes a scene of the view and the store's contents, and has every part of the page show it.
import { call } from "./service/api";
import { Controls } from "./forms/controls";
import { CutPanel } from "./figures/cuts";
import { Diagram } from "./figures/diagram";
import { find, pause } from "./elements/dom";
import { explainWeights } from "./forms/help";
import { JobForm } from "./forms/job_form";
import { JobList, isActive } from "./forms/job_list";
import type { Job, Model, ModelSpec } from "./service/messages";
import { optionsOf } from "./service/model_name";
import { modelKey } from "./service/model_spec";
import { REST_MILLISECONDS } from "./elements/panel";
import { Scene, lengthsOf } from "./state/scene";
import type { Contents } from "./store";
import { lengthText, shortened } from "./state/text";
import { Values } from "./figures/values";
import {
  DEFAULT_QUANTITY,
  type View,
  fragmentOf,
  showing,
  unusedFields,
  viewFrom,
} from "./state/view";
import type { Vocabulary } from "./service/vocabulary";

/** Chooses the model of the newest job, or else a solved one, or else that of a first job. */
function defaultModel({ vocabulary, jobs }: Contents): ModelSpec {
  const preset = vocabulary.solvedPresets[0] ?? vocabulary.sampledPresets[0];
  return jobs.at(-1)?.spec.model ?? { name: preset?.name ?? "", fixed: {} };
}

function whyNoFigureShows(
  view: View,
  model: Model | undefined,
  { vocabulary, jobs }: Contents,
): string {
  if (model === undefined) {
    return `This store has no data for ${shortened(view.model?.name ?? "")}. Choose another model, or start a job.`;
  }
  if (lengthsOf(vocabulary, model).length > 0) {
    return "This model has no free weight to draw along. Its values are under “At the point”.";
  }
  const key = modelKey(vocabulary, model.spec);
  return jobs.some((job) => isActive(job) && modelKey(vocabulary, job.spec.model) === key)
    ? "The job is learning where to sample. The picture appears with its first samples."
    : `${model.title} has no samples yet. Resume its job, or start a longer one.`;
}

/** Names what was asked for and is not what the page shows. */
function substitutionsText(unused: string[], scene: Scene | undefined): string {
  const sentences = [];
  if (unused.length > 0)
    sentences.push(`The page cannot use ${unused.join(" or ")} in the address.`);
  const asked = scene ? [scene.view.length ?? scene.length, ...scene.view.cutLengths] : [];
  const missing = [...new Set(asked)].filter((length) => !scene?.lengths.includes(length));
  if (missing.length > 0) {
    sentences.push(
      `There are no data at n = ${missing.map(lengthText).join(", ")}, so the nearest length is shown.`,
    );
  }
  return sentences.join(" ");
}

/** Returns a text that changes with a model's answers, which may lag until a job stops. */
function dataVersionOf(model: Model | undefined, jobs: Job[]): string {
  return JSON.stringify([model?.tours, model?.jobs, model?.lengths, jobs.filter(isActive).length]);
}

export class Explorer {
  private view: View;
  /** These fields of the address are not followed. They are named until the view changes. */
  private unused: string[];
  private contents?: Contents;
  private quantities: string[] = [];
  /** This names the model on show, and the version of its data that the panels last asked for. */
  private loaded = { key: "", dataVersion: "" };
  private refreshing = false;
  private addressTimer = 0;

  private readonly change = (parts: Partial<View>): void => {
    this.view = { ...this.view, ...parts };
    this.unused = [];
    this.show();
    // The delay leaves one entry in the history for a whole drag.
    clearTimeout(this.addressTimer);
    this.addressTimer = window.setTimeout(() => {
      const fragment = fragmentOf(this.vocabulary, this.view);
      if (fragment !== location.hash) history.pushState(null, "", fragment);
    }, REST_MILLISECONDS);
  };

  private readonly controls: Controls;
  private readonly jobList: JobList;
  private readonly jobForm: JobForm;
  private readonly panels = [
    new Diagram(this.change),
    new CutPanel(0),
    new CutPanel(1),
    new Values((names) => this.takeQuantities(names)),
  ];

  /** `onJobsChanged` is called when the user has started, cancelled or resumed a job. */
  constructor(
    readonly vocabulary: Vocabulary,
    onJobsChanged: () => void,
  ) {
    this.view = viewFrom(vocabulary, location.hash);
    this.unused = unusedFields(vocabulary, location.hash);
    this.controls = new Controls(vocabulary, this.change);
    this.jobList = new JobList(vocabulary, this.change, onJobsChanged);
    this.jobForm = new JobForm(vocabulary, ({ spec }) => {
      this.contents = undefined; // They lack the new job.
      this.change({ model: spec.model, length: spec.length, cutLengths: [] });
      onJobsChanged();
    });
    addEventListener("hashchange", () => {
      clearTimeout(this.addressTimer);
      this.view = viewFrom(vocabulary, location.hash);
      this.unused = unusedFields(vocabulary, location.hash);
      this.show();
      void this.resolveModel();
    });
  }

  takeContents(contents: Contents): void {
    this.contents = contents;
    this.jobList.show(contents.jobs, contents.models);
    find("#welcome", HTMLElement).hidden = contents.jobs.length > 0;
    if (this.panels.some(({ panel }) => panel.worthRetrying)) this.loaded.dataVersion = "";
    this.show();
    void this.resolveModel();
    void this.refresh(contents.jobs);
  }

  /** An address may spell a model's options in many ways, and only the server knows its own. */
  private async resolveModel(): Promise<void> {
    const asked = this.view.model;
    if (!asked || this.chosenModel()) return;
    if (!this.vocabulary.isPolymer(asked.name) && optionsOf(asked.name).size === 0) return;
    // If the server has no such model, the page says so already.
    const [found] = await call<Model>("GetModel", asked).catch(() => []);
    if (found === undefined || this.view.model !== asked) return;
    this.replace({ model: found.spec });
    this.show();
  }

  private takeQuantities(names: string[]): void {
    this.quantities = names;
    const quantity = [this.view.quantity, DEFAULT_QUANTITY, ...names].find((x) =>
      names.includes(x),
    );
    if (quantity && quantity !== this.view.quantity)
      this.replace(showing(this.vocabulary, quantity));
    this.show();
  }

  /** Corrects the view, without a step that the Back button would return to. */
  private replace(parts: Partial<View>): void {
    this.view = { ...this.view, ...parts };
    history.replaceState(null, "", fragmentOf(this.vocabulary, this.view));
  }

  private chosenModel(): Model | undefined {
    const key = this.view.model && modelKey(this.vocabulary, this.view.model);
    return this.contents?.models.find(({ spec }) => modelKey(this.vocabulary, spec) === key);
  }

  private show(): void {
    const { vocabulary, contents } = this;
    if (contents === undefined) return;
    const { models, jobs } = contents;
    if (!this.view.model) this.replace({ model: defaultModel(contents) });
    const model = this.chosenModel();
    const scene =
      model && lengthsOf(vocabulary, model).length > 0
        ? new Scene(vocabulary, this.view, model)
        : undefined;
    const key = scene?.key ?? "";
    if (key !== this.loaded.key) this.loaded = { key, dataVersion: dataVersionOf(model, jobs) };

    const title = scene ? `${scene.model.title} · Permea` : "Permea";
    if (document.title !== title) document.title = title;
    find("#empty", HTMLElement).textContent = scene?.plane.length
      ? ""
      : whyNoFigureShows(this.view, model, contents);
    find("#substitutes", HTMLElement).textContent = substitutionsText(this.unused, scene);
    this.controls.showModels(models, model);
    this.controls.showQuantities(this.quantities, this.view.quantity);
    for (const part of [this.controls, this.jobForm, ...this.panels]) part.show(scene);
    explainWeights(scene);
    find("main", HTMLElement).hidden = false;
  }

  /** Reloads the panels if there are new samples, but leaves the job most of the processor. */
  private async refresh(jobs: Job[]): Promise<void> {
    const dataVersion = dataVersionOf(this.chosenModel(), jobs);
    if (dataVersion === this.loaded.dataVersion || this.refreshing) return;
    if (this.panels.some(({ panel }) => panel.busy)) return;
    this.refreshing = true;
    this.loaded.dataVersion = dataVersion;
    const start = performance.now();
    document.body.classList.add("sharpening");
    await Promise.all(this.panels.map((panel) => panel.refresh()));
    document.body.classList.remove("sharpening");
    await pause(2 * (performance.now() - start));
    this.refreshing = false;
  }
}
