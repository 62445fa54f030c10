// Saves a figure as SVG or PNG, or the data behind it, and copies the command that draws it.
import { csvOf } from "../state/answers";
import { call } from "../service/api";
import { copyCommand } from "./command_line";
import type { Command } from "../state/commands";
import { find, fromTemplate, svgElement } from "./dom";
import type { QueryResponse } from "../service/messages";
import type { Panel } from "./panel";

export interface Downloadable {
  name: string;
  svg: SVGElement;
  data: () => string | Promise<string>;
  command: Command;
}

/** This gives about 300 dots an inch. */
const PNG_SCALE = 3;
/** File systems take 255 bytes, and a browser may add to a name. */
const LONGEST_NAME = 200;

export async function answersAsCsv(query: object): Promise<string> {
  return csvOf(await call<QueryResponse>("Query", query));
}

/** Without the page's style sheet a figure is black on white, whatever the browser's mode. */
function svgText(svg: SVGElement): string {
  const copy = svg.cloneNode(true) as SVGElement;
  copy.querySelector("[aria-label=tip]")?.remove();
  copy.prepend(svgElement("rect", { width: "100%", height: "100%", fill: "white" }));
  return new XMLSerializer().serializeToString(copy);
}

async function pngOf(svg: SVGElement): Promise<Blob> {
  const image = new Image();
  image.src = `data:image/svg+xml,${encodeURIComponent(svgText(svg))}`;
  await image.decode();
  const canvas = new OffscreenCanvas(image.width * PNG_SCALE, image.height * PNG_SCALE);
  const context = canvas.getContext("2d");
  if (context === null) throw new Error("this browser cannot draw a PNG; save the SVG instead");
  context.drawImage(image, 0, 0, canvas.width, canvas.height);
  return canvas.convertToBlob();
}

async function fileOf({ svg, data }: Downloadable, format: string): Promise<Blob> {
  if (format === "png") return pngOf(svg);
  if (format === "svg") return new Blob([svgText(svg)], { type: "image/svg+xml" });
  return new Blob([await data()], { type: "application/octet-stream" });
}

async function save(figure: Downloadable, format: string): Promise<void> {
  const link = document.createElement("a");
  link.href = URL.createObjectURL(await fileOf(figure, format));
  const name = figure.name.replaceAll(" = ", "=").replace(/[^\w.=-]+/g, "_");
  link.download = `${name.slice(0, LONGEST_NAME)}.${format}`;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

/** Adds the buttons to a panel. `dataFormat` is the ending of the file with a figure's data. */
export function offerDownloads(
  panel: Panel,
  dataFormat: string,
  current: () => Downloadable | undefined,
): void {
  const buttons = fromTemplate("#downloads");
  find("footer", HTMLElement, panel.element).append(buttons);
  const data = find(".data", HTMLButtonElement, buttons);
  [data.value, data.textContent] = [dataFormat, dataFormat.toUpperCase()];
  for (const button of buttons.querySelectorAll("button")) {
    panel.onClick(button, async () => {
      const figure = current();
      if (figure === undefined) return;
      await (button.value ? save(figure, button.value) : copyCommand(figure.command, button));
    });
  }
}
