// Builds the extension and its views into dist/, and the tests into out/.
import { cpSync, readFileSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { build } from "esbuild";

rmSync("dist", { recursive: true, force: true });
const shipped = { bundle: true, minify: true, metafile: true, outdir: "dist", target: "es2022" };
const results = [
  await build({
    ...shipped,
    entryPoints: ["src/extension.ts"],
    platform: "node",
    external: ["vscode"],
  }),
  await build({
    ...shipped,
    entryPoints: ["run", "plot", "graph"].map((view) => `src/webview/${view}.ts`),
  }),
];
await build({
  entryPoints: ["test/*.test.ts", "test/editor/*.test.ts", "test/editor/pictures.ts"],
  bundle: true,
  packages: "external",
  platform: "node",
  outdir: "out",
});
cpSync("../grammars/rprs.tmLanguage.json", "dist/rprs.tmLanguage.json");
cpSync("../examples", "dist/examples", { recursive: true });

const folders = results
  .flatMap((result) => Object.keys(result.metafile.inputs))
  .flatMap((input) => input.match(/^.*node_modules\/(?:@[^/]+\/)?[^/]+/) ?? []);
const notices = [...new Set(folders)].sort().map((folder) => {
  const { name, version, license } = JSON.parse(readFileSync(`${folder}/package.json`, "utf8"));
  const file = readdirSync(folder).find((each) => /^licen[cs]e/i.test(each));
  return `${name} ${version} (${license})\n\n${file ? readFileSync(`${folder}/${file}`, "utf8") : ""}`;
});
notices.push(
  "@viz-js/viz holds Graphviz (Eclipse Public License; source at graphviz.org) and Expat (MIT) as WebAssembly.",
);
writeFileSync("dist/THIRD-PARTY.txt", notices.join("\n\n----\n\n"));
