import { expect, test } from "vitest";
import { faure, halton, latinHypercube, niederreiter, sobol } from "../../src/index.js";
import { joeKuo } from "../../src/joe-kuo.js";
import { runCli } from "../support/cli.js";

const points = (line) => runCli(["points", ...line.split(" ")]);

test("points writes SciPy's plain Sobol' points as CSV", async () => {
  expect(await points("--dimension 3 --size 3 --start 1 --scramble false")).toMatchObject({
    stdout: "0.5,0.5,0.5\n0.75,0.25,0.25\n0.25,0.75,0.75\n",
    stderr: "",
  });
});

// Each is longer than one chunk, and ends inside another.
test.each([
  ["--dimension 1100 --directions joe-kuo", 100, (seed) => sobol({ dimension: 1100, directions: joeKuo, seed })],
  ["--dimension 7 --sequence halton", 1e4, (seed) => halton({ dimension: 7, seed })],
  ["--dimension 7 --sequence faure", 1e4, (seed) => faure({ dimension: 7, seed })],
  [
    "--dimension 7 --sequence niederreiter --scramble nested",
    1e4,
    (seed) => niederreiter({ dimension: 7, scramble: "nested", seed }),
  ],
  ["--dimension 7 --sequence latin-hypercube", 1e4, (seed) => latinHypercube({ dimension: 7, size: 1e4, seed })],
])("points %s writes the library's doubles, and reports the seed", async (line, size, sequence) => {
  const { bytes, stderr } = await points(`${line} --size ${size} --format raw`);
  const [, seed] = stderr.match(/^Seed (\d+)\./);
  expect(bytes.equals(Buffer.from(sequence(seed).points(size).buffer))).toBe(true);
});

test.each([
  ["--dimension 2 --start 4294967290", "--start must be at most 4294967280"],
  ["--dimension 2 --sequence halton --scramble nested", "scramble must be true or false"],
])("points %s is refused", async (line, message) => {
  expect(await points(line)).toMatchObject({ status: 2, stdout: "", stderr: expect.stringContaining(message) });
});
