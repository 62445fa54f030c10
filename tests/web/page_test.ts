// The page in real Chromium, against the real programs. The command line is the truth.
import assert from "node:assert/strict";
import type { Page } from "playwright-core";
import { measurementText } from "../../client/web/page/state/text";
import { settled, spot, testInTabs } from "./browser";
import { DESCRIPTION, MadeUpServer } from "./made_up_server";
import { MAP, colourAt, download, pictureOf } from "./page_checks";
import { type Folder, type Row, eventually, interrupt } from "./programs";

/** Hovers, and returns what the page says and the command line's row at the weights it names. */
async function hover(
  page: Page,
  folder: Folder,
  query: string,
  across: number,
  up: number,
): Promise<[string, Row]> {
  await page.mouse.move(...(await spot(page, "#plane", across, up)));
  const text = await page.locator("#readout").innerText();
  const flags = [...text.matchAll(/\b([bwy]) = ([\d.]+)/g)].map((m) => `-${m.slice(1).join(" ")}`);
  assert.equal(flags.length, 2);
  return [text, folder.rows(`${query} ${flags.join(" ")}`)[0] ?? {}];
}

async function submitsDragsAndReads(page: Page, folder: Folder): Promise<void> {
  folder.write("browser", '#!/bin/sh\necho "$1" > opened.tmp; mv opened.tmp opened\n');
  await folder.start("permea explore", { BROWSER: `${folder.path}/browser` });
  await page.goto(`file://${await eventually(() => folder.read("opened").trim())}`, {
    waitUntil: "commit",
  });
  await page.getByRole("button", { name: "New job" }).click();
  const form = page.locator("#job-dialog");
  await form.getByLabel("Length").fill("16");
  await form.getByLabel("Time").fill("10m");
  await form.getByRole("button", { name: "Start" }).click();
  await page.locator(`${MAP}[aria-label*="full, n = 16, y = 2"]`).waitFor();
  assert(!page.url().includes("key"));

  // The error falls while the job runs, with no help from the user.
  const logZ = page.locator("[data-quantity=log_z] dd");
  const error = async (): Promise<number> =>
    Number((await logZ.getAttribute("title"))?.split("±")[1]);
  await page.locator("#command", { hasText: "--model full" }).waitFor();
  const first = await error();
  await eventually(async () => assert((await error()) < first));
  await page.getByRole("button", { name: "Cancel" }).click();
  await page.getByRole("button", { name: "Resume" }).waitFor();
  assert.equal(folder.rows("permea jobs")[0]?.state, "cancelled");

  // The picture moves while the button is still down.
  await page.locator("#quantity").selectOption("density_h");
  await settled(page);
  const before = await pictureOf(page);
  await page.mouse.move(...(await spot(page, "#slider", 0.37)));
  await page.mouse.down();
  await page.mouse.move(...(await spot(page, "#slider", 0.8)), { steps: 4 });
  const y = await page.locator("#slider-value").innerText();
  assert(Math.abs(Number(y) - 4.05) < 0.1);
  await page.locator(`${MAP}[aria-label$="y = ${y}"]`).waitFor();
  assert.notEqual(await pictureOf(page), before);
  await page.mouse.up();
  await page.mouse.click(...(await spot(page, "#plane", 0.7, 0.2)));
  await settled(page);

  const command = await page.locator("#command").innerText();
  assert.match(
    command,
    RegExp(`^permea query --model full --length 16 -b 0.6 -w 3.5\\d -y ${y} --data /`),
  );
  const row = folder.rows(command)[0] ?? {};
  await eventually(async () => {
    for (const name of ["log_z", "density_m", "variance_h", "largest_eigenvalue"]) {
      const shown = await page.locator(`[data-quantity=${name}] dd`).getAttribute("title");
      assert.deepEqual(shown?.split("±").map(Number), [row[name], row[`${name}_error`]]);
    }
  });
  const [text, truth] = await hover(page, folder, `permea query full -y ${y}`, 0.3, 0.6);
  const [, value, shownError] = /= (\S+) ± (\S+)/.exec(text)?.map(Number) ?? [];
  const trueError = Number(truth.density_h_error);
  assert(Math.abs(Number(value) - Number(truth.density_h)) < 0.3 * trueError, text);
  assert(Math.abs(Number(shownError) - trueError) < 0.3 * trueError, text);
  for (const cut of await page.locator(".cut").all()) {
    const corners = await cut
      .locator("[aria-label=area] path")
      .evaluateAll((bands) => bands.map((band) => band.getAttribute("d")?.split("L").length));
    assert.deepEqual(corners, [402, 402, 402, 402]); // Each band has two edges of 201 points.
  }
}

async function keepsTheViewAndSavesIt(page: Page, folder: Folder): Promise<void> {
  folder.output("permea enumerate full --length 10");
  const { url } = await folder.serve();
  await page.goto(`${url}#model=full&length=8&quantity=density_v&height=signed&slider=w&w=0.5`);
  await settled(page);
  const query = "permea query full --length 8 --height signed -w 0.5";
  const [text, truth] = await hover(page, folder, query, 0.25, 0.9);
  assert(text.includes(`= ${measurementText(Number(truth.density_v), 0)}`), text);
  assert(Math.abs(Number(truth.b) - 2.7) < 0.03 && Math.abs(Number(truth.y) - 1.44) < 0.04);

  // Walks lie below at large b and small y, where viridis is yellow, and nowhere at b = 0.
  await page.mouse.move(0, 0);
  const [[, topLeft = 0], [, topRight = 0], [, bottomLeft = 0]] = [
    await colourAt(page, "#plane", 0.02, 0.98),
    await colourAt(page, "#plane", 0.98, 0.98),
    await colourAt(page, "#plane", 0.02, 0.01),
  ];
  assert(
    topLeft > 220 && topRight < 150 && bottomLeft < 60,
    `${topLeft} ${topRight} ${bottomLeft}`,
  );

  await page.locator("#plane").focus();
  for (const key of ["Shift+ArrowUp", "+"]) await page.keyboard.press(key);
  await page.getByLabel("Directed boundaries").press("Space");
  await page.waitForURL(/b=1\.3&.*b-axis=0\.65:2\.15&.*boundaries=on/);
  await settled(page);
  assert((await page.locator(`${MAP} [aria-description=boundary]`).count()) > 0);
  const picture = await pictureOf(page);
  await page.reload();
  await settled(page);
  assert.equal(await pictureOf(page), picture);

  const svg = (await download(page, "#diagram", "SVG")).toString();
  assert.match(svg, /^<svg .*full, n = 8, w = 0\.5, h signed/);
  assert.equal((await download(page, "#diagram", "PNG")).toString("latin1", 1, 4), "PNG");
  const [header, ...lines] = (await download(page, ".cut", "CSV")).toString().trim().split("\n");
  assert.equal(lines.length, 3 * 201);
  const cells = lines[100]?.split(",") ?? [];
  const printed = folder.output(`${query} -b 1.3 -y ${cells[3] ?? ""} --format csv`).split("\n");
  assert.equal(header, printed[0]);
  printed[1]?.split(",").forEach((cell, i) => {
    assert(cell === cells[i] || Math.abs(Number(cell) - Number(cells[i])) < 1e-9);
  });

  await page.goBack();
  await page.locator("#boundaries:not(:checked)").waitFor();
  await page.getByRole("button", { name: "Reset the axes" }).click();
  await page.mouse.move(...(await spot(page, "#plane", 0.2, 1 / 3)));
  await page.mouse.down();
  await page.mouse.move(...(await spot(page, "#plane", 0.6, 2 / 3)));
  await page.mouse.up();
  await page.waitForURL(/b-axis=1:2&y-axis=1\.2:3\.1$/);
  await page.setViewportSize({ width: 360, height: 740 });
  await eventually(async () => {
    assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 360);
  });
}

async function marksWhatIsUnreliable(page: Page, folder: Folder): Promise<void> {
  folder.output("permea run pulled-localised --length 24 --tours 300 --seed 1 --focus w=1,y=4");
  folder.output("permea enumerate localisation --length 8");
  const { url } = await folder.serve();
  await page.goto(`${url}#model=pulled-localised&w-axis=0.01:100:log&y-axis=0.01:100:log`);
  await settled(page);
  const seen = new Set();
  for (const [across, up] of [
    [0.64, 0.5],
    [0.05, 0.5],
    [0.5, 0.05],
    [0.95, 0.5],
    [0.05, 0.95],
  ] as const) {
    const [text, truth] = await hover(page, folder, "permea query pulled-localised", across, up);
    const hatched = await page
      .locator("[aria-label=unreliable] > path")
      .evaluate(
        (path: SVGPathElement, [x = 0, y = 0]) =>
          path.isPointInFill(new DOMPoint(x, y).matrixTransform(path.getScreenCTM()?.inverse())),
        await spot(page, "#plane", across, up),
      );
    assert.deepEqual([hatched, text.includes("Not reliable")], [!truth.reliable, !truth.reliable]);
    seen.add(truth.reliable);
  }
  assert.equal(seen.size, 2);

  // One weight gives curves and no map.
  await page.locator("#model").selectOption({ label: "localisation" });
  await page.locator('.cut svg[aria-label*="localisation, along w"]').waitFor();
  assert(await page.locator("#diagram").isHidden());
}

async function signsInAndOffersAFirstJob(page: Page, folder: Folder): Promise<void> {
  const token = "a-token-with-%41+&-in-it";
  folder.write("tokens", `${token}\n`);
  const server = await folder.serve("--token-file tokens");
  const markup = "<img src=x onerror=alert(1)>";
  await page.goto(`${server.url}#model=${encodeURIComponent(markup)}`);
  for (const attempt of ["wrong", token]) {
    await page.getByLabel("Token").fill(attempt);
    await Promise.all([page.waitForResponse(/ListJobs/), page.keyboard.press("Enter")]);
  }
  await page.locator("#empty", { hasText: `no data for ${markup}` }).waitFor();

  await page.getByRole("button", { name: "New job" }).click();
  await page.getByLabel("Dimension", { exact: true }).fill("3");
  await page.getByLabel("Interface dimension").fill("1");
  await page.keyboard.press("Enter");
  await page.locator("#job-dialog .failure", { hasText: "does not divide" }).waitFor();
  await page.keyboard.press("Escape");

  await page.getByRole("button", { name: "Run a first job" }).click();
  await page.getByRole("button", { name: "Cancel" }).click();
  await page.getByRole("button", { name: "Resume" }).waitFor();
  const jobs = folder.rows("permea jobs").map(({ model, length, state }) => [model, length, state]);
  assert.deepEqual(jobs, [["full", 64, "cancelled"]]);

  await interrupt(server.process);
  await page.locator("#connection", { hasText: "does not answer" }).waitFor();
}

async function readsTheFormAsTheCommandLineDoes(page: Page, folder: Folder): Promise<void> {
  await page.goto((await folder.serve()).url);
  await page.getByRole("button", { name: "New job" }).click();
  const start = page.getByRole("button", { name: "Start" });
  // Key by key, since that is when a number field drops what it does not expect.
  const type = async (name: string, text: string): Promise<void> => {
    await page.locator(`#job-dialog [name=${name}]`).clear();
    await page.locator(`#job-dialog [name=${name}]`).pressSequentially(text);
  };
  for (const [name, wrong, complaint, right] of [
    ["fix", "b=1,b=2", "only once", "b=5e-1"],
    ["focus", "w=1:2,w=3:4", "only once", "w=1:3, y=2"],
    ["length", "8,16", "whole number", "1e1"],
    ["time", "2 hours", "1h30m", "1h30m"],
  ] as const) {
    await type(name, wrong);
    await start.click();
    const refusal = page.locator("#job-dialog .failure", { hasText: complaint });
    await refusal.or(page.locator("#job-list li")).waitFor();
    assert.deepEqual(folder.rows("permea jobs"), []);
    await type(name, right);
  }
  await start.click();
  await page.getByRole("button", { name: "Cancel" }).click();
  const { length, budget_seconds, fixed, focus } = folder.rows("permea jobs")[0] ?? {};
  assert.deepEqual([length, budget_seconds, fixed, focus], [10, 5400, "b=0.5", "w=1:3,y=2:2"]);
}

async function namesWhatItCannotShow(page: Page, folder: Folder): Promise<void> {
  folder.output("permea enumerate full --length 6");
  await page.goto(`${(await folder.serve()).url}#model=full&fix=w=0&length=9`);
  await settled(page);
  assert.match(await page.locator("body").innerText(), /cannot use fix=w=0 .* no data at n = 9/);

  const weight = page.getByLabel("w at the point");
  await weight.clear();
  await weight.pressSequentially("0,5");
  await weight.press("Enter");
  assert.match(await weight.evaluate((input: HTMLInputElement) => input.validationMessage), /0\.5/);
}

async function givesAJobTimeToLearn(page: Page, folder: Folder): Promise<void> {
  assert.equal(folder.run("permea run full --length 64 --time 1us").status, 1);
  await page.goto((await folder.serve()).url);
  await page.locator("#empty", { hasText: "no samples yet" }).waitFor();
  await Promise.all([
    page.waitForResponse(/ResumeJob/),
    page.getByRole("button", { name: "Resume" }).click(),
  ]);
  assert(Number(folder.rows("permea jobs")[0]?.budget_seconds) >= 30);
}

async function showsPhysicsThatIsNewToIt(page: Page, folder: Folder): Promise<void> {
  const server = new MadeUpServer();
  await server.serve(page);
  await page.goto(`${(await folder.serve()).url}#model=stiff&boundaries=on`);
  await page.locator(`${MAP}[aria-label="⟨t⟩/n over w and k: stiff, n = 8"]`).waitFor();
  await settled(page);
  const texts = (selector: string): Promise<string[]> => page.locator(selector).allTextContents();
  assert.deepEqual(await texts("#model option"), ["stiff", "ideal"]);
  assert.deepEqual(await texts("#quantity option"), ["⟨t⟩/n: <b>turns</b>", "cov(m, t)/n"]);
  assert.deepEqual(await texts("#weight-rows th:visible"), ["w", "k"]);
  assert.deepEqual(await texts("#value-list div"), ["⟨t⟩/n30.5", "cov(m, t)/n1.5"]);
  assert.match(await page.locator("#help").innerText(), /k is for a <b>turn<\/b>, and t is the/);
  assert(await page.getByLabel("Directed boundaries").isHidden());
  await page.mouse.click(...(await spot(page, "#plane", 0.75, 1 / 3)));
  await page.locator("#command", { hasText: "--model stiff --length 8 -w 2 -k 1.5" }).waitFor();

  await page.getByRole("button", { name: "Run a first job" }).click();
  await page.getByRole("button", { name: "New job" }).click();
  assert.deepEqual(await texts("[name=model] option"), ["stiff", "tugged"]);
  assert.deepEqual(await texts("#lattices option"), ["diamond", "kagome"]);
  assert.deepEqual(await texts("#preset-summary"), ["Walks that pay for <b>turns</b>."]);
  await page.getByLabel("Focus").fill("k=0:1");
  await page.getByRole("button", { name: "Start" }).click();
  await page.locator("#job-dialog").waitFor({ state: "hidden" });
  const budget = { seconds: 30 };
  assert.deepEqual(server.createdJobs, [
    { spec: { model: { name: "stiff" }, length: 64, budget } },
    {
      spec: {
        model: { name: "stiff", fixed: {} },
        length: 8,
        budget,
        focus: { k: { low: 0, high: 1 } },
      },
    },
  ]);
}

async function waitsForAnOldServerToBeUpgraded(page: Page, folder: Folder): Promise<void> {
  const server = new MadeUpServer();
  server.description = undefined;
  await server.serve(page);
  await page.goto(`${(await folder.serve()).url}#model=stiff&k=1.25`);
  await page.locator("#connection", { hasText: /too old.*Upgrade/ }).waitFor();
  assert(await page.locator("#new-job").isHidden());

  server.description = { ...DESCRIPTION, fields: [] };
  await page.locator(`${MAP}[aria-label^="density_t over"]`).waitFor();
  server.description = DESCRIPTION;
  await page.locator(`${MAP}[aria-label^="⟨t⟩/n over"]`).waitFor();
  assert.equal(await page.getByLabel("k at the point").inputValue(), "1.25");
}

testInTabs("the page", [
  submitsDragsAndReads,
  keepsTheViewAndSavesIt,
  marksWhatIsUnreliable,
  signsInAndOffersAFirstJob,
  readsTheFormAsTheCommandLineDoes,
  namesWhatItCannotShow,
  givesAJobTimeToLearn,
  showsPhysicsThatIsNewToIt,
  waitsForAnOldServerToBeUpgraded,
]);
