import { type Definition, type Draw, extend, type MeanAndVariance, type Probabilities, tailsAt } from "./definition.js";
import { asinhVariable, byPinv } from "./numerical.js";
import { continuousQuantile } from "./solve.js";
import { symmetric } from "./symmetric.js";

/** The distribution of a size, with either sign as likely as the other. */
export function defineSigned(size: Probabilities, draw: Draw, moments: MeanAndVariance): Definition {
  const definition = symmetric(
    (x) => size.logPdf(x) - Math.LN2,
    (x) => tailsAt(size, x).upper / 2,
  );
  const sizeQuantile = continuousQuantile(size, 1);
  return extend(definition, {
    draw,
    quantile({ lower, upper }) {
      const beyond = 2 * Math.min(lower, upper);
      return beyond >= 1 ? 0 : Math.sign(lower - upper) * sizeQuantile({ lower: 1 - beyond, upper: beyond });
    },
    moments: () => moments,
    inversion: byPinv(definition.support, asinhVariable(definition)),
  });
}
