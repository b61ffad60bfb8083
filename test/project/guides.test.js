// Follows each guide as a reader would, in an empty folder: saves its files, runs its commands, and compares what they print.
// `vitest -u` writes new output into the guides.
import { execFile, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { promisify, stripVTControlCharacters } from "node:util";
import { afterAll, beforeAll, expect, onTestFinished, test } from "vitest";
import { openPage } from "../support/browser.js";
import { pack, ROOT, unpack } from "../support/package.js";
import { brokenPromises, uncheckedPromises, withPromisesPrinted } from "../support/promises.js";

const BLOCK = /(?:`(?<file>[\w.-]+)`:\n\n)?^```(?<language>\w+)\n(?<body>.*?)^```$/dgms;

// Offline, so that npx can only run what the guide has installed.
const env = { ...process.env, npm_config_offline: "true", npm_config_update_notifier: "false" };

let scratch;
let tarball;
beforeAll(async () => {
  scratch = mkdtempSync(join(tmpdir(), "wasmonte-guides-"));
  tarball = await pack(scratch);
});
afterAll(() => rmSync(scratch, { recursive: true, force: true }));

/** `npm install` with no network: other packages are linked from the checkout. test/long/install.long.js runs npm itself. */
async function install(cwd, names) {
  const modules = join(cwd, "node_modules");
  mkdirSync(join(modules, ".bin"), { recursive: true });
  for (const name of names) {
    const isOurs = name === "/path/to/wasmonte-*.tgz";
    const home = join(modules, isOurs ? "wasmonte" : name);
    if (isOurs) await unpack(tarball, cwd);
    else symlinkSync(join(ROOT, "node_modules", name), home);
    const { bin } = JSON.parse(readFileSync(join(home, "package.json"), "utf8"));
    for (const [command, file] of Object.entries(bin)) symlinkSync(join(home, file), join(modules, ".bin", command));
  }
  return "";
}

/** Starts Vite, opens its address, and resolves to the page's `<output>` once main.js has run to its end. */
async function visit(context, cwd) {
  const { page, errors } = await openPage(context);
  const server = spawn(join(cwd, "node_modules/.bin/vite"), ["--host", "127.0.0.1"], { cwd, env });
  const ended = once(server, "exit");
  onTestFinished(() => (server.kill(), ended));
  let printed = "";
  server.stdout.on("data", (text) => (printed += stripVTControlCharacters(String(text))));
  await expect.poll(() => printed, { timeout: 120_000 }).toMatch(/http:\S+\/\s/);
  await page.goto(printed.match(/http:\S+/)[0]);
  await page.evaluate('import("/main.js").then(() => new Promise(requestAnimationFrame))');
  expect(errors).toEqual([]);
  return `${await page.textContent("output")}\n`;
}

async function runCommand(context, cwd, command) {
  if (command.startsWith("npm install ")) return install(cwd, command.split(" ").slice(2));
  if (command === "npx vite") return visit(context, cwd);
  const { stdout } = await promisify(execFile)("sh", ["-c", command], { cwd, env });
  expect(stdout).not.toMatch(/\b(NaN|undefined)\b/);
  expect(brokenPromises(stdout)).toEqual([]);
  return stdout;
}

test.for(readdirSync("docs/guides"))("%s works as written", async (name, context) => {
  const path = join(ROOT, "docs/guides", name);
  const guide = readFileSync(path, "utf8");
  const cwd = mkdtempSync(join(scratch, "project-"));
  let printed;
  let refreshed = "";
  let copied = 0;
  for (const { groups, indices } of guide.matchAll(BLOCK)) {
    const { file, language, body } = groups;
    if (language === "sh") {
      for (const command of body.trim().split("\n")) printed = await runCommand(context, cwd, command);
    } else if (language === "text") {
      refreshed += guide.slice(copied, indices.groups.body[0]) + printed;
      copied = indices.groups.body[1];
    } else {
      expect(file, `the name to save this under:\n${body}`).toBeDefined();
      expect(uncheckedPromises(body)).toEqual([]);
      writeFileSync(join(cwd, file), withPromisesPrinted(body));
    }
  }
  expect(refreshed, "a result").not.toBe("");
  await expect(refreshed + guide.slice(copied)).toMatchFileSnapshot(path);
});
