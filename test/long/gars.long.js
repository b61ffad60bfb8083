// Random sums of terms, against quadrature. Each rough hat is also tested at every candidate.
import { expect, it } from "vitest";
import { createRng, gars, likelihoodBounds } from "../../src/index.js";
import { meanScore, Z_LIMIT } from "../support/fit.js";

const { abs, atan, cosh, exp, log, max, sqrt, tanh } = Math;
const POTENTIALS = [
  ["t^2", (t) => t * t],
  ["abs(t)", abs],
  ["sqrt(abs(t))", (t) => sqrt(abs(t))],
  ["log(1 + t^2)", (t) => log(1 + t * t)],
  ["cosh(t)", cosh],
  ["exp(t) - t", (t) => exp(t) - t],
  ["t^2/(1 + t^2)", (t) => (t * t) / (1 + t * t)],
  ["max(t, 0)^2", (t) => max(t, 0) ** 2],
  ["abs(t) < 1 ? t^2/2 : abs(t) - 0.5", (t) => (abs(t) < 1 ? (t * t) / 2 : abs(t) - 0.5)],
];
const NONLINEARITIES = [
  ["u", (u) => u],
  ["u^2", (u) => u * u],
  ["u^3 - u", (u) => u ** 3 - u],
  ["exp(u/2)", (u) => exp(u / 2)],
  ["abs(u)", abs],
  ["log(1 + u^2)", (u) => log(1 + u * u)],
  ["tanh(u)", tanh],
  ["atan(u)", atan],
  ["u*exp(-u^2)", (u) => u * exp(-u * u)],
  ["1/(1 + u^2)", (u) => 1 / (1 + u * u)],
];
const STEPS = 100_000;

function randomTerm(rng) {
  const pick = (list) => list[Math.floor(rng.next() * list.length)];
  const [[potential, outer], [of, inner]] = [pick(POTENTIALS), pick(NONLINEARITIES)];
  const [weight, scale, shift, offset] = [0.3 + 3 * rng.next(), ...[0, 0, 0].map(() => 4 * rng.next() - 2)];
  return {
    term: {
      potential: `${weight}*(${potential})`,
      of: `${scale}*(${of.replaceAll("u", `(x - ${shift})`)}) + ${offset}`,
    },
    at: (x) => weight * outer(scale * inner(x - shift) + offset),
  };
}

it.each(Array.from({ length: 200 }, (_, seed) => seed))("a random potential, of seed %d", (seed) => {
  const rng = createRng({ seed });
  const parts = Array.from({ length: 1 + (seed % 3) }, () => randomTerm(rng));
  const domain = seed % 4 === 0 ? [-3, 4] : undefined;
  if (!domain) parts.push({ term: { potential: "t^2/4" }, at: (x) => (x * x) / 4 });
  const [from, to] = domain ?? [-25, 25];
  const xs = Array.from({ length: STEPS }, (_, i) => from + ((to - from) * (i + 0.5)) / STEPS);
  const heights = xs.map((x) => parts.reduce((sum, { at }) => sum + at(x), 0));
  const least = heights.reduce((a, b) => Math.min(a, b));
  const integral = (f) => xs.reduce((sum, x, i) => sum + f(x) * exp(least - heights[i]), 0);
  const mean = integral((x) => x) / integral(() => 1);

  const terms = parts.map(({ term }) => term);
  const { lines, optimal } = likelihoodBounds({ terms, domain });
  expect(lines).toBeLessThanOrEqual(optimal);
  expect(optimal).toBeLessThanOrEqual(least + 1e-9);
  for (const method of ["lines", "envelopes", "ratio-of-uniforms"]) {
    const values = gars({ terms, domain, method, acceptance: 0.5 }).sample(rng, 10_000);
    expect(meanScore(values, mean), method).toBeLessThan(Z_LIMIT);
  }
});
