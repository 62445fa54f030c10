// Checks of the page that several tests make.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import type { Page } from "playwright-core";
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
