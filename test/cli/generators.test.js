import { once } from "node:events";
import { describe, expect, test } from "vitest";
import { createRng } from "../../src/index.js";
import { runCli, scratchFolder, startCli } from "../support/cli.js";

const words = (line) => line.split(" ");

describe("wasmonte test", () => {
  const QUICK = "--seed 1 --size 32768 --repeats 8";

  test("fails randu with status 1, and shows its planes", async () => {
    const { status, stdout } = await runCli(words(`test --generator randu ${QUICK}`));
    expect(status).toBe(1);
    expect(stdout).toMatch(/serial, triples .* FAIL/);
    expect(stdout).toMatch(/3 dimensions +0\.0921/);
  });

  test("passes a generator with no substreams, and says what it left out", async () => {
    const { status, stdout, stderr } = await runCli(words(`test --generator ranlux24 --format json ${QUICK}`));
    expect(status).toBe(0);
    expect(JSON.parse(stdout)).toMatchObject({ generator: "ranlux24", seed: 1, passed: true });
    expect(stderr).toContain("left out");
  });
});

describe("wasmonte bits", () => {
  const bits = async (flags) => (await runCli(words(`bits --seed 1 ${flags}`))).bytes;

  test("takes substreams in turn, up to an exact length", async () => {
    const streams = [0, 1, 2].map((index) => createRng({ seed: 1 }).substream(index).raw(30_000));
    const expected = new BigUint64Array(90_000).map((_, i) => streams[i % 3][Math.floor(i / 3)]);
    expect((await bits("--substreams 3 --bytes 700001")).equals(Buffer.from(expected.buffer, 0, 700_001))).toBe(true);
  });

  test("writes a small modulus in 32-bit words", async () => {
    const data = await bits("--multiplier 16807 --modulus 2147483647 --bytes 8");
    expect([data.readUInt32LE(0), data.readUInt32LE(4)]).toEqual([16807, 282475249]);
  });

  test("ends quietly when the reader leaves", async () => {
    const child = startCli(words("bits --seed 1"));
    await once(child.stdout, "data");
    child.stdout.destroy();
    expect(await once(child, "exit")).toEqual([0, null]);
  });

  test.each(["--modulus 31", "--out endless.bin"])("refuses %s alone", async (flags) => {
    const { status, stderr } = await runCli(words(`bits ${flags}`), { cwd: scratchFolder() });
    expect([status, stderr]).toEqual([2, expect.stringContaining("both")]);
  });
});
