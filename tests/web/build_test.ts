// The step of the build that embeds the page, on machines that cannot bundle it.
import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { test } from "node:test";
import { Folder } from "./programs";

const SCRIPT = `'${process.env.PERMEA_SOURCE ?? ""}/client/web/embed_page.cmake'`;

const MACHINES: [name: string, tools: Record<string, string>, remedy: RegExp][] = [
  ["no Node", {}, /needs Node 18 or later and npm/],
  ["an old Node", { node: "echo v12.22.9", npm: "exit 0" }, /needs Node 18/],
  ["no registry", { node: "echo v18.19.0", npm: "exit 1" }, /npm reaches its registry/],
];

for (const [name, tools, remedy] of MACHINES) {
  test(`with ${name} the build goes on, keeps the reason, and will try again`, () =>
    Folder.use((folder) => {
      for (const [tool, body] of Object.entries(tools)) folder.write(tool, `#!/bin/sh\n${body}\n`);
      const cmake = `PATH=$PWD '${folder.output("command -v cmake").trim()}'`;
      folder.write("page.stamp", "");
      folder.output(`${cmake} -P ${SCRIPT}`);
      assert.match(folder.read("page.cc"), remedy);
      assert(!existsSync(`${folder.path}/page.stamp`));
      assert.equal(folder.run(`${cmake} -DREQUIRED=ON -P ${SCRIPT}`).status, 1);
    }));
}
