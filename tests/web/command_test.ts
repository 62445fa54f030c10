// The commands that the page copies, pasted into a shell in another folder.
import assert from "node:assert/strict";
import type { Page } from "playwright-core";
import { settled, testInTabs } from "./browser";
import { checkCommand, copied } from "./page_checks";
import { Folder } from "./programs";

async function reachTheSameStore(page: Page, folder: Folder): Promise<void> {
  const store = `"it's  a \\$store; here"`;
  folder.output(`permea enumerate full --length 8 --data ${store}`);
  folder.output('ln -s "$(command -v permea)" my-permea');
  const { url } = await folder.start(`./my-permea explore --no-browser --data ${store}`);
  const label = "$(touch made) it's T";
  await page.goto(
    `${url}&energy=w=-1&height=signed&swap=on&force-axis=-1:1&temperature-label=${encodeURIComponent(label)}`,
  );
  await settled(page);
  await Folder.use(async (elsewhere) => {
    await checkCommand(page, elsewhere, /\/my-permea query .* --height signed --data '/);
    const query = await copied(page, "#values");
    assert.equal(query, await page.locator("#command").innerText());
    assert(!query.includes(url.split("key=")[1] ?? ""));

    elsewhere.output(`${await copied(page, "#diagram")} --output diagram.svg`);
    assert(elsewhere.read("diagram.svg").includes("(touch made)"));
    const curves = await copied(page, ".cut");
    assert.match(curves, /curves .* --force -1:1 -T 1 .*--quantity density_h /);
    elsewhere.output(`${curves} --output curves.svg`);
    assert.doesNotMatch(elsewhere.output("ls"), /made/);
  });
}

async function reachTheSameServerAndHoldNoToken(page: Page, folder: Folder): Promise<void> {
  const PERMEA_TOKEN = "the-secret-of-this-test";
  folder.write("tokens", `${PERMEA_TOKEN}\n`);
  folder.output("permea enumerate localisation --length 7");
  const server = await folder.serve("--token-file tokens");
  const refusal = await page.request.post(`${server.url}api/CommandLine`, { data: {} });
  assert.equal(refusal.status(), 401);
  const explorer = await folder.start("permea explore --no-browser", {
    PERMEA_TOKEN,
    PERMEA_SERVER: server.address,
  });

  for (const url of [explorer.url, server.url]) {
    await page.goto(url);
    if (url === server.url) {
      await page.getByLabel("Token").fill(PERMEA_TOKEN);
      await page.keyboard.press("Enter");
    }
    await page.locator("#token-note", { hasText: "PERMEA_TOKEN" }).waitFor();
    const command = await copied(page, "#values");
    assert.equal(
      command,
      `permea query --model localisation --length 7 -w 2 --server ${server.address}`,
    );
    await Folder.use((elsewhere) =>
      assert.equal(elsewhere.run(command, { PERMEA_TOKEN }).status, 0),
    );
  }
}

testInTabs("copied commands", [reachTheSameStore, reachTheSameServerAndHoldNoToken]);
