import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { createRng, normal, sobol } from "../../src/index.js";
import { withKernel } from "../../src/kernel/kernel.js";
import { allocateRows, filledRows, LANES, rowAt } from "../../src/kernel/rows.js";
import { compileScript, differentiateScript, template } from "../../src/script/index.js";
import { LIST, MissingEntry, scripts } from "./interpreter.js";
import { parse, rowOf } from "./run.js";

const WIDTH = 0.15;
const total = (kernel, row) => kernel.view(row, LANES).reduce((a, b) => a + b);

describe("where a script has no jump", () => {
  const X = Array.from({ length: LANES }, (_, i) => 0.1 + i / 400);
  test.each([
    "r = sin(x) * exp(y) / (1 + x^y) + logAddExp(x, y) * sqrt(y)",
    "r = x; for i in 1..5 { r = r * y + max(x - 0.3001, 0) / i; z = r; r = z + z }",
    "a = x; b = y; for i in 1..3 { c = a; a = b * b; b = c + 1; if i == 2 { a = -a } }; r = a * b",
    "r = sqrt(max(x - 0.3001, 0)) + min(x, y - 0.5)",
    "r = x",
  ])("each lane has the slopes of %s", (text) => {
    const scope = { inputs: ["x", "y"], results: ["r"] };
    const script = compileScript(parse(text), scope);
    const adjoint = differentiateScript(parse(text), scope, { by: ["x", "y"], width: WIDTH });
    expect(adjoint.smoothed).toBe(false);
    withKernel((kernel) => {
      const at = (dx, dy) => ({
        count: LANES,
        inputs: [
          rowOf(
            kernel,
            X.map((x) => x + dx),
          ),
          { scalar: 0.9003 + dy },
        ],
      });
      const valuesAt = (dx, dy) => kernel.copyOut(script.run(kernel, at(dx, dy)).results[0], LANES);
      const slopes = [0, 1].map(() => filledRows(kernel, 1, 0));
      adjoint.sweep(kernel, at(0, 0), (row, input) => kernel.wasm.addScaledBlock(row, slopes[input], LANES, 1));
      for (const [i, [dx, dy]] of [
        [1e-6, 0],
        [0, 1e-6],
      ].entries()) {
        const [up, down] = [valuesAt(dx, dy), valuesAt(-dx, -dy)];
        up.forEach((_, lane) => expect(kernel.read(slopes[i], lane)).toBeCloseTo((up[lane] - down[lane]) / 2e-6, 5));
      }
    });
  });
});

test("with windows that hold no lane, a random script has its pathwise slopes", () => {
  const rng = createRng({ seed: 3 });
  const [P, Q] = [0, 1].map(() => Array.from({ length: 24 }, () => 5 * rng.next() - 1));
  const scope = { inputs: ["p", "q"], data: { list: LIST }, results: ["r"] };
  let checked = 0;
  fc.assert(
    fc.property(scripts, (script) => {
      const valueAt = (p, q) => {
        const { a, b, c } = script.run(p, q);
        return a + 2 * b + 3 * c;
      };
      let differences;
      try {
        differences = P.map((p, lane) => (valueAt(p + 1e-6, Q[lane]) - valueAt(p - 1e-6, Q[lane])) / 2e-6);
      } catch (error) {
        if (error instanceof MissingEntry) return;
        throw error;
      }
      withKernel((kernel) => {
        const bindings = { count: P.length, inputs: [P, Q].map((values) => rowOf(kernel, values)) };
        const statements = parse(`${script.text}\nr = a + 2 * b + 3 * c`);
        const adjoint = differentiateScript(statements, scope, { by: ["p"], width: 1e-9, pilot: () => bindings });
        if (!adjoint || !differences.every((each) => Math.abs(each) < 1e6)) return;
        const slopes = filledRows(kernel, 1, 0);
        adjoint.sweep(kernel, bindings, (row) => kernel.wasm.addScaledBlock(row, slopes, P.length, 1));
        differences.forEach((each, lane) =>
          expect(Math.abs(kernel.read(slopes, lane) - each)).toBeLessThan(1e-3 * (1 + Math.abs(each))),
        );
        checked++;
      });
    }),
    { seed: 1, numRuns: 150 },
  );
  expect(checked).toBeGreaterThan(50);
});

describe("where a script has a jump", () => {
  const DATES = 12;
  const BLOCKS = 512;
  // A Brownian motion on Sobol' points, with its end first and then its other dates by a bridge.
  const points = sobol({ dimension: DATES, scramble: true, seed: 1 }).points(BLOCKS * LANES);
  const standard = normal();
  const motions = Array.from({ length: DATES }, () => new Float64Array(BLOCKS * LANES));
  for (let path = 0; path < BLOCKS * LANES; path++) {
    for (let date = DATES, w = 0; date > 0; date--) {
      const z = standard.quantile(points[path * DATES + DATES - date]);
      w = date === DATES ? z : (w * date) / (date + 1) + z * Math.sqrt(date / (date + 1) / DATES);
      motions[date - 1][path] = w;
    }
  }
  const statements = {
    pay: (reader) => template("$paid = $paid + ($alive ? x : 0)", { x: reader.formula() }),
    stop: () => template("$alive = 0"),
  };

  function contract(start, each, end) {
    const date = template("$date = $date + 1; S = spot * exp(volatility * $w[$date])");
    const events = [date, parse(each, { statements }), parse(end, { statements })];
    const order = [...Array.from({ length: DATES }, () => [0, 1]).flat(), 2];
    return [...template("$paid = 0; $alive = 1; $date = 0"), ...parse(start), { kind: "schedule", events, order }];
  }
  const scope = {
    inputs: ["spot", "volatility"],
    matrices: ["$w"],
    results: ["$paid"],
    alive: "$alive",
    data: { ladder: [0, 1, 1, 4, 5, 5, 9, 9, 9, 20, 20, 21, 30] },
  };

  function bindingsOf(kernel, spot, volatility, rows) {
    const address = allocateRows(kernel, DATES);
    rows.forEach((values, date) => kernel.writeAll(rowAt(address, date), values));
    return { count: LANES, inputs: [{ scalar: spot }, { scalar: volatility }], matrices: [{ address, rows: DATES }] };
  }
  function mean(spot, volatility, of) {
    let sum = 0;
    for (let first = 0; first < BLOCKS * LANES; first += LANES) {
      sum += withKernel((kernel) =>
        of(
          kernel,
          bindingsOf(
            kernel,
            spot,
            volatility,
            motions.map((values) => values.subarray(first, first + LANES)),
          ),
        ),
      );
    }
    return sum / (BLOCKS * LANES);
  }
  function adjointOf(script) {
    const rng = createRng({ seed: 2 });
    let w = new Float64Array(LANES);
    const rows = motions.map(() => (w = w.map((x) => x + standard.sample(rng) / Math.sqrt(DATES))));
    return withKernel((kernel) =>
      differentiateScript(script, scope, {
        by: ["spot"],
        width: WIDTH,
        pilot: () => bindingsOf(kernel, 100, 0.3, rows),
      }),
    );
  }

  test.each([
    ["a digital", "", "", "pay S > 110"],
    ["a barrier kept with or", "hit = 0", "hit = hit or S < 80", "pay not hit"],
    ["a barrier kept with if", "hit = 0", "if S < 80 { hit = 1 }", "if hit { pay 1 }"],
    ["a rebate at a running maximum", "high = 0", "high = max(high, S); if high >= 125 { pay 1; stop }", ""],
    [
      "a phoenix with memory",
      "missed = 0",
      "if S >= 85 { pay 1 + missed; missed = 0 } else { missed = missed + 1 }\nif S >= 125 { pay 100; stop }",
      "pay S < 70 ? S : 100",
    ],
    ["a target", "sum = 0", "sum = sum + max(S - 100, 0); if sum >= 40 { pay 1; stop }", ""],
    ["a count", "n = 0", "n = n + (S > 100)", "pay n >= 7"],
    ["a count in tenths", "n = 0", "if S > 100 { n = n + 0.1 }", "pay n > 0.65"],
    ["a count that must be exact", "n = 0", "n = n + (S > 100)", "pay n == 12"],
    ["a count as an index", "n = 1", "n = n + (S > 100)", "pay ladder[n]"],
    ["a tie", "", "", "pay max(S - 110, 0) > 0"],
    ["a tie as a condition", "", "", "pay max(S - 110, 0) ? 1 : 0"],
    ["whole parts", "", "", "pay floor(S / 40) + ceil(S / 25) + sign(S - 90)"],
    ["a loop of random length", "", "", "n = 0; while 50 * n < S { n = n + 1 }; pay n"],
    ["a comparison that is not random", "", "", "pay spot > 97 ? S : 0"],
  ])("the delta of %s agrees with a difference to 2 in 100", (_, ...texts) => {
    const script = contract(...texts);
    const [compiled, adjoint] = [compileScript(script, scope), adjointOf(script)];
    const [up, down] = [102, 98].map((spot) =>
      mean(spot, 0.3, (kernel, bindings) => total(kernel, compiled.run(kernel, bindings).results[0])),
    );
    // The difference is the mean slope between its spots. A jump at every date has narrow windows, so it takes more.
    const count = texts[1] ? 12 : 2;
    let delta = 0;
    for (let i = 0.5; i < count; i++) {
      delta += mean(98 + (4 * i) / count, 0.3, (kernel, bindings) => {
        let sum = 0;
        adjoint.sweep(kernel, bindings, (slopes) => (sum += total(kernel, slopes)));
        return sum / count;
      });
    }
    expect(adjoint.smoothed).toBe(true);
    expect(Math.abs(delta / ((up - down) / 4) - 1)).toBeLessThan(0.02);
  });

  test.each(["pay digamma(S)", "pay S > 100 ? 1 + sqrt(S - 100) : 0", "pay max(S - 1000, 0) > 0"])(
    "%s is left to differences",
    (end) => {
      expect(adjointOf(contract("", "", end))).toBeUndefined();
    },
  );
});
