// Lays out a `Chain` for the kernels of `assembly/mcmc/`.
import type { WasmonteError } from "../errors.js";
import { Chain, ChainFault } from "../generated/kernel-layouts.js";
import { NO_ADDRESS } from "../kernel/address.js";
import type { Address, Kernel } from "../kernel/kernel.js";
import { newStruct } from "../kernel/struct.js";
import { showPoint } from "../samplers/density/log-density.js";
import { DataLogDensity } from "./data-density.js";
import { diverged, type Target } from "./target.js";

/** What a chain needs in order to move. A chain without them can only evaluate its target. */
interface ChainMemory {
  stream: Address;
  factor: Address;
  walkers: Address;
  walkerCount: number;
  /** The error for a coordinate whose conditional distribution has a parameter out of range. */
  badConditional?(coordinate: number, point: Float64Array): WasmonteError;
}

function densityError(fault: number, point: Float64Array, { logDensity }: Target): WasmonteError {
  if (fault === ChainFault.Diverged) return diverged(point);
  return logDensity!.refusal(
    fault === ChainFault.BadDensity
      ? `gives a density that is negative, infinite or not a number at ${showPoint(point)}. Correct it, or give a domain`
      : `or domain gives no density at ${showPoint(point)}, which the conditionals reached. They must describe the same distribution`,
  );
}

export function layOutChain(kernel: Kernel, target: Target, memory?: ChainMemory): Address {
  const dimension = target.variables.length;
  const refuse = kernel.register((address, fault) => {
    const point = kernel.copyOut(address, dimension);
    throw fault < 0 ? densityError(fault, point, target) : memory!.badConditional!(fault, point);
  });
  const { logDensity } = target;
  const height = kernel.allocate(1);
  return newStruct(kernel, Chain, {
    stream: memory?.stream ?? NO_ADDRESS,
    target: logDensity?.program?.address(kernel) ?? NO_ADDRESS,
    evaluate: logDensity?.register(kernel, height) ?? 0,
    height,
    sums: logDensity instanceof DataLogDensity ? logDensity.layOutSums(kernel) : NO_ADDRESS,
    extended: kernel.allocate(logDensity?.variables.length ?? 0),
    dimension,
    lower: kernel.copyIn(target.lower),
    upper: kernel.copyIn(target.upper),
    factor: memory?.factor ?? NO_ADDRESS,
    trial: kernel.allocate(dimension),
    direction: kernel.allocate(dimension),
    refuse,
    walkers: memory?.walkers ?? NO_ADDRESS,
    walkerCount: memory?.walkerCount ?? 0,
  });
}

/** The target's log-density at each of `count` points, in scratch memory. */
export function logDensities(kernel: Kernel, target: Target, points: Address, count: number): Address {
  const out = kernel.allocate(count);
  kernel.wasm.chainLogDensities(layOutChain(kernel, target), points, out, count);
  return out;
}
