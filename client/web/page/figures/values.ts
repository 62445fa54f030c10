// The table of every quantity at the chosen point, and the command that prints the same numbers.
import { type Reading, read } from "../state/answers";
import { copyCommand, fetchCommandLine } from "../elements/command_line";
import { type Command, queryCommand, shellWords } from "../state/commands";
import { create, find, pause } from "../elements/dom";
import { Panel, REST_MILLISECONDS } from "../elements/panel";
import type { Scene } from "../state/scene";
import { measurementText } from "../state/text";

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
  /** This prints the numbers on show. */
  private command?: Command;

  /** The answers are also how the page learns which quantities a model has. */
  constructor(private readonly onQuantities: (names: string[]) => void) {
    const button = find("#copy-command", HTMLElement);
    this.panel.onClick(button, async () => {
      if (this.command) await copyCommand(this.command, button);
    });
  }

  show(scene: Scene | undefined): void {
    const before = this.scene;
    this.scene = scene;
    if (scene === undefined) {
      this.panel.hide();
      return;
    }
    this.panel.element.hidden = false;
    if (before === undefined || queryCommand(before).join(" ") !== queryCommand(scene).join(" "))
      void this.refresh();
  }

  async refresh(): Promise<void> {
    const { scene } = this;
    if (scene === undefined) return;
    await this.panel.load(async (signal) => {
      await pause(REST_MILLISECONDS, signal);
      const [readings, commandLine] = await Promise.all([
        read(scene.query([scene.length]), signal),
        fetchCommandLine(signal),
      ]);
      signal.throwIfAborted();
      const { reason = "", phase = "" } = readings[0] ?? {};
      find("#value-list", HTMLElement).replaceChildren(
        ...readings.map((reading) => entryOf(scene, reading)),
      );
      find("#phase", HTMLElement).textContent = phase && `Phase: ${phase}`;
      find("#unreliable", HTMLElement).textContent = reason && `Not reliable: ${reason}.`;
      this.command = queryCommand(scene);
      // Lines break between the options, and not at their hyphens.
      const options = shellWords(commandLine, this.command).flatMap((option) => [
        " ",
        create("span", option),
      ]);
      find("#command", HTMLElement).replaceChildren(...options.slice(1));
      find("#token-note", HTMLElement).hidden = !commandLine.needsToken;
      this.onQuantities(readings.map(({ quantity }) => quantity));
    });
  }
}
