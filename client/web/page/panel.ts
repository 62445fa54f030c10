// A part of the page that shows answers from the server, and has one load in flight at a time.
import { find } from "./dom";
import { sentenceOf } from "./text";

export class Panel {
  private controller = new AbortController();
  private readonly failure: HTMLElement;

  constructor(readonly element: HTMLElement) {
    this.failure = find(".failure", HTMLElement, element);
  }

  /** Abandons the load before, which makes the server drop it too. */
  async load(task: (signal: AbortSignal) => Promise<void>): Promise<void> {
    this.controller.abort();
    const { signal } = (this.controller = new AbortController());
    this.element.ariaBusy = "true";
    let failure = "";
    try {
      await task(signal);
    } catch (error) {
      failure = sentenceOf(error);
    }
    if (signal.aborted) return;
    this.failure.textContent = failure;
    this.element.ariaBusy = "false";
  }

  get busy(): boolean {
    return this.element.ariaBusy === "true";
  }

  hide(): void {
    this.controller.abort();
    this.element.ariaBusy = "false";
    this.element.hidden = true;
  }
}
