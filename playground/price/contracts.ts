// The models and products of `describe()`, in a trader's words.
import { describe, type FieldDescription, type TypeDescription } from "wasmonte";
import { label } from "../ui/format.js";
import type { Input, InputType, Values } from "../ui/input.js";
import { NAMED_NUMBERS } from "../ui/readers.js";
import { EVENTS } from "./events.js";

const TITLES: Record<string, string> = {
  "black-scholes": "Black–Scholes",
  merton: "Merton jump diffusion",
  cev: "CEV",
  "ornstein-uhlenbeck": "Ornstein–Uhlenbeck",
  sde: "Your own SDE",
  vasicek: "Vasicek (rates)",
  "hull-white": "Hull–White (rates)",
  cir: "Cox–Ingersoll–Ross (rates)",
  "libor-market": "LIBOR market model (rates)",
  expression: "Your own payoff",
  script: "Your own script",
};

/** By a field's name, or by `type.name`. A time gets its unit from the library. */
const LABELS: Record<string, string> = {
  accruals: "Accrual fractions",
  "american.exercises": "Exercise dates",
  "bond.coupon": "Coupon (a year)",
  "bond-option.coupon": "Coupon (a year)",
  "cev.volatility": "Volatility (absolute)",
  dividend: "Dividend yield (a year)",
  dividends: "Cash dividends",
  exercises: "Exercise dates (count or years)",
  fixings: "Fixings (count or years)",
  initial: "Initial values",
  jumpIntensity: "Jumps a year",
  jumpMean: "Mean log jump",
  jumpSd: "Std. dev. of log jump",
  kappa: "Reversion speed (κ)",
  knocked: "Already knocked",
  lower: "Lower barrier",
  monitoring: "Monitoring (continuous, count, or years)",
  nu: "Variance rate (ν)",
  of: "Pays on the",
  "ornstein-uhlenbeck.volatility": "Volatility (in price)",
  payout: "Cash payout",
  rate: "Interest rate (a year)",
  "cir.rate": "Short rate today",
  "vasicek.rate": "Short rate today",
  rho: "Correlation (ρ)",
  right: "Call or put",
  state: "Variables at the start",
  theta: "Long-run level (θ)",
  "bates.theta": "Long-run variance (θ)",
  "heston.theta": "Long-run variance (θ)",
  "variance-gamma.theta": "Skew (θ)",
  upper: "Upper barrier",
  v0: "Initial variance",
  volatility: "Volatility (a year)",
  xi: "Vol of variance (ξ)",
};

const PLACEHOLDERS: Record<string, string> = {
  dividends: 'such as [{"time": "6M", "amount": 1.5}]',
  impliedVolatility: '{"times": […], "strikes": […], "values": [[…]]}',
  pastFixings: "such as 98.5, 101",
  paymentLag: "such as 2D",
};

/** Optional fields that stay in view although the example leaves them out. */
const COMMON = ["notional", "period", "weights", "constants", "state", "lookback.strike"];
const SWAPS = ["swap", "swaption", "bermudan-swaption"];
const LEVELS = ["strike", "barrier", "lower", "upper"];
/** The library's examples of options are on an asset at 100. Under a model of rates the asset is a rate near this. */
const TYPICAL_RATE = 0.04;
const ON_A_RATE: Record<string, Values> = {
  expression: { payoff: "max(high - low - 0.01, 0)" },
  script: { events: [{ on: 4, script: "if S > 0.04 { pay 1 }" }] },
};

function inputOf(type: string, field: FieldDescription, example: Values): Input {
  const { name, unit, required } = field;
  const title = LABELS[`${type}.${name}`] ?? LABELS[name] ?? label(name);
  const isCommon = required || name in example || COMMON.includes(name) || COMMON.includes(`${type}.${name}`);
  const input: Input = {
    ...field,
    label: unit === "years" && !title.includes("(") ? `${title} (years)` : title,
    placeholder: PLACEHOLDERS[name],
    rare: !isCommon,
  };
  if (name === "events") return { ...input, ...EVENTS };
  if (["constants", "state", "parameters"].includes(name)) return { ...input, ...NAMED_NUMBERS };
  if (name === "dividends") return { ...input, unit: "amount", wide: true };
  if (name === "impliedVolatility") return { ...input, unit: "volatility" };
  if (name === "paymentLag") return { ...input, wide: false };
  if (name === "right" && SWAPS.includes(type)) {
    return { ...input, label: "Side", captions: { call: "pay fixed", put: "receive fixed" } };
  }
  return input;
}

function typesOf(described: Record<string, TypeDescription>): Record<string, InputType> {
  const types = Object.entries(described).map(([type, { fields, example }]) => [
    type,
    {
      label: TITLES[type] ?? label(type).replace("-", " "),
      fields: fields.map((field) => inputOf(type, field, example)),
      example,
    },
  ]);
  return Object.fromEntries(types);
}

/** An option on an asset, with its levels read and shown as rates. */
function onARate(name: string, type: InputType): InputType {
  const levels = LEVELS.filter((level) => Number(type.example[level]) > 10);
  const scaled = levels.map((level) => [level, (Number(type.example[level]) * TYPICAL_RATE) / 100]);
  const isLevel = (input: Input): boolean => LEVELS.includes(input.name) && (levels.length > 0 || name === "lookback");
  return {
    ...type,
    label: levels.length > 0 || name === "lookback" ? `${type.label}, on the rate` : type.label,
    fields: type.fields.map((input) => (isLevel(input) ? { ...input, unit: "rate" } : input)),
    example: { ...type.example, ...Object.fromEntries(scaled), ...ON_A_RATE[name] },
  };
}

export function isRateModel(type: string): boolean {
  const { models } = describe();
  return Object.hasOwn(models, type) && !models[type].fields.some(({ name }) => name === "spot" || name === "initial");
}

/** A basket starts with two assets. */
export function modelTypes(product: string | undefined): Record<string, InputType> {
  const { models } = describe();
  if (product === "basket") Object.assign(models["black-scholes"].example, { spot: [100, 95], correlation: 0.5 });
  return typesOf(models);
}

export function productTypes(onRates: boolean): Record<string, InputType> {
  const types = Object.entries(typesOf(describe().products));
  return Object.fromEntries(types.map(([name, type]) => [name, onRates ? onARate(name, type) : type]));
}
