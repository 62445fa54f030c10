// Keeps the heat map in step with the scene: coarse while that changes, and fine once it rests.
import { read } from "../state/answers";
import { call } from "../service/api";
import type { Axis } from "../state/axis";
import { diagramCommand } from "../state/commands";
import { Cursor } from "./cursor";
import { find, pause } from "../elements/dom";
import { answersAsCsv, offerDownloads } from "../elements/downloads";
import { type Frame, HeatMap, colourAxis } from "./heat_map";
import type { PhaseBoundary } from "../service/messages";
import { Panel, REST_MILLISECONDS } from "../elements/panel";
import type { Scene } from "../state/scene";
import type { Change } from "../state/view";

const COARSE_SIDE = 31;
const FINE_SIDE = 151;
/** A query has one thread of the server, so a slow frame is overlapped by the next. */
const MOST_FRAMES_IN_FLIGHT = 2;
const STAGGER_MILLISECONDS = 40;

async function loadBoundaries(scene: Scene, signal: AbortSignal): Promise<PhaseBoundary[]> {
  if (!scene.showsBoundaries) return [];
  const [vertical, horizontal] = scene.plane.map((name) => ({ name, ...scene.axisOf(name) }));
  const weights = { ...scene.model.spec.fixed, ...scene.constants(scene.plane) };
  const [response] = await call<{ boundaries: PhaseBoundary[] }>(
    "TraceDirectedBoundaries",
    { horizontal, vertical, weights, energies: scene.energies },
    signal,
  );
  return response?.boundaries ?? [];
}

async function loadFrame(scene: Scene, side: number, signal: AbortSignal): Promise<Frame> {
  const { phases, quantity, swap } = scene.view;
  const withPhases = phases && scene.vocabulary.namesPhases;
  const [grid, boundaries] = await Promise.all([
    read({ ...scene.query([scene.length], scene.plane, side), withPhases }, signal, quantity),
    loadBoundaries(scene, signal),
  ]);
  // The server's order of the axes is fixed.
  const readings = swap
    ? grid.map((reading, i) => grid[(i % side) * side + Math.floor(i / side)] ?? reading)
    : grid;
  return { scene, side, readings, boundaries };
}

/** Two scenes have the same key if their frames differ only by what is held constant. */
function planeKey(scene: Scene): string {
  const { quantity, boundaries, phases, labels } = scene.view;
  const axes = scene.plane.map((name) => [name, scene.axisOf(name)]);
  return JSON.stringify([scene.subject, scene.length, quantity, boundaries, phases, labels, axes]);
}

function frameKey(scene: Scene): string {
  return `${planeKey(scene)} ${JSON.stringify(scene.constants(scene.plane))}`;
}

export class Diagram {
  readonly panel = new Panel(find("#diagram", HTMLElement));
  private readonly picture = find(".picture", HTMLElement, this.panel.element);
  private readonly heatMap = new HeatMap();
  private readonly cursor: Cursor;
  private scene?: Scene;
  private frame?: Frame;
  private colours?: { key: string; axis: Axis };
  /** This is the signal of the load that is fetching coarse frames, if one is. */
  private sketching?: AbortSignal;
  private drawRequest = 0;

  constructor(change: Change) {
    this.cursor = new Cursor(change);
    new ResizeObserver(() => this.drawSoon()).observe(this.picture);
    offerDownloads(this.panel, "csv", () => {
      const svg = this.picture.querySelector("svg");
      if (this.frame === undefined || svg === null) return undefined;
      const { scene, side } = this.frame;
      const name = `${scene.view.quantity} ${scene.title(scene.plane, scene.length)}`;
      const data = (): Promise<string> =>
        answersAsCsv(scene.query([scene.length], scene.plane, side));
      return { name, svg, data, command: diagramCommand(scene) };
    });
  }

  show(scene: Scene | undefined): void {
    const before = this.scene;
    this.scene = scene?.plane.length === 2 ? scene : undefined;
    if (this.scene === undefined) {
      this.frame = undefined;
      this.picture.replaceChildren();
      this.panel.hide();
      return;
    }
    this.panel.element.hidden = false;
    this.cursor.follow(this.scene);
    if (before?.view.logColours !== this.scene.view.logColours) this.drawSoon();
    if (before && frameKey(before) === frameKey(this.scene)) return;
    // A drag that dropped each coarse frame for the next would never show one.
    if (before && planeKey(before) === planeKey(this.scene) && this.sketching) return;
    void this.panel.load((signal) => this.sketchAndRefine(signal));
  }

  /** Reloads the same scene, after the store has changed. */
  async refresh(): Promise<void> {
    if (this.scene) await this.panel.load((signal) => this.refine(signal));
  }

  private async sketchAndRefine(signal: AbortSignal): Promise<void> {
    this.sketching = signal;
    try {
      await this.sketch(signal);
    } finally {
      if (this.sketching === signal) this.sketching = undefined;
    }
    await pause(REST_MILLISECONDS, signal);
    await this.refine(signal);
  }

  /** Shows coarse frames, in order, until the last is that of the scene. */
  private async sketch(signal: AbortSignal): Promise<void> {
    const inFlight: Promise<void>[] = [];
    let asked = "";
    while (this.scene && (asked !== frameKey(this.scene) || inFlight.length > 0)) {
      if (asked !== frameKey(this.scene) && inFlight.length < MOST_FRAMES_IN_FLIGHT) {
        asked = frameKey(this.scene);
        const loading = loadFrame(this.scene, COARSE_SIDE, signal);
        inFlight.push(
          Promise.all([loading, inFlight.at(-1)]).then(([frame]) => {
            this.take(frame, signal);
            void inFlight.shift();
          }),
        );
      }
      await Promise.race([...inFlight, pause(STAGGER_MILLISECONDS)]);
    }
  }

  private async refine(signal: AbortSignal): Promise<void> {
    if (this.scene === undefined) return;
    this.take(await loadFrame(this.scene, FINE_SIDE, signal), signal);
    this.draw();
  }

  private take(frame: Frame, signal: AbortSignal): void {
    signal.throwIfAborted();
    // The model lacks the quantity. The table of values is about to report which it has.
    if (frame.readings.length === 0) return;
    this.frame = frame;
    this.drawSoon();
  }

  /** Waits for the screen, so that the server works on the next frame while this one is drawn. */
  private drawSoon(): void {
    this.drawRequest ||= requestAnimationFrame(() => this.draw());
  }

  private draw(): void {
    cancelAnimationFrame(this.drawRequest);
    this.drawRequest = 0;
    const { frame, scene, picture } = this;
    if (frame === undefined || scene === undefined || picture.clientWidth === 0) return;
    const colours = this.fitColours(frame, scene.view.logColours);
    this.heatMap.draw(frame, colours, { width: picture.clientWidth, height: picture.clientHeight });
    if (!this.heatMap.svg.isConnected) picture.append(this.heatMap.svg);
    this.cursor.readFrom(frame);
  }

  /** During a drag the colour bar only widens, so that a colour keeps its meaning. */
  private fitColours(frame: Frame, logarithmic: boolean): Axis {
    const axis = colourAxis(frame.readings, logarithmic);
    const key = `${planeKey(frame.scene)} ${String(axis.logarithmic)}`;
    if (frame.side === COARSE_SIDE && this.colours?.key === key) {
      axis.low = Math.min(axis.low, this.colours.axis.low);
      axis.high = Math.max(axis.high, this.colours.axis.high);
    }
    this.colours = { key, axis };
    return axis;
  }
}
