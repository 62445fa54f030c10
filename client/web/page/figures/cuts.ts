// Keeps one cut through the chosen point in step with the scene.
import { read } from "../state/answers";
import { type Cut, drawCut } from "./cut_plot";
import { find, pause, fromTemplate } from "../elements/dom";
import { offerDownloads } from "../elements/downloads";
import { Panel, REST_MILLISECONDS } from "../elements/panel";
import type { Scene } from "../state/scene";

const CUT_POINTS = 201;

function queryAlong(scene: Scene, weight: string): object {
  return scene.query(scene.cutLengths, [weight], CUT_POINTS);
}

export class CutPanel {
  readonly panel = new Panel(fromTemplate("#cut"));
  private readonly picture = find(".picture", HTMLElement, this.panel.element);
  private wanted?: { scene: Scene; weight: string; key: string };
  private cut?: Cut;

  /** `rank` counts the axes from the horizontal one. */
  constructor(private readonly rank: number) {
    find("#cuts", HTMLElement).append(this.panel.element);
    new ResizeObserver(() => this.draw()).observe(this.picture);
    offerDownloads(this.panel.element, () => {
      const svg = this.picture.querySelector("svg");
      if (this.cut === undefined || svg === null) return undefined;
      const { scene, weight } = this.cut;
      const name = `${scene.view.quantity} along ${weight} ${scene.title([weight])}`;
      return { name, svg, query: queryAlong(scene, weight) };
    });
  }

  show(scene: Scene | undefined): void {
    const before = this.wanted;
    const weight = scene?.plane.at(-1 - this.rank);
    if (scene === undefined || weight === undefined) {
      this.wanted = this.cut = undefined;
      this.draw();
      this.panel.hide();
      return;
    }
    const key = JSON.stringify([queryAlong(scene, weight), scene.view.quantity, scene.constants()]);
    this.wanted = { scene, weight, key };
    this.panel.element.hidden = false;
    if (key !== before?.key) void this.refresh();
  }

  async refresh(): Promise<void> {
    if (this.wanted === undefined) return;
    const { scene, weight } = this.wanted;
    await this.panel.load(async (signal) => {
      await pause(REST_MILLISECONDS, signal);
      const readings = await read(queryAlong(scene, weight), signal, scene.view.quantity);
      signal.throwIfAborted();
      this.cut = { scene, weight, readings };
      this.draw();
    });
  }

  private draw(): void {
    const { cut, picture } = this;
    if (cut === undefined || cut.readings.length === 0) picture.replaceChildren();
    else picture.replaceChildren(drawCut(cut, picture.clientWidth, picture.clientHeight));
  }
}
