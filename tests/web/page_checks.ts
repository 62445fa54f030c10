// Checks of the page that several tests make.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import type { Page } from "playwright-core";
import { spot } from "./browser";
import { type Folder, eventually } from "./programs";

/** Waits for a command like `pattern`, and checks that it prints the page's values. */
export async function checkCommand(page: Page, folder: Folder, pattern: RegExp): Promise<void> {
  const command = page.locator("#command", { hasText: pattern });
  await eventually(async () => {
    const row = folder.rows(await command.innerText())[0] ?? {};
    for (const entry of await page.locator("#value-list div").all()) {
      const name = (await entry.getAttribute("data-quantity")) ?? "";
      const shown = await entry.locator("dd").getAttribute("title");
      assert.deepEqual(shown?.split("±").map(Number), [row[name], row[`${name}_error`]]);
    }
  });
}

/** Returns the file that a panel saves, and checks its ending. */
export async function download(page: Page, panel: string, format: string): Promise<Buffer> {
  const [file] = await Promise.all([
    page.waitForEvent("download"),
    page.locator(panel).first().getByRole("button", { name: format }).click(),
  ]);
  assert(file.suggestedFilename().endsWith(`.${format.toLowerCase()}`));
  return readFileSync(await file.path());
}

export const MAP = "#diagram .picture > svg";

export function pictureOf(page: Page): Promise<string | null> {
  return page.locator(`${MAP} image`).first().getAttribute("xlink:href");
}

/** Returns the red, green and blue on the screen, at fractions of an element's sides. */
export async function colourAt(
  page: Page,
  selector: string,
  across: number,
  up: number,
): Promise<number[]> {
  const [x, y] = await spot(page, selector, across, up);
  const shot = await page.screenshot({ clip: { x, y, width: 1, height: 1 } });
  return page.evaluate(
    async (bytes) => {
      const context = new OffscreenCanvas(1, 1).getContext("2d");
      context?.drawImage(await createImageBitmap(new Blob([new Uint8Array(bytes)])), 0, 0);
      return [...(context?.getImageData(0, 0, 1, 1).data ?? [])].slice(0, 3);
    },
    [...shot],
  );
}

/** Presses a panel's button that copies a command, and returns what the clipboard then holds. */
export async function copied(page: Page, panel: string): Promise<string> {
  await page.context().grantPermissions(["clipboard-read", "clipboard-write"]);
  await page.locator(panel).first().getByRole("button", { name: "Copy" }).click();
  await page.locator(`${panel} .copied`).waitFor();
  return page.evaluate(() => navigator.clipboard.readText());
}
