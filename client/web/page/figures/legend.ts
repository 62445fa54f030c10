// Lays out the legend of a figure.
import { svgElement } from "../elements/dom";
import { textWidth } from "./figure";

export interface LegendEntry {
  text: string;
  /** These are drawn around y = 0, from x = 0 to the sample's width. */
  sample: SVGElement[];
  /** The default is that of lineSample() and areaSample(). */
  sampleWidth?: number;
}

const SAMPLE_WIDTH = 18;
export const ROW_HEIGHT = 15;
const TEXT_SIZE = 11.5;
const GAP = 4;

export function lineSample(style: Record<string, string | number>): SVGElement {
  return svgElement("path", { d: `M0,0H${SAMPLE_WIDTH}`, ...style });
}

export function areaSample(style: Record<string, string | number>): SVGElement {
  return svgElement("rect", { y: -5, width: SAMPLE_WIDTH, height: 10, ...style });
}

/** Fills rows of `width` pixels, and shrinks until `mostRows` of them are enough. */
export class Legend {
  readonly height: number;
  private readonly items: SVGElement[];
  private scale = 1;

  constructor(entries: LegendEntry[], width: number, mostRows: number) {
    const widths = entries.map(
      ({ text, sampleWidth = SAMPLE_WIDTH }) => sampleWidth + GAP + textWidth(text, TEXT_SIZE),
    );
    const flow = (): { x: number; row: number }[] => {
      let [end, row] = [0, 0];
      return widths.map((own) => {
        if (end > 0 && (end + own) * this.scale > width) [end, row] = [0, row + 1];
        const x = end;
        end += own + 2 * GAP;
        return { x, row };
      });
    };
    const rows = (): number => (flow().at(-1)?.row ?? -1) + 1;
    while (rows() > mostRows && this.scale > 0.5) this.scale *= 0.95;
    this.height = Math.ceil(rows() * ROW_HEIGHT * this.scale);
    this.items = flow().map(({ x, row }, i) => {
      const label = {
        x: (entries[i]?.sampleWidth ?? SAMPLE_WIDTH) + GAP,
        dy: "0.35em",
        "text-anchor": "start",
      };
      return svgElement(
        "g",
        { transform: `translate(${x},${(row + 0.5) * ROW_HEIGHT})` },
        ...(entries[i]?.sample ?? []),
        svgElement("text", label, entries[i]?.text ?? ""),
      );
    });
  }

  /** Returns a mark that draws it from this top left corner. */
  at(x: number, y: number): () => SVGElement {
    const transform = `translate(${x},${y}) scale(${this.scale})`;
    return () =>
      svgElement("g", { "aria-label": "legend", "font-size": TEXT_SIZE, transform }, ...this.items);
  }
}
