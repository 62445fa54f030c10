// The explorer. The view and the store's contents make a scene, which every part of the page shows.
import { takeKeyFromAddress } from "./api";
import { Controls } from "./controls";
import { CutPanel } from "./cuts";
import { Diagram } from "./diagram";
import { find, pause } from "./dom";
import { JobForm } from "./job_form";
import { JobList, isActive } from "./job_list";
import type { Job, Model } from "./messages";
import { REST_MILLISECONDS } from "./panel";
import { Scene, lengthsOf } from "./scene";
import { type Contents, Store } from "./store";
import { lengthText } from "./text";
import { Values } from "./values";
import {
  USUAL_QUANTITY,
  type View,
  fragmentOf,
  modelKey,
  showing,
  unusedFields,
  viewFrom,
} from "./view";

function whyNothingShows(view: View, model: Model | undefined, jobs: Job[]): string {
  if (model === undefined) {
    return `This store has no data for ${view.model?.name ?? ""}. Choose another model, or start a job.`;
  }
  const key = modelKey(model.spec);
  return jobs.some((job) => isActive(job) && modelKey(job.spec.model) === key)
    ? "The job is learning where to sample. The picture appears with its first samples."
    : `${model.title} has no samples yet. Resume its job, or start a longer one.`;
}

/** Names what was asked for and is not what the page shows. */
function substitutesText(unused: string[], scene: Scene | undefined): string {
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

/** Changes whenever the answers about a model do. They may lag behind a job until it stops. */
function editionOf(model: Model | undefined, jobs: Job[]): string {
  return JSON.stringify([model?.tours, model?.jobs, model?.lengths, jobs.filter(isActive).length]);
}

class Explorer {
  private view = viewFrom(location.hash);
  /** Of the address, until the user changes the view. */
  private unused = unusedFields(location.hash);
  private contents?: Contents;
  private quantities: string[] = [];
  /** The model on show, and the edition of it that the panels were last asked to load. */
  private loaded = { key: "", edition: "" };
  private refreshing = false;
  private addressTimer = 0;

  private readonly change = (parts: Partial<View>): void => {
    this.view = { ...this.view, ...parts };
    this.unused = [];
    this.show();
    // One entry in the history for a whole drag.
    clearTimeout(this.addressTimer);
    this.addressTimer = window.setTimeout(() => {
      const fragment = fragmentOf(this.view);
      if (fragment !== location.hash) history.pushState(null, "", fragment);
    }, REST_MILLISECONDS);
  };

  private readonly store = new Store((contents) => this.takeContents(contents));
  private readonly controls = new Controls(this.change);
  private readonly jobList = new JobList(this.change, () => this.store.lookNow());
  private readonly jobForm = new JobForm(({ spec }) => {
    this.contents = undefined; // it lacks the new job
    this.change({ model: spec.model, length: spec.length, cutLengths: [] });
    this.store.lookNow();
  });
  private readonly panels = [
    new Diagram(this.change),
    new CutPanel(0),
    new CutPanel(1),
    new Values((names) => this.takeQuantities(names)),
  ];

  start(): void {
    addEventListener("hashchange", () => {
      if (location.hash.includes("key=")) location.reload();
      clearTimeout(this.addressTimer);
      this.view = viewFrom(location.hash);
      this.unused = unusedFields(location.hash);
      this.show();
    });
    void this.store.follow();
  }

  private takeContents(contents: Contents): void {
    this.contents = contents;
    this.jobList.show(contents.jobs, contents.models);
    find("#welcome", HTMLElement).hidden = contents.jobs.length > 0;
    if (this.panels.some(({ panel }) => panel.worthRetrying)) this.loaded.edition = "";
    this.show();
    void this.refresh(contents.jobs);
  }

  private takeQuantities(names: string[]): void {
    this.quantities = names;
    if (!names.includes(this.view.quantity)) this.replace(showing(USUAL_QUANTITY));
    this.show();
  }

  /** Corrects the view, without a step that the Back button would return to. */
  private replace(parts: Partial<View>): void {
    this.view = { ...this.view, ...parts };
    history.replaceState(null, "", fragmentOf(this.view));
  }

  private chosenModel(): Model | undefined {
    const key = this.view.model && modelKey(this.view.model);
    return this.contents?.models.find(({ spec }) => modelKey(spec) === key);
  }

  private show(): void {
    if (this.contents === undefined) return;
    const { models, jobs } = this.contents;
    if (!this.view.model) this.replace({ model: jobs.at(-1)?.spec.model ?? models.at(-1)?.spec });
    const model = this.chosenModel();
    const scene = model && lengthsOf(model).length > 0 ? new Scene(this.view, model) : undefined;
    const key = scene?.model.title ?? "";
    if (key !== this.loaded.key) this.loaded = { key, edition: editionOf(model, jobs) };

    const title = scene ? `${scene.model.title} · Permea` : "Permea";
    if (document.title !== title) document.title = title;
    find("#empty", HTMLElement).textContent = scene ? "" : whyNothingShows(this.view, model, jobs);
    find("#substitutes", HTMLElement).textContent = substitutesText(this.unused, scene);
    this.controls.showModels(models, model);
    this.controls.showQuantities(this.quantities, this.view.quantity);
    for (const part of [this.controls, this.jobForm, ...this.panels]) part.show(scene);
    find("main", HTMLElement).hidden = false;
  }

  /** Reloads the panels if there are new samples, but leaves the job most of the processor. */
  private async refresh(jobs: Job[]): Promise<void> {
    const edition = editionOf(this.chosenModel(), jobs);
    if (edition === this.loaded.edition || this.refreshing) return;
    if (this.panels.some(({ panel }) => panel.busy)) return;
    this.refreshing = true;
    this.loaded.edition = edition;
    const start = performance.now();
    document.body.classList.add("sharpening");
    await Promise.all(this.panels.map((panel) => panel.refresh()));
    document.body.classList.remove("sharpening");
    await pause(2 * (performance.now() - start));
    this.refreshing = false;
  }
}

takeKeyFromAddress();
new Explorer().start();
