// How the figures look, and when they stay: in real Chromium, against the real programs.
import assert from "node:assert/strict";
import type { Page } from "playwright-core";
import { settled, spot, testInTabs } from "./browser";
import { MAP, colourAt, download, pictureOf } from "./page_checks";
import { type Folder, eventually } from "./programs";

async function followDarkModeAndAreSavedLight(page: Page, folder: Folder): Promise<void> {
  folder.output("permea run localised-bisolvent --length 8 --tours 500 --seed 1 --threads 1");
  await page.goto((await folder.serve()).url);
  await settled(page);
  const files = [];
  for (const colorScheme of ["light", "dark"] as const) {
    await page.emulateMedia({ colorScheme });
    const [paper = 0] = await colourAt(page, "#diagram", 0.01, 0.9);
    assert(colorScheme === "dark" ? paper < 50 : paper > 250, `${colorScheme} ${paper}`);
    for (const [selector, property] of [
      [`${MAP} [aria-label="x-axis tick label"] text`, "fill"],
      [".cut [aria-label=line] path[d]", "stroke"],
      ["#walk-panel [aria-label=legend] text", "fill"],
    ] as const) {
      const ink = await page
        .locator(selector)
        .first()
        .evaluate((part, name) => getComputedStyle(part)[name], property);
      assert(Math.abs(Number(/\d+/.exec(ink)?.[0]) - paper) > 150, `${selector} is ${ink}`);
    }
    for (const panel of ["#diagram", ".cut", "#walk-panel"])
      files.push(await download(page, panel, "PNG"));
  }
  assert.deepEqual(files.slice(3), files.slice(0, 3));
}

async function nameTheirPhasesLinesAndAxes(page: Page, folder: Folder): Promise<void> {
  folder.output("permea enumerate full --length 12");
  const { url } = await folder.serve();
  for (const model of ["directed&length=inf", "full&length=12&swap=on"]) {
    await page.goto(`${url}#model=${model}&boundaries=on&y=3&w-axis=0.25:8&b-axis=0:5`);
    await page.locator(`${MAP}[aria-label*="${model.split("&")[0] ?? ""}"]`).waitFor();
    await settled(page);
    const names = await page
      .locator(`${MAP} [aria-label=phases] text`)
      .evaluateAll((all) => all.map(({ ariaLabel }) => ariaLabel ?? ""));
    assert.deepEqual([...names].sort(), ["ballistic", "delocalised-below", "localised"]);
    for (const name of names) {
      await page.mouse.move(...(await spot(page, `${MAP} text[aria-label=${name}]`, 0.5)));
      assert.match(await page.locator("#readout").innerText(), RegExp(`\\b${name}$`, "m"));
    }
  }

  await page.getByLabel("Label of the vertical axis").fill("<b>adhesion</b>");
  await page.keyboard.press("Enter");
  await page.waitForURL(/w-label=/);
  await settled(page);
  const svg = (await download(page, "#diagram", "SVG")).toString();
  for (const text of [
    "&lt;b&gt;adhesion",
    "directed walks, first order",
    "directed walks, continuous",
    ">ballistic<",
  ]) {
    assert(svg.includes(text), text);
  }
  const legend = page.locator(".cut [aria-label=legend]").first().locator("text");
  assert.deepEqual(await legend.allTextContents(), ["n = 12", "6", "4", "2", "b = 1"]);
}

async function stayWhileAJobLearns(page: Page, folder: Folder): Promise<void> {
  folder.output("permea enumerate localised-bisolvent --length 8");
  await page.goto(`${(await folder.serve()).url}#length=6`);
  await settled(page);
  const picture = await pictureOf(page);
  const form = page.locator("#job-dialog");
  // Each of these would learn for minutes.
  for (const model of ["localised-bisolvent", "pulled-localised"]) {
    await page.getByRole("button", { name: "New job" }).click();
    await form.getByLabel("Model").selectOption(model);
    await form.getByLabel("Length").fill("512");
    await form.getByLabel("Time").fill("10h");
    await page.keyboard.press("Enter");
    await page
      .getByText(/is learning .* n = 512, the figures show localised-bisolvent at n = 6/)
      .waitFor();
    assert.equal(await pictureOf(page), picture);
    assert.equal(await page.locator("#substitutes").textContent(), "");
    await page.getByRole("button", { name: "Cancel" }).click();
    await page.locator("#waiting").waitFor({ state: "hidden" });
    await page.evaluate(() => (location.hash = "model=localised-bisolvent&length=6"));
    await eventually(async () => assert.equal(await pictureOf(page), picture));
  }

  await page.route(/api\/Query/, (route) => route.abort());
  await page.locator("#length").selectOption("8");
  await page.locator("#diagram .failure", { hasText: "This is the last picture." }).waitFor();
  assert.equal(await pictureOf(page), picture);
  await page.unroute(/api\/Query/);
  await page.locator(`${MAP}[aria-label$="n = 8"]`).waitFor();
}

testInTabs("the figures", [
  followDarkModeAndAreSavedLight,
  nameTheirPhasesLinesAndAxes,
  stayWhileAJobLearns,
]);
