// The part of the job form that holds a model's options, with a field for each that is described.
import { create, find, fromTemplate, setOptions } from "../elements/dom";
import type { Option, Preset } from "../service/messages";
import { type Options, nameWith, optionsOf, presetOf } from "../service/model_name";
import { sequenceFrom, textFrom } from "../state/sequence";
import { sentenceOf } from "../state/text";

/** This option may be long, may come from a file, and gives a job its default length. */
const SEQUENCE = "sequence";
const LARGEST_FILE_BYTES = 2 ** 20;

type Control = HTMLInputElement | HTMLSelectElement | HTMLTextAreaElement;

function controlFor({ name, example, choices }: Option): Control {
  if (choices.length > 0) {
    const select = document.createElement("select");
    const entries = choices.map((choice) => [choice, choice]);
    setOptions(select, entries, choices[0] ?? "");
    return select;
  }
  if (example === "") return Object.assign(document.createElement("input"), { type: "checkbox" });
  const control = document.createElement(name === SEQUENCE ? "textarea" : "input");
  return Object.assign(control, { placeholder: `none; or as ${example}`, spellcheck: false });
}

function isSwitch(control: Control): control is HTMLInputElement {
  return control.type === "checkbox";
}

export class OptionFields {
  private readonly element = find("#options", HTMLFieldSetElement);
  private readonly controls = new Map<Option, Control>();
  /** These are the label and the explanation of each option. */
  private readonly rows = new Map<Option, HTMLElement[]>();

  constructor(
    options: Option[],
    private readonly onSequence: () => void,
    private readonly onFailure: (error: unknown) => void,
  ) {
    for (const option of options) {
      const control = controlFor(option);
      const label = option.name.replace(/^./, (first) => first.toUpperCase());
      const meaning = create("small", sentenceOf(option.meaning));
      meaning.id = `meaning-${this.controls.size}`;
      control.setAttribute("aria-describedby", meaning.id);
      control.ariaLabel = label;
      if (option.name === SEQUENCE) {
        control.addEventListener("input", onSequence);
        meaning.append(" ", this.fileButton(control));
      }
      const row = [create("label", label, control), meaning];
      this.element.append(...row);
      this.rows.set(option, row);
      this.controls.set(option, control);
    }
  }

  get hasSequence(): boolean {
    return this.text(SEQUENCE) !== "";
  }

  /** Returns what an option's field holds, unchecked. */
  text(option: string): string {
    return [...this.controls].find(([{ name }]) => name === option)?.[1].value.trim() ?? "";
  }

  /** Shows the fields that a preset takes, filled from a model's name, and clears the others. */
  show(preset: Preset | undefined, name = preset?.standsFor ?? ""): void {
    const options = optionsOf(name);
    this.element.hidden = true;
    for (const [option, control] of this.controls) {
      const isTaken = Boolean(preset?.standsFor) || preset?.options?.includes(option.name) === true;
      for (const part of this.rows.get(option) ?? []) part.hidden = !isTaken;
      if (isTaken) this.element.hidden = false;
      const value = isTaken ? options.get(option.name) : undefined;
      if (isSwitch(control)) control.checked = value === true;
      else control.value = typeof value === "string" ? value : (option.choices[0] ?? "");
    }
  }

  /** Returns the model's name with the options in the fields. Throws if one cannot be read. */
  name(preset: string, standsFor: string): string {
    const options = this.read();
    if (standsFor === "") return nameWith(preset, options);
    for (const [option, value] of optionsOf(standsFor)) {
      if (value === "" && !options.has(option)) throw new Error(`give the ${option} of ${preset}`);
    }
    // The preset's own name would bring back an option that the user has cleared.
    return nameWith(presetOf(standsFor), options);
  }

  /** Leaves out the options that have their defaults. */
  private read(): Options {
    const options: Options = new Map();
    for (const [{ name, choices }, control] of this.controls) {
      const text = control.value.trim();
      if (isSwitch(control)) {
        if (control.checked) options.set(name, true);
      } else if (text !== (choices[0] ?? "")) {
        const isSequence = name === SEQUENCE;
        options.set(name, isSequence ? sequenceFrom(control.value) : text.replace(/ *, */g, ","));
      }
    }
    return options;
  }

  private fileButton(control: Control): HTMLElement {
    const element = fromTemplate("#sequence-file");
    const chooser = find("input", HTMLInputElement, element);
    find("button", HTMLElement, element).addEventListener("click", () => chooser.click());
    chooser.addEventListener("change", () => {
      const file = chooser.files?.[0];
      if (file) this.load(file, control).catch(this.onFailure);
      chooser.value = ""; // The same file may be chosen again, once it has been corrected.
    });
    return element;
  }

  private async load(file: File, control: Control): Promise<void> {
    if (file.size > LARGEST_FILE_BYTES) {
      throw new Error("this file is too large for a sequence; choose a text or FASTA file");
    }
    control.value = sequenceFrom(textFrom(new Uint8Array(await file.arrayBuffer())));
    this.onSequence();
  }
}
