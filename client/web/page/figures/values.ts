// The table of every quantity at the chosen point, and the command that prints the same numbers.
import { type Reading, read } from "../state/answers";
import { create, find, pause } from "../elements/dom";
import { modelFlags } from "../service/model_spec";
import { Panel, REST_MILLISECONDS } from "../elements/panel";
import type { Scene } from "../state/scene";
import { measurementText } from "../state/text";
import { lengthWord } from "../state/view";

function commandFor(scene: Scene): string {
  const words = [
    ...modelFlags(scene.vocabulary, scene.model.spec),
    ...["--length", lengthWord(scene.length)],
    ...Object.entries(scene.constants()).flatMap(([name, value]) => [`-${name}`, String(value)]),
    ...(scene.otherHeightRule ? ["--height", scene.otherHeightRule] : []),
  ];
  const quoted = (word: string): string =>
    /^[\w.,=+-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;
  return `permea query ${words.map(quoted).join(" ")}`;
}

function entryOf(scene: Scene, { quantity, value, error }: Reading): HTMLElement {
  const number = create("dd", measurementText(value, error));
  number.title = `${value} ± ${error}`;
  const entry = create("div", create("dt", scene.vocabulary.field(quantity).label), number);
  entry.dataset.quantity = quantity;
  return entry;
}

export class Values {
  readonly panel = new Panel(find("#values", HTMLElement));
  private scene?: Scene;

  /** The answers are also how the page learns which quantities a model has. */
  constructor(private readonly onQuantities: (names: string[]) => void) {}

  show(scene: Scene | undefined): void {
    const before = this.scene;
    this.scene = scene;
    if (scene === undefined) {
      this.panel.hide();
      return;
    }
    this.panel.element.hidden = false;
    if (before === undefined || commandFor(before) !== commandFor(scene)) void this.refresh();
  }

  async refresh(): Promise<void> {
    const { scene } = this;
    if (scene === undefined) return;
    await this.panel.load(async (signal) => {
      await pause(REST_MILLISECONDS, signal);
      const readings = await read(scene.query([scene.length]), signal);
      signal.throwIfAborted();
      const { reason = "", phase = "" } = readings[0] ?? {};
      find("#value-list", HTMLElement).replaceChildren(
        ...readings.map((reading) => entryOf(scene, reading)),
      );
      find("#phase", HTMLElement).textContent = phase && `Phase: ${phase}`;
      find("#unreliable", HTMLElement).textContent = reason && `Not reliable: ${reason}.`;
      // Lines break between the options, and not at their hyphens.
      const options = commandFor(scene)
        .split(/ (?=-)/)
        .flatMap((option) => [" ", create("span", option)]);
      find("#command", HTMLElement).replaceChildren(...options.slice(1));
      this.onQuantities(readings.map(({ quantity }) => quantity));
    });
  }
}
