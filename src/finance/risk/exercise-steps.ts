// The step of a spot's difference under early exercise. The hedge leaves noise that a longer step shrinks fast, but gamma
// jumps at the exercise boundary, so the step must stay clear of that.
import { medianDraws } from "../../engine/blocks.js";
import { withKernel } from "../../kernel/kernel.js";
import { clamp } from "../../numerics/basic.js";
import type { Paths } from "../models/paths.js";
import type { Position, Valued } from "./greek.js";

// In standard deviations of the spot at the last date. The longest step has a bias of about 0.3% in gamma.
const LONGEST_STEP = 0.2;
const SHORTEST_STEP = 0.025;
const PROBES = [0.0125, 0.025, 0.05, 0.1, 0.2, 0.4];
/** A path that is ended within this share of the horizon started in the exercise region. */
const AT_ONCE = 1 / 256;

interface GammaStencil {
  step: number;
  /** The middle point is this many steps from the spot: −1, 0 or 1. */
  lean: number;
}

/** `deviation` is of the spot at the last date, and `bumped` remakes a block's paths from a spot that is `by` higher. */
export function gammaStencil(
  { payoff, product, model, times, continuous }: Position,
  deviation: number,
  bumped: (by: number) => (block: Pick<Valued, "paths" | "draws">) => Paths,
): GammaStencil | undefined {
  const { stoppingRows } = payoff;
  if (!stoppingRows || model.deterministic || model.randomRates || times.length === 0) return undefined;
  const horizon = times[times.length - 1];
  const firstDate = product.dates.find((date) => date > 0) ?? horizon;
  const { layout, simulate } = model.scheme({ dates: times, steps: 1, continuous });

  const endsAtOnce = (by: number): boolean =>
    withKernel((kernel) => {
      const draws = medianDraws(kernel, layout, 1);
      const row = kernel.read(stoppingRows(bumped(by)({ paths: simulate(kernel, draws), draws }), draws.uniforms));
      return row > 0 && times[row - 1] <= Math.max(firstDate, AT_ONCE * horizon);
    });

  // The value is smooth over the move to the first date, even across the boundary.
  const shortest = clamp(Math.sqrt(firstDate / horizon) / 4, [SHORTEST_STEP, LONGEST_STEP]);
  let clear = 0;
  for (const probe of PROBES) {
    const [below, above] = [-probe, probe].map((share) => endsAtOnce(share * deviation));
    if (below || above) {
      const lean = product.floatingDates && clear < shortest ? Number(below) - Number(above) : 0;
      return { step: Math.max(clear / 2, shortest) * deviation, lean };
    }
    clear = probe;
  }
  return { step: LONGEST_STEP * deviation, lean: 0 };
}
