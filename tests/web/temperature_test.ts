// Temperature and force in the page: in real Chromium, against the real programs.
import assert from "node:assert/strict";
import type { Page } from "playwright-core";
import { measurementText } from "../../client/web/page/state/text";
import { settled, spot, testInTabs } from "./browser";
import { MAP, checkCommand, download, pictureOf } from "./page_checks";
import type { Folder } from "./programs";

async function enter(page: Page, label: string, text: string): Promise<void> {
  await page.getByLabel(label, { exact: true }).fill(text);
  await page.keyboard.press("Enter");
}

async function agreesWithTheCommandLine(page: Page, folder: Folder): Promise<void> {
  folder.output("permea run full --length 12 --tours 2000 --seed 1 --threads 1");
  await page.goto(`${(await folder.serve()).url}#b=0&boundaries=on`);
  await page.locator("#thermal").check();
  await enter(page, "energy of w", "-0.75");
  await enter(page, "temperature at the point", "0.8");
  await enter(page, "force from", "-0.5");
  await enter(page, "force at the point", "-0.25");
  await page
    .locator(`${MAP}[aria-label$="force and temperature: full, n = 12, ε(w) = -0.75, b = 0"]`)
    .waitFor();
  await checkCommand(page, folder, /--energy w=-0.75 -b 0 --force -0.25 -T 0.8 /);
  for (const name of ["energy", "specific_heat", "entropy"]) {
    assert.match(await page.locator(`[data-quantity=${name}] dd`).innerText(), / ± /);
  }
  await settled(page);
  assert((await page.locator(`${MAP} [aria-description=boundary]`).count()) > 0);

  const query = "permea query full --energy w=-0.75 -b 0";
  for (const swap of [false, true]) {
    await page.getByLabel("Swap axes").setChecked(swap);
    await settled(page);
    await page.mouse.move(...(await spot(page, "#plane", 0.2, 0.7)));
    const text = await page.locator("#readout").innerText();
    const [force, temperature] = ["F", "T"].map(
      (letter) => RegExp(`\\b${letter} = (-?[\\d.]+)`).exec(text)?.[1] ?? "",
    );
    assert(Math.abs(Number(temperature) - (swap ? 2.25 : 1)) < 0.03, text);
    const truth = folder.rows(`${query} --force ${force ?? ""} -T ${temperature ?? ""}`)[0] ?? {};
    assert(
      text.includes(
        measurementText(Number(truth.specific_heat), Number(truth.specific_heat_error)),
      ),
      text,
    );
  }

  // The cut along the force is the force-extension curve, and the address keeps all of this.
  await page.locator('.cut svg[aria-label^="⟨h⟩/n"][aria-label$="along force"]').waitFor();
  const [header] = (await download(page, ".cut", "CSV")).toString().split("\n");
  assert.equal(header, folder.output(`${query} --force 1 -T 1 --format csv`).split("\n")[0]);
  const picture = await pictureOf(page);
  await page.waitForURL(/swap=on/);
  await page.reload();
  await settled(page);
  assert.equal(await pictureOf(page), picture);

  await page.locator("#thermal").uncheck();
  await checkCommand(page, folder, /--length 12 -b 0 -w 2 -y 2 /);
}

async function focusesAJobOnTemperatures(page: Page, folder: Folder): Promise<void> {
  folder.output("permea enumerate pulled-localised --length 6");
  await page.goto(`${(await folder.serve()).url}#energy=w=-1&temperature-axis=1:2&force-axis=0:1`);
  await settled(page);
  await page.getByRole("button", { name: "New job" }).click();
  const form = page.locator("#job-dialog");
  assert.equal(await form.getByLabel("Focus").inputValue(), "F=0:1,T=1:2");
  await form.getByLabel("Length").fill("8");
  await form.getByLabel("Time").fill("1s");
  await page.keyboard.press("Enter");
  await page.locator(".status", { hasText: "succeeded" }).nth(1).waitFor();
  const ends = String(folder.rows("permea jobs")[1]?.focus).match(/[\d.]+/g) ?? [];
  assert.deepEqual(
    ends.map((end) => Number(end).toFixed(2)),
    [Math.exp(1 / 2), Math.E, 1, Math.E].map((end) => end.toFixed(2)),
  );
}

testInTabs("temperature in the page", [agreesWithTheCommandLine, focusesAJobOnTemperatures]);
