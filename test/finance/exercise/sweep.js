import { createRng } from "../../../src/index.js";

/** Americans under Black–Scholes from all over the range in use, the same on every call. */
export function americans(count) {
  const rng = createRng({ seed: "americans" });
  const pick = (choices) => choices[Math.floor(rng.next() * choices.length)];
  return Array.from({ length: count }, () => {
    const [volatility, maturity] = [pick([0.05, 0.1, 0.2, 0.4, 0.7, 1]), pick([0.05, 0.5, 2, 5, 10])];
    const moneyness = pick([-1.2, -0.5, 0, 0.5, 1.2]) * Math.min(volatility * Math.sqrt(maturity), 1);
    const [rate, dividend] = [pick([-0.01, 0, 0.02, 0.05, 0.12]), pick([0, 0.03, 0.1])];
    return {
      model: { type: "black-scholes", spot: Math.round(1000 * Math.exp(moneyness)) / 10, rate, dividend, volatility },
      product: { type: "american", right: pick(["put", "call"]), strike: 100, maturity },
    };
  });
}
