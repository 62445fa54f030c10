// Polymers in the page: in real Chromium, against the real programs.
import assert from "node:assert/strict";
import type { Page } from "playwright-core";
import { settled, testInTabs } from "./browser";
import { checkCommand } from "./page_checks";
import { type Folder, eventually } from "./programs";

async function startsAPolymer(page: Page, folder: Folder): Promise<void> {
  await page.goto((await folder.serve()).url);
  await page.getByRole("button", { name: "New job" }).click();
  const form = page.locator("#job-dialog");
  assert(await form.getByLabel("Vary").isHidden());
  await form.getByLabel("Model").selectOption("collapse");
  assert.equal(await form.getByLabel("Vary").inputValue(), "u");
  await form.getByLabel("Size").uncheck();
  await form.getByLabel("Lattice").selectOption("cubic");
  await form.getByLabel("Length").fill("12");
  await form.getByLabel("Time").fill("2s");
  await form.getByLabel("Focus").fill("u=1.2:1.4");
  await form.getByLabel("Fixed weights").fill("w=0");
  await form.getByLabel("Vary").fill("u wall");
  await page.keyboard.press("Enter");
  await form.getByText("Give vary without spaces.").waitFor();
  await form.getByLabel("Vary").fill("k, u");
  await page.keyboard.press("Enter");

  await page.locator("#job-list", { hasText: "succeeded" }).waitFor();
  await page.waitForURL(/#model=polymer\+vary=u,k\+lattice=cubic&fix=w=0&length=12$/);
  await page.reload();
  await page.locator('#diagram svg[aria-label*="over u and k"]').waitFor();
  const shown = ["u from", "u to", "u at the point"].map((x) => page.getByLabel(x).inputValue());
  assert.deepEqual(await Promise.all(shown), ["1.2", "1.4", "1.3"]);
  assert(await page.getByLabel("Directed boundaries").isHidden());
  await checkCommand(page, folder, /--vary u,k --lattice cubic --fix w=0 --length 12 -u 1.3 -k/);

  // The form proposes more of the same.
  await page.getByRole("button", { name: "New job" }).click();
  await form.getByRole("button", { name: "Start" }).click();
  await page.locator("#job-list li").nth(1).waitFor();
  assert.equal(folder.rows("permea models").length, 1);
}

async function readsASequenceFromAFile(page: Page, folder: Folder): Promise<void> {
  await page.goto((await folder.serve()).url);
  await page.getByRole("button", { name: "New job" }).click();
  const form = page.locator("#job-dialog");
  const choose = async (text: string): Promise<void> => {
    const [chooser] = await Promise.all([
      page.waitForEvent("filechooser"),
      form.getByRole("button", { name: "Read a file" }).click(),
    ]);
    const buffer = Buffer.from(`\ufeff${text}`, "utf16le");
    await chooser.setFiles({ name: "protein.fasta", mimeType: "text/plain", buffer });
  };
  await form.getByLabel("Model").selectOption("hp-protein");
  await form.getByRole("button", { name: "Start" }).click();
  await form.getByText("Give the sequence of hp-protein.").waitFor();
  await choose(">a\r\nHP\r\n>b\r\nPH");
  await form.getByText("second FASTA record").waitFor();
  await choose(">a\r\n(hp)2\r\nPH2*");
  await eventually(async () => assert.equal(await form.getByLabel("Length").inputValue(), ""));
  await form.getByLabel("Time").fill("1s");
  await page.keyboard.press("Enter");
  await checkCommand(page, folder, /--sequence HPHPPHH .*--length 6 /);
}

async function showsAnyNumberOfWeights(page: Page, folder: Folder): Promise<void> {
  folder.output("permea enumerate collapse --length 8");
  folder.output("permea enumerate polymer --fix u=2 --size --length 8");
  folder.output("permea enumerate polymer --vary w,y,u --wall --height absolute --length 8");
  const { url } = await folder.serve();
  await page.goto(`${url}#model=collapse&quantity=rg2&u=0`);
  await page.locator('.cut svg[aria-label$="along u"]').waitFor();
  await checkCommand(page, folder, /--model polymer --vary u --size --length 8 -u 0 --server /);
  assert.match(page.url(), /#model=polymer\+vary=u\+size&quantity=rg2&u=0$/);

  await page.goto(`${url}#model=polymer+size&fix=u=2`);
  await page.locator("#empty", { hasText: "no free weight" }).waitFor();
  await checkCommand(page, folder, /--size --fix u=2 --length 8 --server /);

  await page.locator("#job-list .name").first().click();
  await page.locator('#diagram svg[aria-label*="over w and y"]').waitFor();
  assert.equal(await page.locator("#slider-weight").inputValue(), "u");
  await page.getByLabel("w at the point").fill("0");
  await page.keyboard.press("Enter");
  await checkCommand(page, folder, /--wall --height absolute --length 8 -w 0 /);
}

async function fitsALongSequence(page: Page, folder: Folder): Promise<void> {
  folder.output("permea enumerate copolymer --sequence '(HP)31H2' --length 2");
  folder.output("permea enumerate copolymer --vary b,u --sequence '(HPP)300' --size --length 6");
  await page.goto((await folder.serve()).url);
  await settled(page);
  await checkCommand(page, folder, /--sequence (HPP){300} /);
  for (const width of [1366, 360]) {
    await page.setViewportSize({ width, height: 740 });
    await eventually(async () => {
      assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), width);
    });
  }
}

testInTabs("polymers in the page", [
  startsAPolymer,
  readsASequenceFromAFile,
  showsAnyNumberOfWeights,
  fitsALongSequence,
]);
