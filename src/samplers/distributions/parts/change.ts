// New distributions from old, by a rising change of variable.
import { log } from "../../../numerics/elementary.js";
import { type InPlace, type Definition, logPdfAt, type MeanAndVariance, tailsAt } from "./definition.js";

/** A rising function from z to x. */
export interface Change {
  forward(z: number): number;
  backward(x: number): number;
  /** The logarithm of dz/dx. */
  logSlope(x: number): number;
  /** `forward` of each value. */
  block: InPlace;
}

export function changed(
  base: Definition,
  { forward, backward, logSlope, block }: Change,
  moments: (definition: Definition) => MeanAndVariance,
): Definition {
  const { draw } = base;
  const definition: Definition = {
    support: [forward(base.support[0]), forward(base.support[1])],
    logPdf(x) {
      const logPdf = logPdfAt(base, backward(x));
      return logPdf === -Infinity ? logPdf : logPdf + logSlope(x);
    },
    tails: (x) => tailsAt(base, backward(x)),
    quantile: (level) => forward(base.quantile(level)),
    moments: () => moments(definition),
    inversion(bounds) {
      const invert = base.inversion(bounds && [backward(bounds[0]), backward(bounds[1])]);
      return (kernel, uniforms, out, count) => {
        invert(kernel, uniforms, out, count);
        block(kernel, out, count);
      };
    },
    draw:
      draw &&
      ((kernel, stream, out, count) => {
        draw(kernel, stream, out, count);
        block(kernel, out, count);
      }),
  };
  return definition;
}

/** The distribution of location + scale · Z. */
export function located(base: Definition, { location, scale }: { location: number; scale: number }): Definition {
  if (location === 0 && scale === 1) return base;
  const change: Change = {
    forward: (z) => z * scale + location,
    backward: (x) => (x - location) / scale,
    logSlope: () => -log(scale),
    block: ({ wasm }, block, count) => wasm.affineBlock(block, block, count, scale, location),
  };
  return changed(base, change, () => {
    const { mean, variance } = base.moments();
    return { mean: change.forward(mean), variance: variance * scale * scale };
  });
}
