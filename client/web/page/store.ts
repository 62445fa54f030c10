// Follows the models and jobs of the store. It polls, since a stream for each job would hold one of
// the few connections that a browser opens, and would not tell of jobs that others start.
import { CallError, call, useToken } from "./service/api";
import { find, pause } from "./elements/dom";
import { isActive } from "./forms/job_list";
import type { Description, Job, Model } from "./service/messages";
import { sentenceOf } from "./state/text";
import { Vocabulary } from "./service/vocabulary";

export interface Contents {
  vocabulary: Vocabulary;
  /** The models that have jobs come first, and then the solved ones. */
  models: Model[];
  jobs: Job[];
}

const ACTIVE_MILLISECONDS = 700;
const IDLE_MILLISECONDS = 3000;

function askForToken(refusal: CallError): Promise<void> {
  const dialog = find("#token-dialog", HTMLDialogElement);
  const field = find("[type=password]", HTMLInputElement, dialog);
  find(".reason", HTMLElement, dialog).textContent = sentenceOf(refusal);
  dialog.showModal();
  return new Promise((resolve) => {
    dialog.onclose = () => {
      if (field.value.trim() !== "") useToken(field.value.trim());
      field.value = "";
      resolve();
    };
  });
}

async function fetchVocabulary(): Promise<Vocabulary> {
  try {
    const [description] = await call<Description>("Describe");
    if (description === undefined) throw new Error("the server has sent no description");
    return new Vocabulary(description);
  } catch (error) {
    if (!(error instanceof CallError && error.code === "UNIMPLEMENTED")) throw error;
    throw new Error(
      "this server is too old for the explorer, since it cannot describe its models. Upgrade " +
        "permea-server and restart it, or use the explorer of the server's own release",
    );
  }
}

export class Store {
  private wait = new AbortController();

  constructor(private readonly onContents: (contents: Contents) => void) {
    document.addEventListener("visibilitychange", () => this.pollNow());
  }

  pollNow(): void {
    this.wait.abort();
  }

  async follow(): Promise<never> {
    const notice = find("#connection", HTMLElement);
    for (;;) {
      this.wait = new AbortController();
      let interval = IDLE_MILLISECONDS;
      try {
        if (!document.hidden) {
          const start = performance.now();
          const contents = await this.list();
          // What was listed before a job began would tell the page that its model has no data.
          if (this.wait.signal.aborted) continue;
          this.onContents(contents);
          notice.textContent = "";
          if (contents.jobs.some(isActive)) interval = ACTIVE_MILLISECONDS;
          interval += 3 * (performance.now() - start); // Thousands of jobs are slow to list.
        }
      } catch (error) {
        notice.textContent = sentenceOf(error);
        if (error instanceof CallError && error.code === "UNAUTHENTICATED") {
          notice.textContent = "Not signed in.";
          await askForToken(error);
          continue;
        }
      }
      if (!this.wait.signal.aborted) await pause(interval, this.wait.signal);
    }
  }

  /** Jobs are listed first, so that the models hold all the work of a job that has ended. */
  private async list(): Promise<Contents> {
    const jobs = await call<Job>("ListJobs");
    const vocabulary = await fetchVocabulary();
    const models = await Promise.all([
      call<Model>("ListModels"),
      ...vocabulary.solvedPresets.map(({ name }) => call<Model>("GetModel", { name })),
    ]);
    return { vocabulary, jobs, models: models.flat() };
  }
}
