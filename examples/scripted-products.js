// Five structured products, written as scripts. `node examples/scripted-products.js` prices them.
import { pathToFileURL } from "node:url";
import { price } from "wasmonte";

const STOCK = { type: "black-scholes", spot: 100, rate: 0.03, dividend: 0.01, volatility: 0.2 };

/** A worst-of phoenix autocallable with memory: missed coupons are paid later, and a knock-in puts the capital at risk. */
export const phoenix = {
  model: { ...STOCK, spot: [100, 50, 20], volatility: [0.25, 0.3, 0.2], correlation: 0.5 },
  product: {
    type: "script",
    maturity: 2,
    constants: { coupon: 2.5, barrier: 0.6 },
    state: { missed: 0, knocked: 0 },
    events: [
      { on: 104, script: "worst = min(S_1/100, S_2/50, S_3/20); knocked = knocked or worst < barrier" },
      {
        on: 8,
        script: `if worst >= 0.75 { pay coupon * (1 + missed); missed = 0 } else { missed = missed + 1 }
                 if worst >= 1 { pay 100; stop }`,
      },
      { on: 1, script: "pay knocked ? 100 * worst : 100" },
    ],
  },
};

/** A target redemption forward on an exchange rate: weekly gains up to a target, against losses at twice the size. */
export const tarf = {
  model: { type: "black-scholes", spot: 1.1, rate: 0.04, dividend: 0.02, volatility: 0.1 },
  product: {
    type: "script",
    maturity: 1,
    constants: { K: 1.08, target: 0.3 },
    state: { gain: 0 },
    events: [
      {
        on: 52,
        script: `pay min(max(S - K, 0), target - gain) - 2 * max(K - S, 0)
                 gain = gain + max(S - K, 0)
                 if gain >= target { stop }`,
      },
    ],
  },
};

/** A cliquet: the sum of the quarterly returns, each between a floor and a cap. */
export const cliquet = {
  model: STOCK,
  product: {
    type: "script",
    maturity: 3,
    constants: { lowest: 0, highest: 0.05 },
    state: { last: 100, total: 0 },
    events: [
      { on: 12, script: "total = total + min(max(S / last - 1, lowest), highest); last = S" },
      { on: 1, script: "pay 100 * total" },
    ],
  },
};

/** A variance swap on daily returns, in variance points, struck at a volatility of 19. */
export const varianceSwap = {
  model: STOCK,
  product: {
    type: "script",
    maturity: 1,
    constants: { strike: 19 },
    state: { last: 100, total: 0 },
    events: [
      { on: 252, script: "total = total + log(S / last)^2; last = S" },
      { on: 1, script: "pay 10000 * total - strike^2" },
    ],
  },
};

/** A reverse convertible that the issuer may call at par after each quarterly coupon. */
export const callableNote = {
  model: STOCK,
  product: {
    type: "script",
    maturity: 2,
    constants: { coupon: 2, strike: 90 },
    events: [
      { on: 8, script: "pay coupon; if t < maturity { redeem 100 }" },
      { on: 1, script: "pay 100 * min(S / strike, 1)" },
    ],
  },
};

if (import.meta.url === pathToFileURL(process.argv[1] ?? "").href) {
  for (const [name, contract] of Object.entries({ phoenix, tarf, cliquet, varianceSwap, callableNote })) {
    const { value, stdError } = await price({ ...contract, seed: 1 });
    console.log(`${name}: ${value.toFixed(3)} ± ${stdError.toFixed(3)}`);
  }
}
