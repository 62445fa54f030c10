// Lets the pointer and the keyboard read values, choose and drag the point, and zoom on the heat map.
import { positionOf, roundedValueAt, zoomed } from "../state/axis";
import { create, find, onDrag, onKeys } from "../elements/dom";
import { type Frame, MARGINS } from "./heat_map";
import type { Scene } from "../state/scene";
import { measurementText } from "../state/text";
import type { Change } from "../state/view";

/** A place is a pair of positions along the two axes, in the order of Scene.plane. */
type Place = [up: number, across: number];

const ARROWS: Partial<Record<string, Place>> = {
  ArrowUp: [1, 0],
  ArrowDown: [-1, 0],
  ArrowRight: [0, 1],
  ArrowLeft: [0, -1],
};
const ZOOM_KEYS: Partial<Record<string, number>> = { "+": 0.5, "=": 0.5, "-": 2 };
/** A smaller box is a click. */
const SMALLEST_BOX = 0.02;

function put(element: HTMLElement, [up, across]: Place): void {
  element.style.bottom = `${100 * up}%`;
  element.style.left = `${100 * across}%`;
}

function isInside(position: number): boolean {
  return position >= 0 && position <= 1;
}

export class Cursor {
  private readonly area = find("#plane", HTMLElement);
  private readonly marker = find("#marker", HTMLElement);
  private readonly box = find("#zoom-box", HTMLElement);
  private readonly readout = find("#readout", HTMLElement);
  private scene?: Scene;
  private frame?: Frame;
  private hovered?: Place;
  private pressed?: Place;

  constructor(private readonly change: Change) {
    const { area } = this;
    const { marginTop, marginRight, marginBottom, marginLeft } = MARGINS;
    area.style.inset = `${marginTop}px ${marginRight}px ${marginBottom}px ${marginLeft}px`;
    area.addEventListener("pointerdown", (event) => {
      if (event.button !== 0) return;
      area.setPointerCapture(event.pointerId);
      this.pressed = this.placeOf(event);
    });
    area.addEventListener("pointermove", (event) => {
      const isDragging = this.marker.hasPointerCapture(event.pointerId);
      this.hover(isDragging ? undefined : this.placeOf(event));
    });
    area.addEventListener("pointerup", (event) => this.release(this.placeOf(event)));
    for (const type of ["pointerleave", "pointercancel"]) {
      area.addEventListener(type, () => {
        this.pressed = undefined;
        this.hover(undefined);
      });
    }
    onKeys(area, (event) => this.press(event));
    onDrag(this.marker, (event) => this.choose(this.placeOf(event)));
  }

  follow(scene: Scene): void {
    this.scene = scene;
    const place = this.chosenPlace();
    this.marker.hidden = !place.every(isInside);
    put(this.marker, place);
  }

  readFrom(frame: Frame): void {
    this.frame = frame;
    this.hover(this.hovered);
  }

  private chosenPlace(): Place {
    const { scene } = this;
    const [up = 0, across = 0] =
      scene?.plane.map((name) => positionOf(scene.axisOf(name), scene.valueOf(name))) ?? [];
    return [up, across];
  }

  private placeOf({ clientX, clientY }: PointerEvent): Place {
    const { left, bottom, width, height } = this.area.getBoundingClientRect();
    const clamp = (position: number): number => Math.min(Math.max(position, 0), 1);
    return [clamp((bottom - clientY) / height), clamp((clientX - left) / width)];
  }

  /** Returns the lower left and upper right corners of the box being dragged out, if any. */
  private boxTo([up, across]: Place): [Place, Place] | undefined {
    if (this.pressed === undefined) return undefined;
    const [fromUp, fromAcross] = this.pressed;
    if (Math.min(Math.abs(up - fromUp), Math.abs(across - fromAcross)) < SMALLEST_BOX) {
      return undefined;
    }
    return [
      [Math.min(up, fromUp), Math.min(across, fromAcross)],
      [Math.max(up, fromUp), Math.max(across, fromAcross)],
    ];
  }

  private hover(place: Place | undefined): void {
    this.hovered = place;
    const box = place && this.boxTo(place);
    this.box.hidden = box === undefined;
    if (box) {
      put(this.box, box[0]);
      this.box.style.top = `${100 * (1 - box[1][0])}%`;
      this.box.style.right = `${100 * (1 - box[1][1])}%`;
    }
    this.readout.hidden = true;
    if (place && !box && this.frame) this.showReading(this.frame, place);
  }

  private showReading({ scene, side, readings }: Frame, place: Place): void {
    const [up, across] = place;
    const reading = readings[Math.round(up * (side - 1)) * side + Math.round(across * (side - 1))];
    if (reading === undefined) return;
    const { weights, value, error, phase, reason } = reading;
    const point = Object.fromEntries(scene.plane.map((name) => [name, weights[name] ?? NaN]));
    this.readout.replaceChildren(
      create("div", scene.valueTexts(point).join(", ")),
      create("strong", `${scene.field.label} = ${measurementText(value, error)}`),
      create("div", phase && scene.length > 0 ? `looks ${phase}` : phase),
      create("em", reason && `Not reliable: ${reason.replace(/;.*/, "")}`),
    );
    put(this.readout, place);
    this.readout.classList.toggle("leftward", across > 0.5);
    this.readout.classList.toggle("downward", up > 0.7);
    this.readout.hidden = false;
  }

  private release(place: Place): void {
    const box = this.boxTo(place);
    if (box) this.zoom(...box);
    else if (this.pressed) this.choose(place);
    this.pressed = undefined;
    this.hover(place);
  }

  /** Acts on a key, and says whether it is one that the heat map uses. */
  private press({ key, shiftKey }: KeyboardEvent): boolean {
    const [up, across] = this.chosenPlace();
    const arrow = ARROWS[key];
    const factor = ZOOM_KEYS[key];
    if (arrow) {
      const step = shiftKey ? 0.1 : 0.01;
      this.choose([
        arrow[0] ? up + step * arrow[0] : NaN,
        arrow[1] ? across + step * arrow[1] : NaN,
      ]);
    } else if (factor) {
      const toward = (end: number): Place => [
        up + (end - up) * factor,
        across + (end - across) * factor,
      ];
      this.zoom(toward(0), toward(1));
    } else if (key === "0") {
      this.change({ axes: {} });
    }
    return arrow !== undefined || factor !== undefined || key === "0";
  }

  /** Moves the chosen point. A coordinate that is NaN stays as it is. */
  private choose(place: Place): void {
    const { scene } = this;
    if (scene === undefined) return;
    const point = { ...scene.view.point };
    scene.plane.forEach((name, i) => {
      const position = place[i] ?? NaN;
      if (!Number.isNaN(position)) point[name] = scene.valueAt(name, position, 0.004);
    });
    this.change({ point });
  }

  /** Zooms, and takes the chosen point along if it would be left outside. */
  private zoom(from: Place, to: Place): void {
    const { scene } = this;
    if (scene === undefined) return;
    const axes = { ...scene.view.axes };
    const point = { ...scene.view.point };
    scene.plane.forEach((name, i) => {
      const weight = scene.weight(name);
      const axis = (axes[name] = zoomed(weight, scene.axisOf(name), from[i] ?? 0, to[i] ?? 1));
      if (!isInside(positionOf(axis, scene.valueOf(name))))
        point[name] = roundedValueAt(weight, axis, 0.5, 0.01);
    });
    this.change({ axes, point });
  }
}
