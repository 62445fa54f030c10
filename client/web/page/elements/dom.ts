// Text enters the page only as text nodes. The content security policy refuses any other way.

/** Returns the element that index.html has under this selector. */
export function find<Kind extends Element>(
  selector: string,
  kind: new () => Kind,
  within: ParentNode = document,
): Kind {
  const found = within.querySelector(selector);
  if (found instanceof kind) return found;
  throw new Error(`the page has no ${kind.name} at ${selector}`);
}

/** Returns a copy of the content of a template. */
export function fromTemplate(template: string): HTMLElement {
  const { content } = find(template, HTMLTemplateElement);
  return find("*", HTMLElement, document.importNode(content, true));
}

export function create(tag: string, ...children: (Node | string)[]): HTMLElement {
  const element = document.createElement(tag);
  element.append(...children);
  return element;
}

/** Leaves the options alone if they are the same, since replacing them closes an open list. */
export function setOptions(select: HTMLSelectElement, options: string[][], chosen: string): void {
  const present = [...select.options].map((option) => [option.value, option.textContent]);
  if (JSON.stringify(present) !== JSON.stringify(options)) {
    select.replaceChildren(...options.map(([value, text]) => new Option(text, value)));
  }
  if (select.value !== chosen) select.value = chosen;
}

/** Sets a field when its value in the view changes, and so spares what the user is typing. */
export function setValue(input: HTMLInputElement, value: string | number): void {
  if (input.dataset.filled === String(value)) return;
  input.value = input.dataset.filled = String(value);
  input.setCustomValidity("");
}

/** Shows the complaint at the field, if there is one, and says whether all is well. */
export function validate(input: HTMLInputElement, complaint: string | undefined): boolean {
  input.setCustomValidity(complaint ?? "");
  return input.reportValidity();
}

/** Waits, but ends early and without an error once the signal is aborted. */
export function pause(milliseconds: number, signal?: AbortSignal): Promise<void> {
  return new Promise((resolve) => {
    setTimeout(resolve, milliseconds);
    signal?.addEventListener("abort", () => resolve());
  });
}
