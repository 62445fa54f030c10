// Saves a figure as SVG or PNG, or the answers behind it as CSV.
import { csvOf } from "../state/answers";
import { call } from "../service/api";
import { find, fromTemplate } from "./dom";
import type { QueryResponse } from "../service/messages";
import { sentenceOf } from "../state/text";

export interface Downloadable {
  name: string;
  svg: SVGElement;
  query: object;
}

/** This gives about 300 dots an inch. */
const PNG_SCALE = 3;
/** File systems take 255 bytes, and a browser may add to a name. */
const LONGEST_NAME = 200;

function svgText(svg: SVGElement): string {
  const copy = svg.cloneNode(true) as SVGElement;
  copy.querySelector("[aria-label=tip]")?.remove();
  return new XMLSerializer().serializeToString(copy);
}

async function pngOf(svg: SVGElement): Promise<Blob> {
  const image = new Image();
  image.src = `data:image/svg+xml,${encodeURIComponent(svgText(svg))}`;
  await image.decode();
  const canvas = new OffscreenCanvas(image.width * PNG_SCALE, image.height * PNG_SCALE);
  const context = canvas.getContext("2d");
  if (context === null) throw new Error("this browser cannot draw a PNG; save the SVG instead");
  context.fillStyle = "white";
  context.fillRect(0, 0, canvas.width, canvas.height);
  context.drawImage(image, 0, 0, canvas.width, canvas.height);
  return canvas.convertToBlob();
}

async function fileOf({ svg, query }: Downloadable, format: string): Promise<Blob> {
  if (format === "png") return pngOf(svg);
  if (format === "svg") return new Blob([svgText(svg)], { type: "image/svg+xml" });
  return new Blob([csvOf(await call<QueryResponse>("Query", query))], { type: "text/csv" });
}

async function save(figure: Downloadable, format: string): Promise<void> {
  const link = document.createElement("a");
  link.href = URL.createObjectURL(await fileOf(figure, format));
  const name = figure.name.replaceAll(" = ", "=").replace(/[^\w.=-]+/g, "_");
  link.download = `${name.slice(0, LONGEST_NAME)}.${format}`;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

/** Adds the buttons to a panel. */
export function offerDownloads(panel: HTMLElement, current: () => Downloadable | undefined): void {
  const buttons = fromTemplate("#downloads");
  find("footer", HTMLElement, panel).append(buttons);
  for (const button of buttons.querySelectorAll("button")) {
    button.addEventListener("click", () => {
      const figure = current();
      if (figure === undefined || button.ariaBusy === "true") return;
      button.ariaBusy = "true";
      void save(figure, button.value)
        .catch((error: unknown) => {
          find(".failure", HTMLElement, panel).textContent = sentenceOf(error);
        })
        .finally(() => (button.ariaBusy = "false"));
    });
  }
}
