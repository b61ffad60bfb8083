// Prices with early exercise by finite differences in one variable: answers that share nothing with the engine.

/** Solves (1 − weight · L) u = rhs with u ≥ floor, for a tridiagonal L, by policy iteration (Reisinger and Witte 2012). */
function implicitStep({ lower, middle, upper }, weight, rhs, floor, pinned) {
  const size = rhs.length;
  const [u, ratios] = [new Float64Array(size), new Float64Array(size)];
  for (let changed = true, turns = 0; changed && turns < 50; turns++) {
    for (let i = 0; i < size; i++) {
      const [a, b, c, d] = pinned[i]
        ? [0, 1, 0, floor[i]]
        : [-weight * lower[i], 1 - weight * middle[i], -weight * upper[i], rhs[i]];
      const pivot = i === 0 ? b : b - a * ratios[i - 1];
      ratios[i] = c / pivot;
      u[i] = (i === 0 ? d : d - a * u[i - 1]) / pivot;
    }
    for (let i = size - 2; i >= 0; i--) u[i] -= ratios[i] * u[i + 1];
    changed = false;
    for (let i = 0; floor && i < size; i++) {
      const moved = lower[i] * (u[i - 1] ?? 0) + middle[i] * u[i] + upper[i] * (u[i + 1] ?? 0);
      const pin = pinned[i] ? u[i] - weight * moved > rhs[i] : u[i] < floor[i];
      changed ||= pin !== Boolean(pinned[i]);
      pinned[i] = Number(pin);
    }
  }
  return u;
}

/** drift · u′ + variance / 2 · u″ − rate · u on rising nodes. The ends keep only their inward drift. */
function generator(nodes, { drift, variance, rate }) {
  const [lower, middle, upper] = [0, 1, 2].map(() => new Float64Array(nodes.length));
  for (const [i, x] of nodes.entries()) {
    const [before, after] = [x - nodes[i - 1], nodes[i + 1] - x];
    if (i === 0) upper[i] = drift(x) / after;
    else if (i === nodes.length - 1) lower[i] = -drift(x) / before;
    else {
      lower[i] = (variance(x) - drift(x) * after) / (before * (before + after));
      upper[i] = (variance(x) + drift(x) * before) / (after * (before + after));
    }
    middle[i] = -lower[i] - upper[i] - rate(x);
  }
  return { lower, middle, upper };
}

/** Takes `values` back by `span`, in second-order backward differences. The steps are short at first, for the kink. */
function rollBack(operator, values, span, steps, floor) {
  const pinned = new Uint8Array(values.length);
  let [older, previous] = [values, Infinity];
  for (let step = 0; step < steps; step++) {
    const dt = (span * (2 * step + 1)) / steps ** 2;
    const w = step < 2 ? 0 : dt / previous;
    const rhs = values.map((value, i) => ((1 + w) ** 2 * value - w * w * older[i]) / (1 + 2 * w));
    [older, previous, values] = [values, dt, implicitStep(operator, (dt * (1 + w)) / (1 + 2 * w), rhs, floor, pinned)];
  }
  return values;
}

/**
 * An American option on dS = drift(S) dt + √variance(S) dW, which is Black–Scholes unless those are given. The nodes are
 * densest at the spot, and `width` is the spread of log S that they cover.
 */
export function americanByGrid(model, { right, strike, maturity }, { half = 400, steps = 150, width } = {}) {
  const { spot, rate, dividend = 0, volatility } = model;
  const { drift = (s) => (rate - dividend) * s, variance = (s) => (volatility * s) ** 2 } = model;
  width ??= 6 * volatility * Math.sqrt(maturity) + Math.abs(rate - dividend) * maturity;
  const nodes = Float64Array.from(
    { length: 2 * half + 1 },
    (_, i) => spot * Math.exp((width * Math.sinh(4 * (i / half - 1))) / Math.sinh(4)),
  );
  const payments = nodes.map((s) => Math.max(right === "call" ? s - strike : strike - s, 0));
  const values = rollBack(generator(nodes, { drift, variance, rate: () => rate }), payments, maturity, steps, payments);
  const [down, up] = [half - 4, half + 4].map((i) => (values[i] - values[half]) / (nodes[i] - spot));
  return {
    value: values[half],
    delta: (up + down) / 2,
    gamma: (2 * (up - down)) / (nodes[half + 4] - nodes[half - 4]),
  };
}

/** A Bermudan swaption under Vasicek's model, with yearly payments and a notional of 1. */
export function swaptionByGrid({ rate, kappa, theta, volatility }, { right, strike, firstExercise, end }) {
  const half = 300;
  const nodes = Float64Array.from(
    { length: 2 * half + 1 },
    (_, i) => rate + (i / half - 1) * 6 * volatility * Math.sqrt(end),
  );
  const operator = generator(nodes, {
    drift: (r) => kappa * (theta - r),
    variance: () => volatility ** 2,
    rate: (r) => r,
  });
  let [leg, values] = [nodes.map(() => 1), nodes.map(() => 0)];
  for (let time = end - 1; time >= firstExercise; time--) {
    leg = rollBack(
      operator,
      leg.map((value) => value + strike),
      1,
      40,
    );
    values = rollBack(operator, values, 1, 40).map((value, i) =>
      Math.max(value, right === "call" ? 1 - leg[i] : leg[i] - 1),
    );
  }
  return rollBack(operator, values, firstExercise, 80)[half];
}
