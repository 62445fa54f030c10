// A part of the page that shows answers from the server, and has one load in flight at a time.
import { CallError } from "../service/api";
import { find } from "./dom";
import { sentenceOf } from "../state/text";

/** The scene must rest for this long before anything slow is asked for. */
export const REST_MILLISECONDS = 200;

const TRANSIENT_FAILURES = ["UNAVAILABLE", "CANCELLED", "ABORTED", "UNAUTHENTICATED", "UNKNOWN"];

export class Panel {
  /** This is true if the last load failed for a reason that may have passed. */
  worthRetrying = false;
  private controller = new AbortController();
  private readonly failure: HTMLElement;

  constructor(readonly element: HTMLElement) {
    this.failure = find(".failure", HTMLElement, element);
  }

  /** Runs a load and abandons the one before, which makes the server drop it too. */
  async load(task: (signal: AbortSignal) => Promise<void>): Promise<void> {
    this.controller.abort();
    const { signal } = (this.controller = new AbortController());
    this.element.ariaBusy = "true";
    let failure: unknown;
    await task(signal).catch((error: unknown) => (failure = error));
    if (signal.aborted) return;
    const kept = this.element.querySelector(".picture svg") ? " This is the last picture." : "";
    this.failure.textContent = failure === undefined ? "" : sentenceOf(failure) + kept;
    this.worthRetrying = failure instanceof CallError && TRANSIENT_FAILURES.includes(failure.code);
    this.element.ariaBusy = "false";
  }

  get busy(): boolean {
    return this.element.ariaBusy === "true";
  }

  /** Makes a button run a task, one at a time, and shows its failure. */
  onClick(button: HTMLElement, task: () => Promise<void>): void {
    button.addEventListener("click", () => {
      if (button.ariaBusy === "true") return;
      button.ariaBusy = "true";
      void task()
        .catch((error: unknown) => (this.failure.textContent = sentenceOf(error)))
        .finally(() => (button.ariaBusy = "false"));
    });
  }

  /** Abandons the load, and forgets how the last one went. */
  stop(): void {
    this.controller.abort();
    this.element.ariaBusy = "false";
    this.failure.textContent = "";
    this.worthRetrying = false;
  }

  hide(): void {
    this.stop();
    this.element.hidden = true;
  }
}
