// Keeps one cut through the chosen point in step with the scene, and moves the point along it.
import { read } from "../state/answers";
import { positionOf } from "../state/axis";
import { curvesCommand } from "../state/commands";
import { type Cut, drawCut } from "./cut_plot";
import { find, fromTemplate, onDrag, onKeys, pause } from "../elements/dom";
import { answersAsCsv, offerDownloads } from "../elements/downloads";
import { Panel, REST_MILLISECONDS } from "../elements/panel";
import type { Scene } from "../state/scene";
import type { Change } from "../state/view";

const CUT_POINTS = 201;
const ARROWS: Partial<Record<string, number>> = { ArrowLeft: -1, ArrowRight: 1 };

function queryAlong(scene: Scene, weight: string): object {
  return scene.query(scene.cutLengths, [weight], CUT_POINTS);
}

export class CutPanel {
  readonly panel = new Panel(fromTemplate("#cut"));
  private readonly picture = find(".picture", HTMLElement, this.panel.element);
  /** The key changes with all that the cut shows, but the point's place along it. */
  private wanted?: { scene: Scene; weight: string; key: string };
  private cut?: Cut & { key: string };
  /** The axis runs between these pixels of the picture. */
  private span = { left: 0, right: 1 };

  /** `rank` counts the axes from the horizontal one. */
  constructor(
    private readonly rank: number,
    private readonly change: Change,
  ) {
    const { picture } = this;
    find("#cuts", HTMLElement).append(this.panel.element);
    new ResizeObserver(() => this.draw()).observe(picture);
    onDrag(picture, ({ clientX }) => {
      const { left, right } = this.span;
      this.movePoint(
        () => (clientX - picture.getBoundingClientRect().left - left) / (right - left),
      );
    });
    onKeys(picture, ({ key, shiftKey }) => {
      const arrow = ARROWS[key];
      if (arrow) this.movePoint((position) => position + arrow * (shiftKey ? 0.1 : 0.01));
      return arrow !== undefined;
    });
    offerDownloads(this.panel, "csv", () => {
      const svg = picture.querySelector("svg");
      if (this.cut === undefined || svg === null) return undefined;
      const { scene, weight } = this.cut;
      const name = `${scene.fieldAlong(weight).name} along ${weight} ${scene.title([weight])}`;
      const data = (): Promise<string> => answersAsCsv(queryAlong(scene, weight));
      return { name, svg, data, command: curvesCommand(scene, weight) };
    });
  }

  show(scene: Scene | undefined): void {
    const { wanted: before, cut } = this;
    const weight = scene?.plane.at(-1 - this.rank);
    if (scene === undefined || weight === undefined) {
      this.wanted = this.cut = undefined;
      this.draw();
      this.panel.hide();
      return;
    }
    const key = JSON.stringify([
      queryAlong(scene, weight),
      scene.fieldAlong(weight),
      scene.view.labels[weight],
    ]);
    this.wanted = { scene, weight, key };
    this.panel.element.hidden = false;
    if (key !== before?.key) void this.refresh();
    if (key === cut?.key && scene.valueOf(weight) !== cut.scene.valueOf(weight)) {
      cut.scene = scene;
      this.draw();
    }
  }

  async refresh(): Promise<void> {
    if (this.wanted === undefined) return;
    const { scene, weight } = this.wanted;
    await this.panel.load(async (signal) => {
      await pause(REST_MILLISECONDS, signal);
      const readings = await read(queryAlong(scene, weight), signal, scene.fieldAlong(weight).name);
      signal.throwIfAborted();
      this.cut = this.wanted && { ...this.wanted, readings };
      this.draw();
    });
  }

  /** `to` takes the point's position along the axis, and returns the new one. */
  private movePoint(to: (position: number) => number): void {
    if (this.wanted === undefined) return;
    const { scene, weight } = this.wanted;
    const position = to(positionOf(scene.axisOf(weight), scene.valueOf(weight)));
    this.change({
      point: { ...scene.view.point, [weight]: scene.valueAt(weight, position, 0.004) },
    });
  }

  private draw(): void {
    const { cut, picture } = this;
    if (cut === undefined || cut.readings.length === 0 || picture.clientWidth === 0) {
      picture.replaceChildren();
      return;
    }
    const { svg, ...span } = drawCut(cut, picture.clientWidth, picture.clientHeight);
    this.span = span;
    picture.replaceChildren(svg);
  }
}
