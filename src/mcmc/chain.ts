// Lays out a `Chain` for the kernels of `assembly/mcmc/chains`.
import { WasmonteError } from "../errors.js";
import type { Address, Kernel } from "../kernel/kernel.js";
import { type PointFunction, ranOff, showPoint, type Target } from "./target.js";

// `Trouble` in `assembly/mcmc/chain.ts`.
const BAD_DENSITY = -1;
const RAN_OFF = -2;

/** What a chain needs in order to move. A chain without them can only evaluate its target. */
export interface Motion {
  stream: Address;
  factor: Address;
  walkers: Address;
  walkerCount: number;
  /** The error for a coordinate whose conditional law has a parameter out of range. */
  badConditional?(coordinate: number, point: Float64Array): WasmonteError;
}

function densityError(trouble: number, point: Float64Array, field: string): WasmonteError {
  if (trouble === RAN_OFF) return ranOff(point);
  const message =
    trouble === BAD_DENSITY
      ? `${field} gives a density that is negative, infinite or not a number at ${showPoint(point)}. Correct it, or give a domain.`
      : `${field} or domain gives no density at ${showPoint(point)}, which the conditionals reached. They must describe the same law.`;
  return new WasmonteError("invalid-density", message, { field });
}

export function layOutChain(kernel: Kernel, target: Target, motion?: Motion): Address {
  const dimension = target.variables.length;
  const refuse = kernel.register((address, trouble) => {
    const point = kernel.copyOut(address, dimension);
    throw trouble < 0 ? densityError(trouble, point, target.field) : motion!.badConditional!(trouble, point);
  });
  const { logDensity } = target;
  const isFunction = typeof logDensity === "function";
  const height = kernel.allocate(1);
  function evaluate(point: Address): void {
    // The call may grow the memory, so it comes before `f64` is read.
    const value = (logDensity as PointFunction)(kernel.copyOut(point, dimension));
    kernel.f64[height / 8] = value;
  }
  const fields = Object.values({
    stream: motion?.stream ?? 0,
    target: isFunction ? 0 : (logDensity?.address(kernel) ?? 0),
    evaluate: isFunction ? kernel.register(evaluate) : 0,
    height,
    dimension,
    lower: kernel.copyIn(target.lower),
    upper: kernel.copyIn(target.upper),
    factor: motion?.factor ?? 0,
    trial: kernel.allocate(dimension),
    direction: kernel.allocate(dimension),
    refuse,
    walkers: motion?.walkers ?? 0,
    walkerCount: motion?.walkerCount ?? 0,
  });
  const chain = kernel.allocate(fields.length);
  kernel.i32.set(fields, chain / 4);
  return chain;
}

/** The target's log-density at each of `count` points, in scratch memory. */
export function logDensities(kernel: Kernel, target: Target, points: Address, count: number): Address {
  const out = kernel.allocate(count);
  kernel.wasm.chainLogDensities(layOutChain(kernel, target), points, out, count);
  return out;
}
