// Models and products as release 0.1.0 parsed them, which is how its checkpoints know them: the fields in this order,
// with these defaults. Never edit this table.
import { withPlainLists } from "../../validation/plain-lists.js";

const EQUITY = "spot rate dividend=0";
const HESTON = `${EQUITY} v0 kappa theta xi rho`;
const JUMPS = "jumpIntensity jumpMean jumpSd";
const OPTION = "right strike maturity";

const FIELDS: Record<string, string> = {
  "black-scholes": `${EQUITY} volatility correlation`,
  heston: HESTON,
  merton: `${EQUITY} volatility ${JUMPS}`,
  bates: `${HESTON} ${JUMPS}`,
  "variance-gamma": `${EQUITY} volatility nu theta`,
  cev: `${EQUITY} volatility beta`,
  "displaced-diffusion": `${EQUITY} volatility displacement`,
  "local-volatility": `${EQUITY} volatility parameters`,
  "ornstein-uhlenbeck": "spot kappa theta volatility rate=0",
  sde: 'states=["S"] initial drift diffusion correlation=0 parameters rate=0 assets=1 scheme="euler"',
  vasicek: "rate kappa theta volatility",
  "hull-white": "rate kappa volatility",
  cir: "rate kappa theta volatility",
  "libor-market": "forwards tenors volatility hump correlation=1 decorrelation=0 factors swaptionVolatilities",
  european: OPTION,
  digital: `${OPTION} payout=1`,
  asian: `${OPTION} fixings pastFixings average="arithmetic"`,
  barrier: `${OPTION} knock barrier monitoring knocked=false rebate=0 rebateAt="hit"`,
  lookback: `${OPTION} monitoring pastExtreme`,
  basket: `${OPTION} of="sum" weights`,
  bermudan: `${OPTION} exercises of="sum" weights`,
  american: `${OPTION} exercises=128 of="sum" weights`,
  expression: "payoff maturity fixings=1 constants",
  bond: "maturity coupon=0 period=1 notional=1",
  "bond-option": `${OPTION} end coupon=0 period=1 notional=1`,
  caplet: "right strike end maturity notional=1",
  swaption: "right strike end maturity period=1 notional=1",
  "bermudan-swaption": "right strike end firstExercise period=1 notional=1",
};

/** A field that 0.1.0 did not have comes last, so that the spec matches none of its own. */
export function version1Spec(given: unknown): object {
  const spec = Object.entries(given ?? {}).filter(([, value]) => value !== undefined);
  const { type } = (given ?? {}) as { type?: string };
  const known = (type && Object.hasOwn(FIELDS, type) ? FIELDS[type].split(" ") : []).map((field) => field.split("="));
  return Object.fromEntries([
    ["type", type],
    ...known.map(([name, fallback]) => [name, fallback && JSON.parse(fallback)]),
    ...spec.map(([name, value]) => [name, withPlainLists(value)]),
  ]);
}
