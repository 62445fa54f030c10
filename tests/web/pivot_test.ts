// The pivot method in the page: in real Chromium, against the real programs.
import assert from "node:assert/strict";
import type { Page } from "playwright-core";
import type { Model, QueryResponse } from "../../client/web/page/service/messages";
import { settled, testInTabs } from "./browser";
import { checkCommand, download } from "./page_checks";
import { type Folder, eventually } from "./programs";

const RUN = "permea run localisation --length 32 --tours 3000 --seed 1 --threads 1";

function shownOptions(page: Page): Promise<(string | null)[]> {
  return page
    .locator("#options label:visible > *")
    .evaluateAll((controls) => controls.map(({ ariaLabel }) => ariaLabel));
}

async function startsAPivotJob(page: Page, folder: Folder): Promise<void> {
  await page.goto((await folder.serve()).url);
  await page.getByRole("button", { name: "New job" }).click();
  const form = page.locator("#job-dialog");
  // The options of one preset must not stay behind, unseen, for the next.
  await form.getByLabel("Model").selectOption("collapse");
  await form.getByLabel("Model").selectOption("full");
  assert.deepEqual(await shownOptions(page), []);
  await form.getByLabel("Model").selectOption("localisation");
  assert.deepEqual(await shownOptions(page), ["Size", "Method"]);
  await form.getByLabel("Method").selectOption("pivot");
  assert.match((await form.getByLabel("Focus").getAttribute("placeholder")) ?? "", /^near 1/);
  await form.getByLabel("Length").fill("16");
  await form.getByLabel("Time").fill("1s");
  await form.getByLabel("Focus").fill("w=1:1.2");
  await form.getByLabel("Dimension", { exact: true }).fill("3");
  await page.keyboard.press("Enter");

  await page.locator(".status", { hasText: /^succeeded · ln Z\(w\)\/Z\(1\) ± / }).waitFor();
  await page.waitForURL(/#model=localisation\+method=pivot&dimension=3&length=16$/);
  await checkCommand(
    page,
    folder,
    /localisation --method pivot --dimension 3 --length 16 -w 1.1 --server /,
  );
  const shown = ["w from", "w to"].map((label) => page.getByLabel(label).inputValue());
  assert.deepEqual(await Promise.all(shown), ["1", "1.2"]);

  // The form proposes more of the same.
  await page.reload();
  await settled(page);
  await page.getByRole("button", { name: "New job" }).click();
  assert.equal(await form.getByLabel("Method").inputValue(), "pivot");
  await form.getByLabel("Size").check();
  await form.getByLabel("Time").fill("1s");
  await page.keyboard.press("Enter");
  await page.locator(".status", { hasText: "succeeded" }).nth(1).waitFor();
  await checkCommand(page, folder, /polymer --vary w --lattice cubic --size --method pivot /);
}

async function offersOnlyWhatPivotsKnow(page: Page, folder: Folder): Promise<void> {
  folder.output(`${RUN} --method pivot`);
  folder.output(RUN);
  await page.goto(`${(await folder.serve()).url}#model=localisation&quantity=log_z`);
  await checkCommand(page, folder, /--model localisation --length 32 /);
  assert.match(await page.locator(".status").first().innerText(), /ln Z ± /);

  await page.locator("#model").selectOption({ label: "localisation method=pivot" });
  await checkCommand(page, folder, /--model localisation --method pivot --length 32 /);
  await page.waitForURL(/#model=localisation\+method=pivot$/);
  const offered = await page
    .locator("#quantity option")
    .evaluateAll((options) => options.map((option) => option.getAttribute("value")));
  assert(offered.includes("log_z_ratio"));
  assert(!offered.includes("log_z") && !offered.includes("free_energy"));

  await page.locator("#quantity").selectOption("log_z_ratio");
  await page.locator('.cut svg[aria-label*="Z(1)"]').waitFor();
  const [header, first = ""] = (await download(page, ".cut", "CSV")).toString().split("\n");
  const w = first.split(",")[1] ?? "";
  const printed = folder.output(`permea query localisation --method pivot -w ${w} --format csv`);
  assert.equal(header, printed.split("\n")[0]);
  assert.match(header ?? "", /^length,w,reliable,log_z,log_z_error,free_energy,/);
  const numbers = (line = ""): (string | number)[] =>
    line.split(",").map((cell) => (/^-?\d/.test(cell) ? Number(cell).toPrecision(9) : cell));
  assert.deepEqual(numbers(first), numbers(printed.split("\n")[1]));
}

async function readsShortNamesInTheAddress(page: Page, folder: Folder): Promise<void> {
  folder.output(`${RUN} --size --method pivot`);
  folder.output("permea enumerate localisation --length 6");
  const { url } = await folder.serve();
  await page.goto(`${url}#model=localisation+method=pivot+size&quantity=rg2`);
  await page.waitForURL(/#model=polymer\+vary=w\+size\+method=pivot&quantity=rg2$/);
  await checkCommand(page, folder, /--vary w --size --method pivot --length 32 /);
  await page.goto(`${url}#model=localisation+method=flatperm`);
  await checkCommand(page, folder, /--model localisation --length 6 /);
}

async function showsAdvice(page: Page, folder: Folder): Promise<void> {
  folder.output(`${RUN} --method pivot`);
  const { url, address } = await folder.serve();
  const server = `--server ${address}`;
  folder.output(`permea run localisation --length 1024 --focus w=1:1.05 --detach ${server}`);
  folder.output(`permea cancel 2 ${server}`);
  await page.goto(url);
  await page.locator("#job-list li").nth(1).waitFor();
  const [advice = "", none] = await page.locator("#job-list .advice").allTextContents();
  assert.match(advice, /^At this length .* the method pivot .*\.$/);
  assert(await page.getByText(advice).isVisible());
  assert.equal(none, "");
}

/** Walks of millions of steps are too slow for a test, so the answers of short ones are scaled. */
async function fitsLongWalks(page: Page, folder: Folder): Promise<void> {
  const factor = 2 ** 22 / 32;
  folder.output(`${RUN} --size --method pivot --focus w=0.982:1.018`);
  await page.route(/\/api\/(Query|ListModels)/, async (route) => {
    const request = route.request().postDataJSON() as { lengths?: number[] };
    const lengths = request.lengths?.map((length) => length / factor);
    const response = await route.fetch({ postData: { ...request, lengths } });
    const lines = (await response.text()).split("\n").filter((line) => line !== "");
    const scaled = lines.map((line) => {
      const { result } = JSON.parse(line) as { result: Partial<Model & QueryResponse> };
      result.lengths &&= result.lengths.map((length) => length * factor);
      result.length &&= result.length * factor;
      for (const column of result.columns ?? []) {
        column.values = column.values.map((value) => value * factor ** 1.5);
      }
      return `${JSON.stringify({ result })}\n`;
    });
    await route.fulfill({ response, body: scaled.join("") });
  });
  await page.goto(`${(await folder.serve()).url}#quantity=r2`);
  const figure = page.locator(".cut svg", { hasText: /4194304.*524288/ });
  for (const width of [1366, 360]) {
    await page.setViewportSize({ width, height: 740 });
    await eventually(async () => {
      const clipped = await figure.evaluate((svg) => {
        const frame = svg.getBoundingClientRect();
        return [...svg.querySelectorAll("text")].flatMap((text) => {
          const { left, right } = text.getBoundingClientRect();
          return left < frame.left - 1 || right > frame.right + 1 ? [text.textContent] : [];
        });
      });
      assert.deepEqual(clipped, []);
      assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), width);
    });
  }
  await page.getByText("the walk has 4096 steps and not 4194304").waitFor();
  await page.unrouteAll({ behavior: "ignoreErrors" }); // The page may be polling as the tab closes.
}

testInTabs("pivots in the page", [
  startsAPivotJob,
  offersOnlyWhatPivotsKnow,
  readsShortNamesInTheAddress,
  showsAdvice,
  fitsLongWalks,
]);
