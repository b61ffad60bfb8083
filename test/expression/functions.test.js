import { expect, test } from "vitest";
import { compileExpressions } from "../../src/expression/index.js";
import { createRng } from "../../src/index.js";
import { withKernel } from "../../src/kernel/kernel.js";
import { parse } from "./trees.js";

const rng = createRng({ seed: 1 });
const bits = new BigUint64Array(1);
const fromBits = (word) => ((bits[0] = word), new Float64Array(bits.buffer)[0]);
const many = (count, make) => Array.from({ length: count }, make);

/** Where the scalar functions change their formulas, by the first 32 bits. */
const SEAMS = [
  0x00100000, 0x3c600000, 0x3c900000, 0x3ca00000, 0x3e400000, 0x3e46a09e, 0x3e500000, 0x3fc058ae, 0x3fd058ae,
  0x3fd2bec4, 0x3fd62e42, 0x3fda827a, 0x3fdc0000, 0x3fe00000, 0x3fe193ea, 0x3fe59428, 0x3fe60000, 0x3fe62e42,
  0x3fe6a09e, 0x3fe921fb, 0x3fef3333, 0x3ff00000, 0x3ff0a2b2, 0x3ff30000, 0x3ff921fb, 0x4002d97c, 0x40038000,
  0x400921fb, 0x40340000, 0x4043687a, 0x40800000, 0x40862e42, 0x413921fb, 0x43400000, 0x44100000,
];
const POINTS = [
  0,
  Infinity,
  NaN,
  5e-324,
  ...many(60, (_, i) => i / 2),
  ...many(30, (_, i) => Number(`1e${i - 10}`)),
  ...SEAMS.flatMap((word) =>
    many(90, (_, i) =>
      fromBits((BigInt(word + (i % 3) - 1) << 32n) + BigInt(i < 3 ? 0 : Math.floor(rng.next() * 2 ** 32))),
    ),
  ),
  ...many(6000, () => 3 * rng.next()),
  ...many(6000, () => 2 ** (24 * rng.next() - 12)),
  ...many(3000, () => 2 ** (2100 * rng.next() - 1075)),
].flatMap((x) => [x, -x]);
const OTHERS = POINTS.map((_, i) => POINTS[i % 3 ? Math.floor(rng.next() * POINTS.length) : (i / 3) % 128]);

test.each([
  ..."sin cos tan asin acos atan sinh cosh tanh expm1 log1p log10 sign".split(" ").map((name) => `${name}(x)`),
  ...[
    "x^y",
    "abs(x)^y",
    "0.96^x",
    "10^x",
    "x^1.7",
    "logAddExp(x, y)",
    "logAddExp(0, x)",
    "min(x, y)",
    "max(x, y)",
    "max(x, 0)",
    "max(-0, x)",
    "max(-1, x)",
    "min(0, x)",
    "min(x, -0)",
    "min(x, 0/0)",
  ],
])("%s has the same bits in SIMD as at a point", (text) => {
  const program = compileExpressions(parse(text), ["x", "y"]);
  const values = withKernel((kernel) => {
    const xs = kernel.copyIn(POINTS);
    program.evaluateBlock(kernel, [xs, kernel.copyIn(OTHERS)], [xs], POINTS.length);
    return kernel.copyOut(xs, POINTS.length);
  });
  const wrong = POINTS.map((x, i) => [x, OTHERS[i], values[i], program.evaluate(x, OTHERS[i])]).filter(
    ([, , a, b]) => !Object.is(a, b),
  );
  expect(wrong.slice(0, 5)).toEqual([]);
});
