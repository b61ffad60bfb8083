import { withHeights } from "./mass.js";
import { type TdrHat, heightOf } from "./tdr-hat.js";

/** A share of the mass that may lie outside hat or squeeze at one probe: some formulas are noisy in a sliver. */
const NEGLIGIBLE_EXCESS = 1e-12;

function checkHeights(hat: TdrHat, xs: Float64Array, heights: Float64Array): void {
  const { pieces, target } = hat;
  for (let i = 0, index = 0; i < xs.length; i++) {
    const x = xs[i];
    while (index < pieces.length - 1 && x > pieces[index].right) index++;
    const piece = pieces[index];
    const top = x < piece.left || x > piece.right ? 0 : heightOf(hat, piece, x);
    if (heights[i] <= top && heights[i] >= piece.squeeze * top) continue;
    const excess = Math.max(heights[i] - top, piece.squeeze * top - heights[i]) - target.tolerance * top;
    const spacing = (xs[i + 1] ?? x) - (xs[i - 1] ?? x);
    if (!(excess * spacing <= NEGLIGIBLE_EXCESS * hat.area)) throw target.notConcave(x);
  }
}

/** Refuses a density that is outside its hat or squeeze at any point that the search for its mass looked at. */
export function checkAtProbes(hat: TdrHat): void {
  const { probes, peak } = hat.target.start;
  if (probes) withHeights(probes.logs, peak.logHeight, (heights) => checkHeights(hat, probes.xs, heights));
}
