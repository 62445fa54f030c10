// The active and the latest jobs, with their progress.
import { call } from "../service/api";
import { find, fromTemplate } from "../elements/dom";
import type { Job, Model } from "../service/messages";
import { modelKey } from "../service/model_spec";
import { durationText, sentenceOf, shortened } from "../state/text";
import type { Change } from "../state/view";
import type { Vocabulary } from "../service/vocabulary";

const MOST_JOBS = 8;
const LEAST_SECONDS_TO_LEARN = 30;

export function isActive(job: Job): boolean {
  return job.state === "STATE_QUEUED" || job.state === "STATE_RUNNING";
}

function statusOf(job: Job): string {
  const name = job.phase === "PHASE_UNSPECIFIED" ? job.state : job.phase;
  const parts = [name.replace(/^[A-Z]+_/, "").toLowerCase()];
  if (isActive(job) && job.remainingSeconds)
    parts.push(`${durationText(job.remainingSeconds)} left`);
  const measured = job.spec.method === "METHOD_PIVOT" ? "ln Z(w)/Z(1)" : "ln Z";
  if (job.medianError) parts.push(`${measured} ± ${Number(job.medianError.toPrecision(2))}`);
  return parts.join(" · ");
}

/** Resumes a job, and throws unless it goes on as asked. */
async function resume({ id, spec, tours, elapsedSeconds }: Job): Promise<void> {
  // A job whose time ran out before its first tour would fail again on the same budget.
  const outOfTime = tours === "0" && elapsedSeconds >= (spec.budget?.seconds ?? Infinity);
  const seconds = Math.max(LEAST_SECONDS_TO_LEARN, Math.ceil(4 * elapsedSeconds));
  const budget = outOfTime ? { ...spec.budget, seconds } : undefined;
  const [job] = await call<Job>("ResumeJob", { id, budget });
  if (job && !isActive(job)) {
    throw new Error(`job ${id} has already met its budget; start a new job to add samples`);
  }
  if (budget && job?.spec.budget?.seconds !== seconds) {
    throw new Error(`job ${id} runs already, and the server is too old to give it more time`);
  }
}

/** A job's row is updated in place, so that its buttons keep the focus. */
class JobItem {
  readonly element = fromTemplate("#job");
  private readonly name = find(".name", HTMLButtonElement, this.element);
  private readonly action = find(".action", HTMLButtonElement, this.element);

  constructor(
    private job: Job,
    change: Change,
    onChanged: () => void,
  ) {
    this.name.addEventListener("click", () => {
      change({ model: this.job.spec.model, length: this.job.spec.length, cutLengths: [] });
    });
    this.action.addEventListener("click", () => {
      const failure = find("#job-failure", HTMLElement);
      failure.textContent = "";
      const { job } = this;
      const sent: Promise<unknown> = isActive(job)
        ? call("CancelJob", { id: job.id })
        : resume(job);
      void sent
        .catch((error: unknown) => (failure.textContent = sentenceOf(error)))
        .finally(onChanged);
    });
  }

  show(job: Job, title: string): void {
    this.job = job;
    this.name.textContent = `${job.id}. ${shortened(title)}, n = ${job.spec.length}`;
    this.action.textContent = isActive(job) ? "Cancel" : "Resume";
    this.action.hidden = job.state === "STATE_SUCCEEDED";
    const progress = find("progress", HTMLProgressElement, this.element);
    progress.hidden = !isActive(job);
    progress.value = job.fractionDone;
    find(".status", HTMLElement, this.element).textContent = statusOf(job);
    find(".failure", HTMLElement, this.element).textContent =
      job.failure && sentenceOf(job.failure);
    find(".advice", HTMLElement, this.element).textContent = job.advice
      ? sentenceOf(job.advice)
      : "";
  }
}

export class JobList {
  private readonly list = find("#job-list", HTMLElement);
  private items = new Map<string, JobItem>();

  constructor(
    private readonly vocabulary: Vocabulary,
    private readonly change: Change,
    private readonly onChanged: () => void,
  ) {}

  show(jobs: Job[], models: Model[]): void {
    const { vocabulary } = this;
    const titles = new Map(models.map(({ spec, title }) => [modelKey(vocabulary, spec), title]));
    const shown = jobs.filter((job, i) => isActive(job) || i >= jobs.length - MOST_JOBS).reverse();
    const before = this.items;
    this.items = new Map();
    for (const job of shown) {
      const item = before.get(job.id) ?? new JobItem(job, this.change, this.onChanged);
      item.show(job, titles.get(modelKey(vocabulary, job.spec.model)) ?? job.spec.model.name);
      this.items.set(job.id, item);
    }
    if ([...before.keys()].join() !== [...this.items.keys()].join()) {
      this.list.replaceChildren(...[...this.items.values()].map(({ element }) => element));
    }
    const older = jobs.length - shown.length;
    find("#older-jobs", HTMLElement).textContent =
      older > 0 ? `And ${older} older, which permea jobs lists.` : "";
    find("#jobs", HTMLElement).hidden = jobs.length === 0;
  }
}
