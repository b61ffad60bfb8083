// No command loses a file, and none lets a user's text command the terminal.
import { spawnSync } from "node:child_process";
import { once } from "node:events";
import * as fs from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { tryLock } from "../../src/executors/files/lock.node.js";
import { price } from "../../src/index.js";
import { ASIAN, until } from "../executors/support.js";
import { CLI, runCli, scratchFolder, startCli } from "../support/cli.js";
import { requireProgram } from "../support/programs.js";
import { untilSaid } from "../support/redis.js";
import { refusal } from "../support/refusal.js";

const HEADER = "id,product,right,spot,strike,maturity,rate,volatility";
const BOOK = `${HEADER}\na,european,call,100,100,1,5%,20%\n`;
const job = { ...ASIAN, paths: 1000, seed: 1 };

function desk() {
  const cwd = scratchFolder();
  const at = (name) => join(cwd, name);
  fs.writeFileSync(at("book.csv"), BOOK);
  return { cwd, at, read: (name) => fs.readFileSync(at(name), "utf8"), list: () => fs.readdirSync(cwd).sort() };
}

function inShell(line, cwd) {
  return spawnSync("sh", ["-c", `wasmonte() { "$0" "${CLI}" "$@"; }; ${line}`, process.execPath], {
    cwd,
    encoding: "utf8",
  });
}

describe("an output that is another file of the command is refused first", () => {
  test.each([
    ["price link.csv --out book.csv", "--out names the book itself"],
    ["price book.csv --out hard.csv", "--out names the book itself"],
    ["price book.csv --checkpoint here/link.csv", "--checkpoint names the book itself"],
    ["price - --out book.csv < book.csv", "--out names the book itself"],
    ["price book.csv >> link.csv", "Standard output names the book itself"],
    ["estimate link.csv --out book.csv", "--out names the job itself"],
    ["price book.csv --out new --checkpoint here/dangling", "--checkpoint names the file of --out"],
  ])("%s", (line, words) => {
    const { cwd, at, read, list } = desk();
    for (const [target, name] of [
      ["book.csv", "link.csv"],
      [".", "here"],
      ["new", "dangling"],
    ])
      fs.symlinkSync(target, at(name));
    fs.linkSync(at("book.csv"), at("hard.csv"));
    const before = list();
    expect(inShell(`wasmonte ${line}`, cwd)).toMatchObject({ status: 2, stderr: expect.stringContaining(words) });
    expect([read("book.csv"), list()]).toEqual([BOOK, before]);
  });
});

test("--out /dev/stdout adds to the file that the shell has opened", () => {
  const { cwd, read } = desk();
  inShell("echo before > log; wasmonte price book.csv --paths 10 --out /dev/stdout >> log", cwd);
  expect(read("log")).toMatch(/^before\nid +value/);
});

test.each([
  [["price", "book.csv", "--paths", "1e12", "--out", "old.csv"], "Cannot write old.csv: it is read-only."],
  [["price", "book.csv", "--paths", "1e12", "--out", "o.xls"], "names a workbook"],
  [["points", "--dimension", 1, "--out", "o.xlsx"], "names a workbook"],
  [["price", "huge.csv"], "huge.csv is over the limit of 256 MB"],
])("%j is refused before any work", async (args, words) => {
  const { cwd, at, read } = desk();
  fs.writeFileSync(at("old.csv"), "old", { mode: 0o444 });
  fs.writeFileSync(at("huge.csv"), BOOK);
  fs.truncateSync(at("huge.csv"), 1.5e9);
  expect(await runCli(args, { cwd })).toMatchObject({ status: 2, stderr: expect.stringContaining(words) });
  expect(read("old.csv")).toBe("old");
});

describe("a run that is stopped", () => {
  async function writing(cwd) {
    const child = startCli(["bits", "--generator", "ranlux24", "--bytes", "1e10", "--out", "bits"], { cwd });
    await until(() =>
      fs
        .readdirSync(cwd)
        .some((name) => name.endsWith(".tmp") && fs.statSync(join(cwd, name), { throwIfNoEntry: false })?.size),
    );
    return child;
  }

  test("by Ctrl-C leaves the old file, and no draft", async () => {
    const { cwd, at, read, list } = desk();
    fs.writeFileSync(at("bits"), "old");
    const child = await writing(cwd);
    child.kill("SIGINT");
    await once(child, "close");
    expect([read("bits"), list()]).toEqual(["old", ["bits", "book.csv"]]);
  });

  test("by kill -9 has its draft cleared by the next, which could not start before", async () => {
    const { cwd, list } = desk();
    const child = await writing(cwd);
    child.kill("SIGSTOP");
    const next = () => runCli(["bits", "--bytes", 8, "--out", "bits"], { cwd });
    expect((await next()).stderr).toContain("in use by another run");
    child.kill("SIGKILL");
    await once(child, "close");
    expect((await next()).status).toBe(0);
    expect(list()).toEqual(["bits", "book.csv"]);
  });

  test("ends at Ctrl-C even while its thread is stuck", async () => {
    const { cwd, at, list } = desk();
    // A chunk that never ends, in the form of a clock that stops answering once the checkpoint is written.
    const stuck = `const now = performance.now.bind(performance);
      performance.now = () => { if (require("fs").existsSync("run.json")) { require("fs").writeSync(2, "stuck"); for (;;); } return now(); };`;
    fs.writeFileSync(at("stuck.cjs"), stuck);
    const args = ["price", "book.csv", "--paths", "1e12", "--workers", 0, "--out", "o.csv", "--checkpoint", "run.json"];
    const child = startCli(args, { cwd, env: { NODE_OPTIONS: "--require ./stuck.cjs" } });
    await untilSaid(child, child.stderr, "stuck");
    child.kill("SIGINT");
    expect(await once(child, "close")).toEqual([null, "SIGINT"]);
    expect(list()).toEqual(["book.csv", "run.json", "stuck.cjs"]);
  });
});

describe("a checkpoint file", () => {
  test("serves one job at a time, under any of its names", async () => {
    const { at } = desk();
    fs.symlinkSync("run.json", at("link"));
    const outcomes = await Promise.allSettled(["run.json", "link"].map((name) => price(job, { checkpoint: at(name) })));
    expect(outcomes.map(({ reason }) => reason).sort()).toEqual([refusal("io-failed", "in use"), undefined]);
    await expect(price({ ...job, seed: 2 }, { checkpoint: at("link") })).rejects.toThrow(refusal("invalid-checkpoint"));
    expect(await price(job, { checkpoint: at("link") })).toEqual(await price(job));
  });

  test("is written through a link to a file that is not there yet, and keeps its mode", async () => {
    const { at } = desk();
    fs.symlinkSync("run.json", at("link"));
    await price(job, { checkpoint: at("link") });
    expect(fs.lstatSync(at("link")).isSymbolicLink()).toBe(true);
    for (const mode of [0o600, 0o666]) {
      fs.chmodSync(at("run.json"), mode);
      await price(job, { checkpoint: at("link") });
      expect(fs.statSync(at("run.json")).mode & 0o777).toBe(mode);
    }
  });

  test("is locked by a socket in a file where the system has no other kind", async () => {
    const name = scratchFolder();
    const release = await tryLock(name, "darwin");
    expect(await tryLock(name, "darwin")).toBeUndefined();
    await release();
    await (
      await tryLock(name, "darwin")
    )();
  });
});

test.for(["table", "csv", "json"])("an id stays text on a terminal, as %s", (format, context) => {
  const { cwd, at } = desk();
  const id = "a\x1b[2J\x9b31m\u202ez\nforged";
  const rows = ["20%", "\x9b\u202e"].map((volatility) => `"${id}",european,call,100,100,1,5%,${volatility}`);
  fs.writeFileSync(at("book.csv"), [HEADER, ...rows].join("\n"));
  const command = `"${process.execPath}" "${CLI}" price book.csv --paths 10 --format ${format}`;
  const script = requireProgram(context, "script", "bsdutils");
  const { stdout } = spawnSync(script, ["-qc", command, "/dev/null"], {
    cwd,
    encoding: "utf8",
    env: { ...process.env, TERM: "dumb" },
  });
  expect(stdout).toContain(String.raw`a\u001b[2J\u009b31m\u202ez`);
  expect(stdout.replaceAll("\r\n", "\n")).not.toMatch(/[^\P{Cc}\n]|\u202e|^forged/mu);
});
