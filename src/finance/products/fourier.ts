// Europeans from a characteristic function, by the integral of Lewis (2001) less Black's (Andersen and Piterbarg 2010).
//
// Taking Black's away cancels the integrand's poles. The trapezoid rule with step 2π / L then errs only by the same
// difference of prices at log-strikes L away, which the moments bound. So the step is known beforehand, and one set of
// nodes serves every strike.
import { BatesTerms } from "../../generated/kernel-layouts.js";
import { withKernel } from "../../kernel/kernel.js";
import { newStruct } from "../../kernel/struct.js";
import { Table } from "../../kernel/table.js";
import { atan2, log, square } from "../../numerics/elementary.js";
import type { AffineParameters, Model } from "../models/model.js";
import { decayIntegral } from "../models/reversion.js";
import { blackMean } from "./black.js";
import type { Right } from "./terms.js";

/** The error, as a share of √(forward · strike), is about exp(−DIGITS). */
const DIGITS = 28;
/** 4 MB. Only a variance that is nearly always zero needs more. */
const MAX_NODES = 1 << 18;

interface Transform {
  variance: number;
  /** Outside these log-strikes an option has no time value. */
  lowest: number;
  highest: number;
  step: number;
  /** The integrand at each step, as a real and an imaginary part. */
  nodes: Table;
}

/** When the moment of a real power becomes infinite (Andersen and Piterbarg 2007, proposition 3.1). */
function explosionTime({ kappa, xi, rho }: AffineParameters, power: number): number {
  const drift = rho * xi * power - kappa;
  const discriminant = square(drift) - square(xi) * power * (power - 1);
  const root = Math.sqrt(Math.abs(discriminant));
  if (discriminant < 0) return (2 * atan2(root, drift)) / root;
  if (drift <= 0) return Infinity;
  return root === 0 ? 2 / drift : log((drift + root) / (drift - root)) / root;
}

function transformOf(parameters: AffineParameters, time: number): Transform | undefined {
  const { v0, kappa, theta, jumpIntensity } = parameters;
  const variance = theta * time + (v0 - theta) * decayIntegral(kappa, time);
  return withKernel((kernel) => {
    const terms = newStruct(kernel, BatesTerms, { time, ...parameters });

    /** How far from the forward, in logarithms and on one `side`, time value reaches: the best of Chernoff's bounds. */
    function reachOf(side: number): number {
      let reach = 2 * DIGITS;
      for (let distance = 1; distance < 1e9; distance *= 1.5) {
        const power = 0.5 + side * distance;
        if (time > 0.99 * explosionTime(parameters, power)) break;
        const logMoment = Math.max(kernel.wasm.batesLogMoment(terms, power), (variance * power * (power - 1)) / 2);
        if (!((logMoment + DIGITS) / distance < reach)) break;
        reach = (logMoment + DIGITS) / distance;
      }
      return reach;
    }

    const [lowest, highest] = [-reachOf(-1), reachOf(1)];
    const step = (2 * Math.PI) / (highest - lowest);
    const isCertain = variance === 0 && jumpIntensity * time === 0;
    const nodes = kernel.allocate(2 * MAX_NODES);
    const count = isCertain ? 0 : kernel.wasm.lewisNodes(terms, variance, step, -DIGITS, MAX_NODES, nodes);
    if (count === MAX_NODES) return undefined;
    return { variance, lowest, highest, step, nodes: new Table(kernel.copyOut(nodes, 2 * count)) };
  });
}

/** The model's mean payment less Black's, over √(forward · strike). */
function correction({ lowest, highest, step, nodes }: Transform, logStrike: number): number {
  if (!(logStrike > lowest && logStrike < highest)) return 0;
  const sum = withKernel((kernel) =>
    kernel.wasm.sumFourierNodes(nodes.address(kernel), nodes.data.length / 2, -step * logStrike),
  );
  return (step * sum) / Math.PI;
}

/** By model and date, since a calibration asks for many strikes of each. */
const transforms = new WeakMap<Model, Map<number, Transform | undefined>>();

/** Today's price of a European, where the model has a characteristic function that can be integrated. */
export function fourierPrice(
  model: Model,
  terms: { right: Right; strike: number; maturity: number },
): number | undefined {
  const { right, strike, maturity } = terms;
  const prepaid = model.prepaidForward?.(0, maturity);
  if (!model.affine || prepaid === undefined) return undefined;
  const byDate = transforms.get(model) ?? new Map<number, Transform | undefined>();
  transforms.set(model, byDate);
  if (!byDate.has(maturity)) byDate.set(maturity, transformOf(model.affine, maturity));
  const transform = byDate.get(maturity);
  if (!transform) return undefined;

  const discount = model.discount(maturity);
  const forward = prepaid / discount;
  const blackAt = (variance: number): number =>
    blackMean(right, strike, { mean: log(forward) - variance / 2, variance });
  const extra = strike > 0 ? Math.sqrt(forward * strike) * correction(transform, log(strike / forward)) : 0;
  return discount * Math.max(blackAt(transform.variance) + extra, blackAt(0));
}
