// Checks that a density is T-concave, by looking for it outside its hat or squeeze.
import { log } from "../../numerics/elementary.js";
import type { Warning } from "../../statistics/estimate.js";
import { checkCliffsAt } from "./cliffs.js";
import { ladderFrom } from "./ladder.js";
import { LOST_AT_EDGE, withHeights } from "./mass.js";
import { findPeaks } from "./peaks.js";
import { firstProbes, merge, type Probes, validOnly } from "./probes.js";
import { isSteep, probeSuspects } from "./survey.js";
import { type TdrHat, heightOf } from "./tdr-hat.js";

/** A share of the mass that may lie outside hat or squeeze at one probe: some formulas are noisy in a sliver. */
const NEGLIGIBLE_EXCESS = 1e-12;
/** The distances from the peak, in widths of it, at which a density that was not searched is glanced at. */
const GLANCES = [2, 4, 8, 16];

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

function checkAt(hat: TdrHat, { xs, logs }: Probes): void {
  withHeights(logs, hat.target.start.peak.logHeight, (heights) => checkHeights(hat, xs, heights));
}

/** Refuses a density that is outside its hat or squeeze at any point that the search for its mass looks at. It returns the warnings. */
export function checkEverywhere(hat: TdrHat): Warning[] {
  const { density, start } = hat.target;
  const searched = start.mass?.searched ?? validOnly(findPeaks(density, firstProbes(density)).probes);
  const probes = start.mass?.probes ?? searched;
  const { written } = density;
  checkAt(hat, written && isSteep(written) ? merge(probes, probeSuspects(density, written, searched.xs)) : probes);
  return (
    start.mass?.warnings ??
    checkCliffsAt(density, searched, (_, logHeight) => logHeight > start.peak.logHeight + log(LOST_AT_EDGE))
  );
}

/** Whether eight evaluations show the density rising again on the way out from its peak. */
export function risesAgain({ target: { density, start, width } }: TdrHat): boolean {
  const { x, logHeight } = start.peak;
  const distances = GLANCES.map((multiple) => multiple * width);
  return [density.lower, density.upper].some((end) => {
    const logs = ladderFrom(x, end, distances).map(density.uncheckedLogPdf);
    return logs.some((value, i) => value > (logs[i - 1] ?? logHeight));
  });
}
