// The check on a proposal's tails where it has no quantile function. It follows rays outward through some of its draws.
import { withKernel } from "../kernel/kernel.js";
import { log } from "../numerics/elementary.js";
import { createRng } from "../random/create-rng.js";
import { streamOf } from "../random/rng.js";
import { drawMany } from "../samplers/core/draw-many.js";
import type { BlockSampler } from "../samplers/core/sampler.js";
import { logDensities } from "./chain.js";
import type { Target } from "./target.js";

const DRAWS = 1024;
/** The rays go through so many draws of the largest weight, and as many of the least density. */
const RAYS = 8;
const [STEPS, STEP_RATIO] = [128, 1.15];
/** log u, as a fall from its greatest value on a ray: a run reaches tails down to about 1e-4, and never 1e-12. */
const [REACHED_FALL, UNREACHED_FALL] = [9, 27];

function heightsAt(density: Target, points: readonly number[][]): Float64Array {
  return withKernel((kernel) =>
    kernel.copyOut(logDensities(kernel, density, kernel.copyIn(points.flat()), points.length), points.length),
  );
}

/** At distance r in d dimensions, a tail's probability u is about density · r^d. */
function isLightOnRay(
  proposal: Target,
  target: Target,
  centre: readonly number[],
  through: readonly number[],
  power: number,
): boolean {
  let distance = 0.02;
  const distances = Array.from({ length: STEPS }, () => (distance *= STEP_RATIO));
  const points = distances.map((r) => centre.map((x, d) => x + r * (through[d] - x)));
  const [proposed, wanted] = [heightsAt(proposal, points), heightsAt(target, points)];
  let [highest, reached] = [-Infinity, -Infinity];
  for (const [i, r] of distances.entries()) {
    const logTail = proposed[i] + centre.length * log(r);
    const logShare =
      wanted[i] > -Infinity ? power * wanted[i] - (power - 1) * proposed[i] + centre.length * log(r) : -Infinity;
    highest = Math.max(highest, logTail);
    if (logTail >= highest - REACHED_FALL) reached = Math.max(reached, logShare);
    else if (logTail < highest - UNREACHED_FALL) return logShare > reached;
  }
  return false;
}

/** Whether a tail that no run reaches adds more to E[weight^power] than any that it does. `proposal` is the sampler's density. */
export function isLightAlongRays(sampler: BlockSampler, proposal: Target, target: Target, power: number): boolean {
  const { dimension } = sampler;
  const draws = withKernel((kernel) => {
    const points = kernel.allocate(DRAWS * dimension);
    drawMany(sampler, kernel, streamOf(createRng({ seed: 0 })), points, DRAWS);
    const all = kernel.copyOut(points, DRAWS * dimension);
    return Array.from({ length: DRAWS }, (_, i) => [...all.subarray(i * dimension, (i + 1) * dimension)]);
  });
  const centre = draws[0].map((_, d) => Float64Array.from(draws, (point) => point[d]).sort()[DRAWS / 2]);
  const proposed = heightsAt(proposal, draws);
  const logWeights = heightsAt(target, draws).map((height, i) =>
    height > -Infinity ? height - proposed[i] : -Number.MAX_VALUE,
  );
  const heaviest = [...draws.keys()].sort((a, b) => logWeights[b] - logWeights[a]).slice(0, RAYS);
  const rarest = [...draws.keys()].sort((a, b) => proposed[a] - proposed[b]).slice(0, RAYS);
  return [...heaviest, ...rarest].some((i) => isLightOnRay(proposal, target, centre, draws[i], power));
}
