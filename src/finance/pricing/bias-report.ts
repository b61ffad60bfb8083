// What a result says of the biases that its standard error leaves out.
import { estimateMean, type Warning } from "../../statistics/estimate.js";
import type { Moments } from "../../statistics/moments.js";
import type { MeasuredBias, TradePrice } from "./results.js";
import type { Caveat } from "./valuation.js";

/** The samples of each quantity that applies to a trade. */
export interface BiasSamples {
  /** Of the price less its limit as the steps shrink. */
  step?: Moments;
  /** Of the most that a better policy could gain each side. */
  holder?: Moments;
  issuer?: Moments;
}

const UNMEASURED: Record<string, string> = {
  "time-step-bias":
    "The time steps only approximate the model or the contract, and the standard error does not cover that.",
  "exercise-low-bias":
    "This is the price under a fitted exercise policy, and the standard error does not cover what that loses against the best one.",
};

function meanOf(samples: Moments | undefined, what: string): MeasuredBias | undefined {
  if (!samples) return undefined;
  const { value, stdError } = estimateMean(samples, what);
  return { value, stdError };
}

function quote({ value, stdError }: MeasuredBias): string {
  return `${+value.toPrecision(2)} ± ${+stdError.toPrecision(2)}`;
}

/** A trade's `stepBias` and `upperBound`, where they were measured, and its warnings of those two kinds. */
export function biasReport(
  price: MeasuredBias,
  caveats: readonly Caveat[],
  samples: BiasSamples | undefined,
): Pick<TradePrice, "stepBias" | "upperBound" | "warnings"> {
  const stepBias = meanOf(samples?.step, "The step bias");
  const [holder, issuer] = [samples?.holder, samples?.issuer].map((gaps) => meanOf(gaps, "The upper bound"));
  const messages = { ...UNMEASURED };
  if (stepBias)
    messages["time-step-bias"] =
      `The time steps move the price from its limit by an estimated ${quote(stepBias)}, which the standard error does not cover.`;

  let upperBound: MeasuredBias | undefined;
  if (holder || issuer) {
    const limits = [holder && `raise it by at most ${quote(holder)}`, issuer && `lower it by at most ${quote(issuer)}`];
    messages["exercise-low-bias"] =
      `This is the price under a fitted exercise policy. The best one would ${limits.filter(Boolean).join(", or ")}.`;
    // The bound is on the limit, so it makes up for steps that leave the price too low.
    const shortfall = stepBias && { value: Math.max(-stepBias.value, 0), stdError: stepBias.stdError };
    const parts = [price, holder, shortfall].filter((part) => part !== undefined);
    upperBound = {
      value: parts.reduce((sum, { value }) => sum + value, 0),
      stdError: Math.sqrt(parts.reduce((sum, { stdError }) => sum + stdError * stdError, 0)),
    };
  }
  const advice = samples ? "" : " Set measureBias to measure it.";
  const warnings = caveats.flatMap((code): Warning | [] =>
    code in messages ? { code, message: messages[code] + advice } : [],
  );
  return { ...(upperBound && { upperBound }), ...(stepBias && { stepBias }), warnings };
}
