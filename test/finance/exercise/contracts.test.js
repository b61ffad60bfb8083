// Contracts with flows, an issuer's right, and lanes that end by themselves, against backward quadrature.
import { describe, expect, test } from "vitest";
import { pilotRunner } from "../../../src/engine/blocks.js";
import { dualityGaps } from "../../../src/finance/exercise/duality.js";
import { fitPolicy } from "../../../src/finance/exercise/fit.js";
import { Strategy } from "../../../src/finance/exercise/policy.js";
import { parseModel } from "../../../src/finance/models/models.js";
import { createRng } from "../../../src/index.js";
import { estimateMean } from "../../../src/statistics/estimate.js";
import { summarize } from "../../../src/statistics/moments.js";
import { expectNear, MARKET } from "../../support/prices.js";

const TIMES = [0.25, 0.5, 0.75, 1, 1.25, 1.5];
const { spot: SPOT, rate: RATE, volatility: VOLATILITY } = MARKET;

/** On each date, in order: `coupon` is paid, the contract `stops` or not, and each side may end it. Then `final` is paid. */
const CONTRACTS = {
  "a note that its issuer may redeem": { coupon: () => 3, issuer: () => 100, final: (s) => Math.min(s, 100) },
  "a convertible with both rights": { coupon: () => 1, holder: (s) => s, issuer: () => 112, final: () => 100 },
  "a swap that its holder may pay to leave": { coupon: (s) => s - 103, holder: () => -5, final: () => 0 },
  "a right that is offered above a level": {
    holder: (s) => (s > 100 ? 120 - s : -Infinity),
    final: (s) => Math.max(90 - s, 0),
  },
  "a put that knocks out": { coupon: () => 0.5, stops: (s) => s > 110, holder: (s) => 105 - s, final: () => 1 },
};

/** Integrates over each step's normal on a fine grid in log S, whose nodes lie either side of the levels. */
function byQuadrature({ coupon, stops, holder, issuer, final }) {
  const [half, spacing] = [750, Math.log(1.1) / 40];
  const logs = Array.from({ length: 2 * half }, (_, i) => (i - half + 0.5) * spacing);
  const [mean, deviation] = [(RATE - VOLATILITY ** 2 / 2) / 4, VOLATILITY / 2];
  const weight = (move) =>
    (Math.exp(-RATE / 4 - ((move - mean) / deviation) ** 2 / 2) * spacing) / deviation / Math.sqrt(2 * Math.PI);
  const weights = Array.from({ length: 4 * half }, (_, i) => weight((i - 2 * half) * spacing));
  let [values, continued] = [[], logs.map((x) => final(SPOT * Math.exp(x)))];
  for (let date = TIMES.length; date > 0; date--) {
    values = logs.map((x, i) => {
      const s = SPOT * Math.exp(x);
      const decided = Math.max(holder?.(s) ?? -Infinity, Math.min(issuer?.(s) ?? Infinity, continued[i]));
      return (coupon?.(s) ?? 0) + (stops?.(s) ? 0 : decided);
    });
    continued = logs.map((_, i) => values.reduce((sum, value, j) => sum + value * weights[j - i + 2 * half], 0));
  }
  return values.reduce((sum, value, j) => sum + value * weight(logs[j]), 0);
}

/** The contract as the engine takes it. */
function exerciseOf(contract) {
  const sides = ["holder", "issuer"].filter((side) => contract[side]);
  const dates = [...TIMES.flatMap((_, i) => sides.map((side) => ({ row: i + 1, side }))), { row: TIMES.length }];
  function offers(paths) {
    const { kernel, count } = paths;
    let live = new Float64Array(count).fill(1);
    const all = dates.map(({ row, side }) => {
      const [spots, discount] = [kernel.copyOut(paths.spot(row), count), Math.exp(-RATE * TIMES[row - 1])];
      const amounts = (f, otherwise) =>
        kernel.copyIn(spots.map((s, lane) => (live[lane] ? discount * f(s) : otherwise)));
      const paying = side ? side === sides[0] && contract.coupon : contract.final;
      const flow = paying ? amounts(paying, 0) : undefined;
      if (contract.stops) live = live.map((was, lane) => (contract.stops(spots[lane]) ? 0 : was));
      const payment = side && amounts(contract[side], side === "holder" ? -Infinity : Infinity);
      return { flow, payment, state: [paths.spot(row)], live: contract.stops && kernel.copyIn(live) };
    });
    return (index) => all[index];
  }
  return { dates, offers };
}

describe.each(Object.entries(CONTRACTS))("%s", (_, contract) => {
  const { model } = parseModel(MARKET);
  const { layout, simulate: pathsOf } = model.scheme({ dates: TIMES, steps: undefined, continuous: false });
  const simulate = (kernel, draws) => ({ paths: pathsOf(kernel, draws), draws, uniforms: draws.uniforms });
  const runPilot = pilotRunner({ normals: "ziggurat" }, layout);
  const blocksOf = (seed) => (blocks, visit) => {
    let index = 0;
    runPilot(createRng({ seed }), 256 * blocks, (kernel, draws) => visit(simulate(kernel, draws), index++));
  };
  const [exercise, market] = [exerciseOf(contract), { model, layout }];
  const fitting = { blocks: 64, plainBlocks: 64, run: blocksOf(1), runTrial: (visit) => blocksOf(2)(4, visit) };
  const fitted = () => new Strategy(exercise, market, fitPolicy(exercise, market, fitting));

  function valueOf(strategy) {
    const values = [];
    blocksOf(3)(256, ({ paths, uniforms, draws }) => {
      values.push(...paths.kernel.view(strategy.value(paths, uniforms, { draws }), paths.count));
    });
    return estimateMean(summarize(values), "");
  }

  function gapOf(strategy, side) {
    const draw = runPilot.bind(undefined, createRng({ seed: 4 }));
    return estimateMean(
      summarize(dualityGaps(strategy, { layout, simulate, draw, modelUniforms: 0, innerPaths: 256 }, side, 128)),
      "",
    );
  }

  test("has its value, and a duality gap near zero", () => {
    const strategy = fitted();
    expectNear(valueOf(strategy), byQuadrature(contract), { slack: 0.01, maxError: 0.05 });
    for (const side of ["holder", "issuer"].filter((each) => contract[each]))
      expect(gapOf(strategy, side).value).toBeLessThan(0.15);
  });

  test.runIf(!contract.holder !== !contract.issuer)("is bounded by duality even when its right is never used", () => {
    const [idle, side] = [new Strategy(exercise, market, undefined), contract.holder ? "holder" : "issuer"];
    const [value, gap] = [valueOf(idle), gapOf(idle, side)];
    const loss = Math.abs(byQuadrature(contract) - value.value);
    expect(loss).toBeGreaterThan(10 * value.stdError);
    expect(gap.value + 3 * Math.hypot(gap.stdError, value.stdError)).toBeGreaterThan(loss);
    expect(gap.stdError).toBeLessThan(loss / 3);
  });
});
