import { expect, test } from "vitest";
import { createRng, normal, particleFilter, uniform } from "../../src/index.js";
import { refusal } from "../support/refusal.js";
import { codesOf, expectEstimate } from "./support.js";

const filter = (options, seed = 1) => particleFilter(createRng({ seed }), options);

/** A position and its speed, of which only the position is seen, in unit noise. */
const MODEL = {
  noise: { a: normal(), b: normal() },
  initial: { position: "a", speed: "b" },
  transition: { speed: "0.8*speed + q*b", position: "position + speed + q*a" },
  logLikelihood: "-(y - position)^2/2 - log(2*pi)/2",
  parameters: { q: 0.5 },
};
const Y = [0.3, 1.4, 1.1, 3.2, null, 4.9, 4.1, 6, null, null, 7.5, 6.2, 6.9, 5.1, 4.4];

/** Kalman's (1960) exact filter for that model. */
function kalman(ys) {
  let [x, v, xx, xv, vv, logLikelihood] = [0, 0, 1, 0, 1, 0];
  const steps = ys.map((y, t) => {
    if (t > 0) [x, v, xx, xv, vv] = [x + v, 0.8 * v, xx + 2 * xv + vv + 0.25, 0.8 * (xv + vv), 0.64 * vv + 0.25];
    if (y !== null) {
      const [miss, s] = [y - x, xx + 1];
      logLikelihood -= (miss ** 2 / s + Math.log(2 * Math.PI * s)) / 2;
      [x, v, xx, xv, vv] = [x + (xx * miss) / s, v + (xv * miss) / s, xx / s, xv / s, vv - xv ** 2 / s];
    }
    return { position: [x, Math.sqrt(xx)], speed: [v, Math.sqrt(vv)] };
  });
  return { steps, logLikelihood };
}

test("it follows the Kalman filter, through missing observations", () => {
  const { states, logLikelihood, warnings } = filter({
    ...MODEL,
    observations: { y: Y },
    particles: 3001,
    replications: 30,
  });
  const exact = kalman(Y);
  for (const [name, { means, stdErrors, sds }] of Object.entries(states)) {
    exact.steps.forEach(({ [name]: [mean, sd] }, t) => {
      expectEstimate({ value: means[t], stdError: stdErrors[t] }, mean, 0.02, `${name} at ${t}`);
      expect(sds[t] / sd).toBeCloseTo(1, 1.4);
    });
  }
  expectEstimate(logLikelihood, exact.logLikelihood, 0.03);
  expect(warnings).toEqual([]);
});

test("many replications of few particles leave no bias outside the errors", () => {
  // The plain average of these runs misses the first position by 4.6 of its standard errors.
  const y = [2.5, 3];
  const { states, warnings } = filter({ ...MODEL, observations: { y }, particles: 120, replications: 1000 });
  kalman(y).steps.forEach(({ position: [mean] }, t) =>
    expectEstimate({ value: states.position.means[t], stdError: states.position.stdErrors[t] }, mean, 0.006),
  );
  expect(warnings).toEqual([]);
});

test("the errors of the means have the size of their misses", () => {
  const y = Y.slice(0, 4);
  const [exact] = kalman(y).steps[3].position;
  let [misses, errors] = [0, 0];
  for (let seed = 0; seed < 400; seed++) {
    const { position } = filter({ ...MODEL, observations: { y }, particles: 100 }, seed).states;
    misses += (position.means[3] - exact) ** 2;
    errors += position.stdErrors[3] ** 2;
  }
  expect(Math.abs(misses / errors - 1)).toBeLessThan(3 * Math.sqrt(2 / 400));
});

test("the interval of the log-likelihood covers 95% of the time", () => {
  const y = Y.slice(0, 6);
  const exact = kalman(y).logLikelihood;
  let covered = 0;
  for (let seed = 0; seed < 300; seed++) {
    const [low, high] = filter({ ...MODEL, observations: { y }, particles: 200, replications: 5 }, seed).logLikelihood
      .interval;
    covered += low < exact && exact < high;
  }
  expect(Math.abs(covered / 300 - 0.95)).toBeLessThan(3 * Math.sqrt((0.95 * 0.05) / 300));
});

test("all hidden variables move at once, and t counts the times", () => {
  const { states } = filter({
    noise: { u: uniform() },
    initial: { a: "1", b: "2", c: "0" },
    transition: { a: "b", b: "a", c: "c + t*a" },
    logLikelihood: "0",
    observations: { y: new Float64Array(4) },
  });
  expect(Object.values(states).map(({ means }) => [...means])).toEqual([
    [1, 2, 1, 2],
    [2, 1, 2, 1],
    [0, 1, 5, 8],
  ]);
});

test("a likelihood may rule particles out", () => {
  const model = { noise: { u: uniform() }, initial: { x: "u" }, transition: { x: "x" }, logLikelihood: "log(x < y)" };
  const { states, logLikelihood, effectiveSampleSizes } = filter({ ...model, observations: { y: [0.8, 0.3, 0.2] } });
  expectEstimate({ value: states.x.means[2], stdError: states.x.stdErrors[2] }, 0.1, 0.002);
  expectEstimate(logLikelihood, Math.log(0.2), 0.03);
  expect(effectiveSampleSizes[0] / 2000).toBeCloseTo(0.8, 1.7);
});

test("an outlier that leaves few particles gets warnings", () => {
  const result = filter({ ...MODEL, observations: { y: [0, 0, 25, 0] } });
  expect(codesOf(result)).toEqual(["few-effective-samples", "dominant-sample"]);
  expect(result.warnings[0].message).toContain("t = 2");
});

test.each([
  [{ observations: { y: [1, NaN] } }, "invalid-argument", "observations.y[1]"],
  [{ observations: { y: [1, 2], z: [1] } }, "invalid-argument", "observations.z.length"],
  [{ observations: { y: [] } }, "invalid-argument", "observations"],
  [{ observations: { a: [1] } }, "invalid-argument", "names two things"],
  [{ observations: { y: new Float64Array(1e4) }, replications: 1000 }, "limit-exceeded", "observations"],
  [{ transition: { position: "position" } }, "invalid-argument", "the names of initial"],
  [{ transition: { position: "sqrt(position)", speed: "0" } }, "not-finite", "transition.position"],
  [{ initial: { position: "speed", speed: "0" } }, "invalid-expression", "initial.position"],
  [{ logLikelihood: "log(position > 100)" }, "not-finite", "No particle can explain"],
  [{ logLikelihood: "log(position)" }, "not-finite", "logLikelihood is infinite or not a number"],
  [{ logLikelihood: "1/(position > 0)" }, "not-finite", "logLikelihood is infinite or not a number"],
  [{ replications: 1 }, "invalid-argument", "replications"],
])("bad input is refused: %#", (options, code, message) => {
  expect(() => filter({ ...MODEL, observations: { y: Y }, ...options })).toThrow(refusal(code, message));
});
