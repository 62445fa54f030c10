// Keeps a typical walk in step with the chosen point, and turns one in three dimensions.
import { CallError, call } from "../service/api";
import { walksCommand } from "../state/commands";
import { find, onDrag, onKeys } from "../elements/dom";
import { offerDownloads } from "../elements/downloads";
import type { DrawWalksResponse } from "../service/messages";
import { Panel } from "../elements/panel";
import type { Scene } from "../state/scene";
import { type DrawnWalk, type Viewpoint, walkLengthOf, xyzOf } from "../state/walk";
import { drawWalk } from "./walk_picture";

const FIRST_VIEWPOINT: Viewpoint = { turn: 0.45, tilt: 0.35 };
const RADIANS_A_PIXEL = 0.01;
/** An arrow key turns the walk as a drag by these pixels does. */
const ARROWS: Partial<Record<string, [right: number, down: number]>> = {
  ArrowLeft: [-10, 0],
  ArrowRight: [10, 0],
  ArrowUp: [0, -10],
  ArrowDown: [0, 10],
};

function requestFor(scene: Scene): object {
  return { ...scene.subject, length: walkLengthOf(scene), weights: scene.constants() };
}

function keyOf(scene: Scene | undefined): string {
  return JSON.stringify(scene ? requestFor(scene) : null);
}

/** Says why a scene has no walk or a shorter one, or returns an empty text. */
function remarkOn(scene: Scene): string {
  if (scene.preset?.solved) {
    return "This model is solved exactly, so it has no walks to draw. Choose a model with samples, or start a job.";
  }
  const length = walkLengthOf(scene);
  return length < scene.length
    ? `To keep up with the point, the walk has ${length} steps and not ${scene.length}. The command permea walks draws longer ones.`
    : "";
}

async function fetchWalk(scene: Scene, signal: AbortSignal): Promise<DrawnWalk> {
  const [response] = await call<DrawWalksResponse>("DrawWalks", requestFor(scene), signal).catch(
    (error: unknown) => {
      if (!(error instanceof CallError && error.code === "UNIMPLEMENTED")) throw error;
      throw new Error("this server is too old to draw walks; upgrade permea-server");
    },
  );
  const walk = response?.walks[0];
  if (response === undefined || walk === undefined) throw new Error("the server has sent no walk");
  return { ...response, ...walk, scene };
}

export class WalkPanel {
  readonly panel = new Panel(find("#walk-panel", HTMLElement));
  private readonly picture = find(".picture", HTMLElement, this.panel.element);
  /** This is absent while no walk is wanted. */
  private scene?: Scene;
  private walk?: DrawnWalk;
  private viewpoint = FIRST_VIEWPOINT;

  constructor() {
    const { picture } = this;
    new ResizeObserver(() => this.draw()).observe(picture);
    find("#another-walk", HTMLElement).addEventListener("click", () => {
      if (!this.panel.busy) void this.load();
    });
    onDrag(picture, (event, before) =>
      this.turn(event.clientX - before.clientX, event.clientY - before.clientY),
    );
    onKeys(picture, ({ key }) => {
      const arrow = this.canTurn ? ARROWS[key] : undefined;
      if (arrow) this.turn(...arrow);
      return arrow !== undefined;
    });
    offerDownloads(this.panel, "xyz", () => {
      const { walk } = this;
      const svg = picture.querySelector("svg");
      if (walk === undefined || svg === null) return undefined;
      const name = `walk ${walk.scene.title([], walk.length)}`;
      return { name, svg, data: () => xyzOf(walk), command: walksCommand(walk) };
    });
  }

  show(scene: Scene | undefined): void {
    const before = this.scene;
    this.scene = scene?.view.walk && !scene.preset?.solved ? scene : undefined;
    this.panel.element.hidden = scene === undefined;
    this.panel.element.classList.toggle("idle", this.scene === undefined);
    find("#walk-remark", HTMLElement).textContent = scene?.view.walk ? remarkOn(scene) : "";
    if (keyOf(before) === keyOf(this.scene)) return;
    if (before?.key !== this.scene?.key) {
      this.walk = undefined;
      this.draw();
    }
    // A drag that dropped each call for the next would never show a walk.
    if (before?.key !== this.scene?.key || before?.length !== this.scene?.length) this.panel.stop();
    if (!this.panel.busy) void this.load();
  }

  /** New samples replace a walk only if it is in doubt, since the user may be studying it. */
  async refresh(): Promise<void> {
    if (!this.walk?.reliable || keyOf(this.walk.scene) !== keyOf(this.scene)) await this.load();
  }

  /** Fetches walks, one at a time, until the last is that of the scene. */
  private async load(): Promise<void> {
    if (this.scene === undefined) return;
    await this.panel.load(async (signal) => {
      let asked: Scene | undefined;
      while (this.scene && keyOf(asked) !== keyOf(this.scene)) {
        asked = this.scene;
        const walk = await fetchWalk(asked, signal).catch((error: unknown) => {
          if (keyOf(asked) === keyOf(this.scene)) throw error;
          return this.walk; // The point has moved on, and may be better now.
        });
        signal.throwIfAborted();
        this.walk = walk;
        this.draw();
      }
    });
  }

  private get canTurn(): boolean {
    return this.walk !== undefined && this.walk.dimension > 2;
  }

  private turn(right: number, down: number): void {
    if (!this.canTurn) return;
    const tilt = this.viewpoint.tilt + RADIANS_A_PIXEL * down;
    this.viewpoint = {
      turn: this.viewpoint.turn + RADIANS_A_PIXEL * right,
      tilt: Math.min(Math.max(tilt, -Math.PI / 2), Math.PI / 2),
    };
    this.draw();
  }

  private draw(): void {
    const { walk, picture } = this;
    const size = { width: picture.clientWidth, height: picture.clientHeight };
    picture.replaceChildren(
      ...(walk && size.width > 0 ? [drawWalk(walk, this.viewpoint, size)] : []),
    );
    picture.classList.toggle("turnable", this.canTurn);
    picture.tabIndex = this.canTurn ? 0 : -1;
    picture.title = this.canTurn ? "Drag to turn the walk, or use the arrow keys" : "";
    find(".unreliable", HTMLElement, this.panel.element).textContent =
      walk && !walk.reliable ? `Not reliable: ${walk.reason}.` : "";
  }
}
