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

export function svgElement(
  tag: string,
  attributes: Record<string, string | number>,
  ...children: (Node | string)[]
): SVGElement {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, String(value));
  element.append(...children);
  return element;
}

/** Hands `press` each key without a modifier but Shift. It says whether the key is one that it uses. */
export function onKeys(element: HTMLElement, press: (event: KeyboardEvent) => boolean): void {
  element.addEventListener("keydown", (event) => {
    if (!event.ctrlKey && !event.metaKey && !event.altKey && press(event)) event.preventDefault();
  });
}

/** Calls `follow` as the main button goes down on an element, and at each move until it comes up. */
export function onDrag(
  element: HTMLElement,
  follow: (event: PointerEvent, before: PointerEvent) => void,
): void {
  let before: PointerEvent | undefined;
  const take = (event: PointerEvent): void => {
    follow(event, before ?? event);
    before = event;
  };
  const begin = (event: PointerEvent): void => {
    if (event.button !== 0) return;
    event.stopPropagation(); // What lies under or within the element takes no part.
    element.setPointerCapture(event.pointerId);
    before = undefined;
    take(event);
  };
  element.addEventListener("pointerdown", begin, { capture: true });
  element.addEventListener("pointermove", (event) => {
    if (element.hasPointerCapture(event.pointerId)) take(event);
  });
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
