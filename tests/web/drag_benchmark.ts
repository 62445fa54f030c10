// Counts frames and walks a second while each weight of `full` in turn is dragged on the slider, at
// n = 128. The one argument is a data directory; the job that fills it runs only if it must.
import { availableParallelism, loadavg } from "node:os";
import { resolve } from "node:path";
import type { Browser, Page } from "playwright-core";
import { launch, openTab, settled, spot } from "./browser";
import { Folder, cpuSeconds } from "./programs";

const SECONDS = 8;
const SECONDS_A_SWEEP = 2;

async function browserCpuSeconds(browser: Browser): Promise<number> {
  const session = await browser.newBrowserCDPSession();
  const { processInfo } = await session.send("SystemInfo.getProcessInfo");
  return processInfo.reduce((sum, { cpuTime }) => sum + cpuTime, 0);
}

/** Moves the slider to and fro at every refresh of the screen, and counts new diagrams and walks. */
function drag(page: Page): Promise<number[]> {
  return page.locator("#slider").evaluate(
    async (slider: HTMLInputElement, { seconds, period }) => {
      const panels = ["#diagram", "#walk-panel"].map((id) => ({ id, count: -1, shown: "" }));
      const start = performance.now();
      for (let time = 0; time < seconds; time = (performance.now() - start) / 1000) {
        for (const panel of panels) {
          const label = document.querySelector(`${panel.id} svg`)?.ariaLabel ?? "";
          if (label !== panel.shown) [panel.count, panel.shown] = [panel.count + 1, label];
        }
        slider.valueAsNumber = Number(slider.max) * Math.abs(((time / period) % 2) - 1);
        slider.dispatchEvent(new Event("input"));
        await new Promise(requestAnimationFrame);
      }
      return panels.map(({ count }) => count);
    },
    { seconds: SECONDS, period: SECONDS_A_SWEEP },
  );
}

async function measure(folder: Folder): Promise<void> {
  const store = { PERMEA_DATA: resolve(process.argv[2] ?? `${folder.path}/data`) };
  if (folder.run("permea query full --length 128", store).status !== 0) {
    const { status, stderr } = folder.run("permea run full --length 128 --tours 1e5", store);
    if (status !== 0) throw new Error(stderr);
  }
  const explorer = await folder.start("permea explore", store);
  const browser = await launch();
  const clocks = async (): Promise<[number, number]> => [
    cpuSeconds(explorer.process.pid),
    await browserCpuSeconds(browser),
  ];
  console.log(`${availableParallelism()} CPUs, load ${loadavg()[0] ?? ""} at the start\n`);
  console.log(
    "| dragged | frames a second | walks a second | CPU ms a frame: server | browser | seconds to refine |",
  );
  console.log("|---|---|---|---|---|---|");
  try {
    for (const weight of ["b", "w", "y"]) {
      const page = await openTab(browser);
      await page.goto(`${explorer.url}&model=full&length=128&slider=${weight}`);
      await settled(page);
      await page.mouse.move(...(await spot(page, "#slider", 0.5)));
      const before = await clocks();
      const [frames = 0, walks = 0] = await drag(page);
      const released = performance.now();
      const after = await clocks();
      await page.locator("#diagram[aria-busy=false]").waitFor();
      const cells = [
        weight,
        ...[frames, walks].map((count) => (count / SECONDS).toFixed(1)),
        ...([0, 1] as const).map((i) => ((1000 * (after[i] - before[i])) / frames).toFixed(0)),
        ((performance.now() - released) / 1000).toFixed(1),
      ];
      console.log(`| ${cells.join(" | ")} |`);
      await page.context().close();
    }
  } finally {
    await browser.close();
  }
}

void Folder.use(measure);
