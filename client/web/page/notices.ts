// Says why the page shows something else than was asked for, or nothing.
import { isActive } from "./forms/job_list";
import type { Job, Model } from "./service/messages";
import { modelKey } from "./service/model_spec";
import { type Scene, lengthsOf } from "./state/scene";
import type { Contents } from "./store";
import { lengthText, shortened } from "./state/text";
import type { View } from "./state/view";

/** Returns the job that is about to bring the first samples of what a view asks for, if any is. */
export function awaitedJob(
  view: View,
  model: Model | undefined,
  { vocabulary, jobs }: Contents,
): Job | undefined {
  const lengths = model ? lengthsOf(vocabulary, model) : [];
  if (view.length === undefined ? lengths.length > 0 : lengths.includes(view.length))
    return undefined;
  const key = view.model && modelKey(vocabulary, view.model);
  return jobs.find(
    (job) =>
      isActive(job) &&
      modelKey(vocabulary, job.spec.model) === key &&
      (lengths.length === 0 || job.spec.length === view.length),
  );
}

export function waitingText(job: Job, scene: Scene): string {
  const doing =
    job.state === "STATE_QUEUED"
      ? "waits for its turn"
      : job.phase === "PHASE_ENUMERATING"
        ? "is counting walks"
        : "is learning where to sample";
  return `Job ${job.id} ${doing}. Until it has data at n = ${job.spec.length}, the figures show ${scene.model.title} at n = ${lengthText(scene.length)}.`;
}

export function whyNoFigureShows(view: View, model: Model | undefined, contents: Contents): string {
  if (model === undefined) {
    return `This store has no data for ${shortened(view.model?.name ?? "")}. Choose another model, or start a job.`;
  }
  if (lengthsOf(contents.vocabulary, model).length > 0) {
    return "This model has no free weight to draw along. Its values are under “At the point”.";
  }
  return awaitedJob(view, model, contents)
    ? "The job is learning where to sample. The picture appears with its first samples."
    : `${model.title} has no samples yet. Resume its job, or start a longer one.`;
}

/** Names what was asked for and is not what the page shows. */
export function substitutionsText(unused: string[], scene: Scene | undefined): string {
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
