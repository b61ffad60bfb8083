// Lays out a `Chain` for the kernels of `assembly/mcmc/`.
import type { WasmonteError } from "../errors.js";
import { Chain, Trouble } from "../generated/kernel-layouts.js";
import { NO_ADDRESS } from "../kernel/address.js";
import type { Address, Kernel } from "../kernel/kernel.js";
import { newStruct } from "../kernel/struct.js";
import { showPoint } from "../samplers/density/log-density.js";
import { ranOff, type Target } from "./target.js";

/** What a chain needs in order to move. A chain without them can only evaluate its target. */
interface Motion {
  stream: Address;
  factor: Address;
  walkers: Address;
  walkerCount: number;
  /** The error for a coordinate whose conditional law has a parameter out of range. */
  badConditional?(coordinate: number, point: Float64Array): WasmonteError;
}

function densityError(trouble: number, point: Float64Array, { logDensity }: Target): WasmonteError {
  if (trouble === Trouble.RanOff) return ranOff(point);
  return logDensity!.refusal(
    trouble === Trouble.BadDensity
      ? `gives a density that is negative, infinite or not a number at ${showPoint(point)}. Correct it, or give a domain`
      : `or domain gives no density at ${showPoint(point)}, which the conditionals reached. They must describe the same distribution`,
  );
}

export function layOutChain(kernel: Kernel, target: Target, motion?: Motion): Address {
  const dimension = target.variables.length;
  const refuse = kernel.register((address, trouble) => {
    const point = kernel.copyOut(address, dimension);
    throw trouble < 0 ? densityError(trouble, point, target) : motion!.badConditional!(trouble, point);
  });
  const { logDensity } = target;
  const height = kernel.allocate(1);
  return newStruct(kernel, Chain, {
    stream: motion?.stream ?? NO_ADDRESS,
    target: logDensity?.program?.address(kernel) ?? NO_ADDRESS,
    evaluate: logDensity?.register(kernel, height) ?? 0,
    height,
    dimension,
    lower: kernel.copyIn(target.lower),
    upper: kernel.copyIn(target.upper),
    factor: motion?.factor ?? NO_ADDRESS,
    trial: kernel.allocate(dimension),
    direction: kernel.allocate(dimension),
    refuse,
    walkers: motion?.walkers ?? NO_ADDRESS,
    walkerCount: motion?.walkerCount ?? 0,
  });
}

/** The target's log-density at each of `count` points, in scratch memory. */
export function logDensities(kernel: Kernel, target: Target, points: Address, count: number): Address {
  const out = kernel.allocate(count);
  kernel.wasm.chainLogDensities(layOutChain(kernel, target), points, out, count);
  return out;
}
