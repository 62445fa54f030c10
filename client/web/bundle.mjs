// Turns page/ into the files that the gateway serves, in bundle/.
import { readFileSync, readdirSync, writeFileSync } from "node:fs";
import { build } from "esbuild";

/** @param {string} folder */
function licenceOf(folder) {
  const file = readdirSync(folder).find((name) => /^licen[cs]e/i.test(name));
  if (file === undefined) throw new Error(`${folder} has no licence file`);
  const name = folder.replace(/.*node_modules\//, "");
  return `${name}\n${"=".repeat(name.length)}\n\n${readFileSync(`${folder}/${file}`, "utf8")}`;
}

await build({
  entryPoints: ["page/index.html", "page/main.ts", "page/style.css", "page/icon.svg"],
  loader: { ".html": "copy", ".svg": "copy" },
  banner: { js: "/* Includes other people's software; licences.txt has its licences. */" },
  outdir: "bundle",
  bundle: true,
  minify: true,
  target: "es2022",
  logLevel: "warning",
});

// Packages come with others compiled into them, so the list follows the lock and not the imports.
/** @type {{packages: Record<string, {dev?: boolean}>}} */
const { packages } = JSON.parse(readFileSync("package-lock.json", "utf8"));
const shipped = Object.keys(packages).filter(
  (folder) => folder !== "" && !packages[folder].dev && !folder.includes("esbuild"),
);
writeFileSync("bundle/licences.txt", shipped.map(licenceOf).join("\n\n"));
