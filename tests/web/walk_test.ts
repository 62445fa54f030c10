// The picture of a walk: in real Chromium, against the real programs.
import assert from "node:assert/strict";
import type { Page, Route } from "playwright-core";
import { settled, spot, testInTabs } from "./browser";
import { copied, download } from "./page_checks";
import { type Folder, eventually } from "./programs";

const PANEL = "#walk-panel";
const WALK = `${PANEL} .picture > svg`;
const SHORT_JOB = "--length 32 --tours 2000 --seed 1 --threads 1";

async function chainOf(page: Page): Promise<string> {
  const chains = page.locator(`${WALK} [aria-label=chain]`);
  return (await chains.evaluateAll((all) => all.map(({ innerHTML }) => innerHTML))).join();
}

async function countOf(page: Page, quantity: string): Promise<number> {
  const text = await page.locator(`${WALK} > g text`).allTextContents();
  return Number(RegExp(`\\b${quantity} = (\\d+)`).exec(text.join(" "))?.[1]);
}

function legendOf(page: Page): Promise<string[]> {
  return page.locator(`${WALK} [aria-label=legend] text`).allTextContents();
}

/** Returns each atom of an .xyz file as its element and its coordinates. */
function atomsOf(xyz: string): (string | number)[][] {
  const lines = xyz.trim().split("\n").slice(2);
  return lines.map((line) =>
    line
      .trim()
      .split(/\s+/)
      .map((word, i) => (i ? Number(word) : word)),
  );
}

function factsOf(xyz: string): Set<string> {
  return new Set(xyz.split("\n")[1]?.split(" "));
}

async function changesAsThePointIsDragged(page: Page, folder: Folder): Promise<void> {
  folder.output(`permea run localised-bisolvent ${SHORT_JOB}`);
  const held: Route[] = [];
  await page.goto(`${(await folder.serve()).url}#b=0&w=1&b-axis=0:8&w-axis=1:8`);
  await settled(page);
  assert.equal(await countOf(page, "v"), 0);
  const first = await chainOf(page);

  // While one call is held up, the drag makes no other, and the last walk stays.
  await page.route(/DrawWalks/, (route) => void held.push(route));
  await page.mouse.move(...(await spot(page, "#marker", 0.5)));
  await page.mouse.down();
  await page.mouse.move(...(await spot(page, "#plane", 0, 1.02)), { steps: 8 });
  await page.waitForURL(/[#&]b=8&w=1&/);
  assert.equal(held.length, 1);
  assert.equal(await chainOf(page), first);
  await held[0]?.continue();
  await eventually(() => assert.equal(held.length, 2));
  const { weights } = held[1]?.request().postDataJSON() as { weights: object };
  assert.deepEqual(weights, { b: 8, w: 1 });
  await held[1]?.continue();

  // The button is still down. At b = 8 fewer than one walk in 1e9 has half its vertices elsewhere.
  await page.locator(`${WALK}[aria-label$="b = 8, w = 1"]`).waitFor();
  assert((await countOf(page, "v")) > 16);
  assert.deepEqual(await legendOf(page), ["above", "visit", "below", "start", "interface"]);
  await page.mouse.up();
  await page.unroute(/DrawWalks/);
  const second = await chainOf(page);
  await page.getByRole("button", { name: "Draw another" }).click();
  await eventually(async () => assert.notEqual(await chainOf(page), second));

  // The command draws this very walk.
  await settled(page);
  folder.output(`${await copied(page, PANEL)} --output walk.xyz`);
  const saved = atomsOf((await download(page, PANEL, "XYZ")).toString());
  assert.equal(saved.length, 33);
  assert.deepEqual(saved, atomsOf(folder.read("walk.xyz")));
}

async function shortensALongWalk(page: Page, folder: Folder): Promise<void> {
  const job = "--length 300 --keep 160 --tours 200 --seed 1 --threads 1";
  folder.output(`permea run localised-bisolvent --fix b=0.5 ${job}`);
  await page.goto((await folder.serve()).url);
  await page.locator(`${WALK}[aria-label*="n = 160"]`).waitFor();
  await page.getByText("the walk has 160 steps and not 300").waitFor();
  await settled(page);
  folder.output(`${await copied(page, PANEL)} --output walk.xyz`);
  const [saved, written] = [
    (await download(page, PANEL, "XYZ")).toString(),
    folder.read("walk.xyz"),
  ];
  assert.equal(atomsOf(saved).length, 161);
  assert.deepEqual(atomsOf(saved), atomsOf(written));
  assert.deepEqual(factsOf(saved), factsOf(written));
}

async function turnsInThreeDimensions(page: Page, folder: Folder): Promise<void> {
  folder.output(`permea run polymer --vary u --lattice cubic --sequence HHP ${SHORT_JOB}`);
  await page.goto((await folder.serve()).url);
  await settled(page);

  // With one weight, the point is picked on the cut.
  await page.mouse.click(...(await spot(page, ".cut:visible .picture", 0.99)));
  const highest = await page.getByLabel("u to").inputValue();
  await page.locator(`${WALK}[aria-label$="u = ${highest}"]`).waitFor();
  assert.deepEqual((await legendOf(page)).slice(0, 2), ["H", "P"]);
  const contacts = await page
    .locator(`${WALK} [aria-label=contacts]`)
    .evaluateAll((paths) => paths.map((path) => path.getAttribute("d")).join(""));
  assert.equal(contacts.split("M").length - 1, await countOf(page, "c"));

  const [file, first] = [await download(page, PANEL, "XYZ"), await chainOf(page)];
  await page.locator(`${PANEL} .picture`).focus();
  await page.keyboard.press("ArrowRight");
  assert.notEqual(await chainOf(page), first);
  await page.keyboard.press("ArrowLeft");
  assert.equal(await chainOf(page), first);
  await page.mouse.move(...(await spot(page, WALK, 0.3, 0.6)));
  await page.mouse.down();
  await page.mouse.move(...(await spot(page, WALK, 0.7, 0.4)), { steps: 2 });
  await page.mouse.up();
  assert.notEqual(await chainOf(page), first);
  assert.deepEqual(await download(page, PANEL, "XYZ"), file);
  assert.match((await download(page, PANEL, "SVG")).toString(), /aria-label="chain"/);
}

async function saysWhatItCannotDraw(page: Page, folder: Folder): Promise<void> {
  folder.output(`permea run polymer --vary w --wall --ceiling 2 ${SHORT_JOB}`);
  const { url } = await folder.serve();
  await page.goto(url);
  await settled(page);
  assert.deepEqual((await legendOf(page)).slice(-2), ["wall", "ceiling at 2"]);
  assert.equal(
    await page.locator(`${WALK} :is([aria-label=wall], [aria-label=ceiling])`).count(),
    2,
  );

  await page.route(/DrawWalks/, async (route) => {
    const body = (await (await route.fetch()).text())
      .replace('"reliable":true', '"reliable":false')
      .replace('"reason":""', '"reason":"too few samples"');
    await route.fulfill({ contentType: "application/x-ndjson", body });
  });
  await page.getByRole("button", { name: "Draw another" }).click();
  await page.locator(PANEL, { hasText: "Not reliable: too few samples." }).waitFor();

  const body = '{"error":{"code":"UNIMPLEMENTED","message":""}}\n';
  await page.route(/DrawWalks/, (route) =>
    route.fulfill({ contentType: "application/x-ndjson", body }),
  );
  await page.getByRole("button", { name: "Draw another" }).click();
  await page.locator(PANEL, { hasText: "too old to draw walks" }).waitFor();

  await page.locator("#model").selectOption({ label: "directed" });
  await page.getByText("no walks to draw").waitFor();
  assert.equal(await page.locator(WALK).count(), 0);
}

testInTabs("walks in the page", [
  changesAsThePointIsDragged,
  shortensALongWalk,
  turnsInThreeDimensions,
  saysWhatItCannotDraw,
]);
