// The acceptance rates of Leydold (1998), in percent, for the densities exp(−Σ a x²).
import { expect, it } from "vitest";
import { coneTdr } from "../../src/index.js";

export const upTo = (n) => Array.from({ length: n }, (_, i) => i + 1);
export const squares = (weights) => weights.map((a, i) => `${a}*x${i + 1}^2`).join(" + ");

export function percentFor(weights, options) {
  const { info } = coneTdr({ logPdf: `-(${squares(weights)})`, dimension: weights.length, ...options });
  expect(info.cones).toBe(options.cones);
  return (100 * weights.reduce((volume, a) => volume * Math.sqrt(Math.PI / a), 1)) / info.hatVolume;
}

const rowsOf = (table, rates, describe) => rates.map((published, i) => ({ table, published, ...describe(i) }));
const ROWS = [
  ...rowsOf(2, [73.3, 71.3, 67.9, 60.9, 49.5, 40.7, 33.4, 19.6, 10.6], (i) => ({
    weights: Array(i + 2).fill(1),
    cones: 2 ** [5, 8, 11, 13, 14, 15, 16, 16, 16][i],
  })),
  ...rowsOf(3, [26.2, 34.1, 41.5, 48.1, 55.3, 60.1, 64.1, 66.6, 68.5, 69.7, 70.5], (i) => ({
    weights: upTo(4),
    cones: 16 << i,
  })),
  ...rowsOf(4, [56.4, 58.7, 60.5, 62.1, 63.2, 63.7, 64.1], (i) => ({
    weights: upTo(4),
    cones: 1024,
    searchCones: 16 << i,
  })),
  ...rowsOf(5, [0.635, 2.42, 7.94, 14.82], (i) => ({ weights: [1, 1e-8], cones: 4096, searchCones: 512 << i })),
  ...rowsOf(6, [73.6, 70.7, 60.1, 45.6, 31.2, 22.3, 14.8, 9.33, 5.77], (i) => ({
    weights: upTo(i + 2),
    cones: 128 << i,
  })),
];

/** Tests the rows whose number of cones passes `includes`. */
export function describeConeTables(includes) {
  it.each(ROWS.filter(({ cones }) => includes(cones)))(
    "accepts $published% with $cones cones, as in Table $table",
    ({ weights, cones, searchCones, published }) =>
      expect(Math.abs(percentFor(weights, { cones, searchCones }) - published)).toBeLessThan(0.1),
  );
}
