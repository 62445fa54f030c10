// Makes a scene of the view and the store's contents, and has every part of the page show it.
import { call } from "./service/api";
import { Controls } from "./forms/controls";
import { CutPanel } from "./figures/cuts";
import { Diagram } from "./figures/diagram";
import { find, pause } from "./elements/dom";
import { EnergyFields } from "./forms/energy_fields";
import { explainWeights } from "./forms/help";
import { JobForm } from "./forms/job_form";
import { JobList, isActive } from "./forms/job_list";
import type { Job, Model, ModelSpec } from "./service/messages";
import { optionsOf } from "./service/model_name";
import { modelKey } from "./service/model_spec";
import { awaitedJob, substitutionsText, waitingText, whyNoFigureShows } from "./notices";
import { REST_MILLISECONDS } from "./elements/panel";
import { Scene, lengthsOf } from "./state/scene";
import type { Contents } from "./store";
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
import { WalkPanel } from "./figures/walk_panel";

/** Chooses the model of the newest job, or else a solved one, or else that of a first job. */
function defaultModel({ vocabulary, jobs }: Contents): ModelSpec {
  const preset = vocabulary.solvedPresets[0] ?? vocabulary.sampledPresets[0];
  return jobs.at(-1)?.spec.model ?? { name: preset?.name ?? "", fixed: {} };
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
  private scene?: Scene;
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
  private readonly energyFields: EnergyFields;
  private readonly jobList: JobList;
  private readonly jobForm: JobForm;
  private readonly panels = [
    new Diagram(this.change),
    new CutPanel(0, this.change),
    new CutPanel(1, this.change),
    new WalkPanel(),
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
    this.energyFields = new EnergyFields(vocabulary, this.change);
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
    if (!asked || this.storedModel(asked)) return;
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

  private storedModel(wanted: ModelSpec | undefined): Model | undefined {
    const key = wanted && modelKey(this.vocabulary, wanted);
    return this.contents?.models.find(({ spec }) => modelKey(this.vocabulary, spec) === key);
  }

  private sceneOf(view: View): Scene | undefined {
    const { vocabulary } = this;
    const model = this.storedModel(view.model);
    return model && lengthsOf(vocabulary, model).length > 0
      ? new Scene(vocabulary, view, model)
      : undefined;
  }

  /** Returns the model and the lengths that are on show, with the rest of the view as it is now. */
  private lastScene(): Scene | undefined {
    if (this.scene === undefined) return undefined;
    const { model, length, view } = this.scene;
    return this.sceneOf({ ...this.view, model: model.spec, length, cutLengths: view.cutLengths });
  }

  private show(): void {
    const { contents } = this;
    if (contents === undefined) return;
    const { models, jobs } = contents;
    if (!this.view.model) this.replace({ model: defaultModel(contents) });
    const model = this.storedModel(this.view.model);
    const awaited = awaitedJob(this.view, model, contents);
    const scene = (this.scene = (awaited && this.lastScene()) ?? this.sceneOf(this.view));
    const key = scene?.key ?? "";
    if (key !== this.loaded.key)
      this.loaded = { key, dataVersion: dataVersionOf(scene?.model, jobs) };

    const title = scene ? `${scene.model.title} · Permea` : "Permea";
    if (document.title !== title) document.title = title;
    find("#empty", HTMLElement).textContent = scene?.plane.length
      ? ""
      : whyNoFigureShows(this.view, scene?.model ?? model, contents);
    find("#waiting", HTMLElement).textContent = awaited && scene ? waitingText(awaited, scene) : "";
    find("#substitutes", HTMLElement).textContent = substitutionsText(
      this.unused,
      awaited ? undefined : scene,
    );
    this.controls.showModels(models, model);
    this.controls.showQuantities(this.quantities, this.view.quantity);
    for (const part of [this.controls, this.energyFields, this.jobForm, ...this.panels])
      part.show(scene);
    explainWeights(scene);
    find("main", HTMLElement).hidden = false;
  }

  /** Reloads the panels if there are new samples, but leaves the job most of the processor. */
  private async refresh(jobs: Job[]): Promise<void> {
    const dataVersion = dataVersionOf(this.scene?.model, jobs);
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
