// Drives the machine's Chromium, from CHROMIUM or the PATH, and confines it to this machine.
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { test } from "node:test";
import { type Browser, type Page, chromium } from "playwright-core";
import { Folder, PATIENCE_MILLISECONDS } from "./programs";

/** It is empty if the machine has none. */
const CHROMIUM =
  process.env.CHROMIUM ?? spawnSync("sh", ["-c", "command -v chromium"]).stdout.toString().trim();
const NO_CHROMIUM = "there is no chromium on the path; install it, or name it in CHROMIUM";

export function launch(): Promise<Browser> {
  if (CHROMIUM === "") throw new Error(NO_CHROMIUM);
  return chromium.launch({
    executablePath: CHROMIUM,
    args: [
      ...["--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync"],
      ...["--disable-background-networking", "--disable-component-update", "--no-proxy-server"],
      "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
    ],
  });
}

type PageTest = (page: Page, folder: Folder) => Promise<void>;

/** Declares a test that runs each of `bodies` in a tab of one browser. */
export function testInTabs(name: string, bodies: PageTest[]): void {
  test(name, { skip: CHROMIUM === "" && NO_CHROMIUM }, async (suite) => {
    const browser = await launch();
    try {
      for (const body of bodies) await suite.test(body.name, () => inTab(browser, body));
    } finally {
      await browser.close();
    }
  });
}

export async function openTab(browser: Browser, width = 1366, height = 768): Promise<Page> {
  const context = await browser.newContext({ viewport: { width, height } });
  context.setDefaultTimeout(PATIENCE_MILLISECONDS);
  return context.newPage();
}

/** Runs a test in a new tab, and checks that the page throws nothing and obeys its policy. */
async function inTab(browser: Browser, body: PageTest): Promise<void> {
  const page = await openTab(browser);
  const faults: string[] = [];
  page.on("pageerror", (error) => faults.push(error.message));
  page.on("console", (message) => {
    if (!message.text().startsWith("Failed to load resource")) faults.push(message.text());
  });
  page.on("request", (request) => {
    if (!/^(http:\/\/127\.0\.0\.1:|file:|data:|blob:)/.test(request.url()))
      faults.push(request.url());
  });
  await Folder.use((folder) => body(page, folder).finally(() => page.context().close()));
  assert.deepEqual(faults, []);
}

/** Waits until there is a figure, and no panel is loading. */
export async function settled(page: Page): Promise<void> {
  await page.locator("body:has(.picture svg):not(:has([aria-busy=true]))").waitFor();
}

/** Returns the screen's point at fractions of an element's width, and of its height from below. */
export async function spot(
  page: Page,
  selector: string,
  across: number,
  up = 0.5,
): Promise<[number, number]> {
  const box = await page.locator(selector).boundingBox();
  if (box === null) throw new Error(`${selector} is not shown`);
  return [box.x + across * box.width, box.y + (1 - up) * box.height];
}
