import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { generateCode, pinv, sample, tdr } from "../../src/index.js";
import { runCli, scratchFolder } from "../support/cli.js";

const GAMMA = { pdf: "x^(a-1)*exp(-x)", parameters: { a: 2.5 }, domain: [0, null] };
const GAMMA_FLAGS = ["--pdf", GAMMA.pdf, "--parameters", "a=2.5", "--domain", "0,inf"];
const valuesOf = async (from, size, seed) => (await sample({ from, size, seed }, { workers: 0 })).values;

test("sample writes the library's draws as CSV, and reports a seed that it drew", async () => {
  const { stdout, stderr } = await runCli(["sample", ...GAMMA_FLAGS]);
  const [, seed] = stderr.match(/^Seed (\d+)\./);
  expect(stdout).toBe(`${(await valuesOf(pinv(GAMMA), 10, seed)).join("\n")}\n`);
});

test.each([
  [[...GAMMA_FLAGS, "--method", "tdr"], tdr(GAMMA).toJSON()],
  [["--law", "normal", "--parameters", '{"mean": -3}'], { type: "normal", mean: -3 }],
])("sample %j writes raw doubles from the workers", async (flags, from) => {
  const out = join(scratchFolder(), "draws.f64");
  await runCli(["sample", ...flags, "--size", "2e5", "--seed", 7, "--workers", 2, "--format", "raw", "--out", out]);
  expect(readFileSync(out).equals(Buffer.from((await valuesOf(from, 2e5, 7)).buffer))).toBe(true);
});

test("codegen writes the library's code", async () => {
  const { stdout } = await runCli([
    "codegen",
    ...GAMMA_FLAGS,
    "--language",
    "Fortran",
    "--c",
    0,
    "--rho",
    1.1,
    "--main",
  ]);
  expect(stdout).toBe(generateCode(tdr({ ...GAMMA, c: 0, rho: 1.1 }), { language: "fortran", main: true }));
});

test.each([
  [["sample"], "--pdf"],
  [["sample", "--law", "nromal"], 'Did you mean "normal"'],
  [["sample", "--law", "normal", "--domain", "0,1"], "--domain is for a density"],
  [["sample", "--pdf", "1", "--domain", "0"], "two ends"],
  [["codegen", "--pdf", "exp(-2x)", "--language", "c"], "position 7"],
])("%j is refused", async (args, message) => {
  expect(await runCli(args)).toMatchObject({ status: 2, stdout: "", stderr: expect.stringContaining(message) });
});
