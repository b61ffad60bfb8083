// One chunk of an estimation: one segment of one group, summarised.
import { doubleAt } from "../kernel/address.js";
import { type Address, withKernel } from "../kernel/kernel.js";
import { allocateRows, LANES } from "../kernel/rows.js";
import type { Rng } from "../random/rng.js";
import { MOMENTS_LENGTH, NON_ZERO, unpackMoments } from "../statistics/moments.js";
import { segmentRunner, type SegmentStreams } from "./blocks.js";
import { applyControls, type Coefficients } from "./control-variates.js";
import { type Group, outputCount, type Estimation, type Workload } from "./estimation.js";
import { hidesJumps, JumpFinder, sweepDiagonal, sweepLength } from "./jumps.js";
import type { Segment } from "./partition.js";

export interface SegmentSummary {
  /** The packed moments of each output: of its samples, or of their antithetic pairs. */
  moments: Float64Array;
  /** The weighted total of the estimands, summed for each lane. The lanes are independent batches, which give its error. */
  lanes?: Float64Array;
  /** The workload's own sums. */
  extra?: unknown;
  /** With the first segment of a design that stratifies: the largest jump in each output. */
  jumps?: Float64Array;
}

function findJumps(estimation: Estimation, outputs: number, workload: Workload, rng: Rng): Float64Array {
  const finders = Array.from({ length: outputs }, () => new JumpFinder());
  sweepDiagonal(estimation, workload.layout, rng, (kernel, draws) =>
    workload.evaluate(kernel, draws, (output, values) => finders[output].add(kernel, values, draws.count)),
  );
  return Float64Array.from(finders, ({ largest }) => largest);
}

/** Does a group's set-up, and returns the function that summarises one of its segments. */
export function segmentSummarizer(
  estimation: Estimation,
  group: Group,
  workload: Workload,
  coefficients: Coefficients | undefined,
): (segment: Segment, streams: SegmentStreams) => SegmentSummary {
  const run = segmentRunner(estimation, workload.layout);
  const length = MOMENTS_LENGTH * outputCount(group);
  const paired = estimation.sampling === "antithetic";
  const weights = group.estimands.flatMap(({ outputs, weight }) => [weight, ...new Array<undefined>(outputs - 1)]);
  const totalled = estimation.partition.shape === "independent" && weights.some((weight) => weight !== undefined);

  return (segment, streams) =>
    withKernel((kernel) => {
      const { wasm } = kernel;
      const summaries = kernel.filled(length, 0);
      const uncontrolled = kernel.filled(length, 0);
      const lanes = kernel.filled(LANES, 0);
      const [corrected, pairMeans] = [allocateRows(kernel), allocateRows(kernel)];

      function add(count: number, output: number, values: Address, controls?: readonly Address[]): Address {
        const at = MOMENTS_LENGTH * output;
        if (controls?.length && coefficients?.[output]) {
          wasm.addToMoments(doubleAt(uncontrolled, at), values, count);
          values = applyControls(kernel, values, controls, coefficients[output], count, corrected);
        }
        const samples = values;
        if (paired) {
          wasm.averagePairs(values, pairMeans, (count /= 2));
          values = pairMeans;
        }
        wasm.addToMoments(doubleAt(summaries, at), values, count);
        if (totalled && weights[output] !== undefined) {
          // An odd count leaves a lane that the SIMD loop would add too.
          kernel.write(values, count, 0);
          wasm.addScaledBlock(values, lanes, count, weights[output]);
        }
        return samples;
      }

      let jumps: Float64Array | undefined;
      if (hidesJumps(estimation) && segment.replication === 0 && segment.start === 0) {
        // What the workload sums for itself in the sweep is dropped when the segment starts again.
        workload.startSegment?.({ ...segment, count: sweepLength(estimation, workload.layout) });
        jumps = findJumps(estimation, outputCount(group), workload, streams.rng.clone());
      }
      workload.startSegment?.(segment);
      run(segment, streams, (_, draws) =>
        workload.evaluate(kernel, draws, (output, values, controls) => add(draws.count, output, values, controls)),
      );

      const moments = kernel.copyOut(summaries, length);
      // A control makes every sample non-zero, which must not hide that the event is rare.
      for (let at = 0; at < length; at += MOMENTS_LENGTH) {
        const raw = unpackMoments(kernel.view(uncontrolled, length), at);
        if (raw.count > 0) moments[at + NON_ZERO] = Math.min(moments[at + NON_ZERO], raw.nonZero);
      }
      return {
        moments,
        ...(totalled && { lanes: kernel.copyOut(lanes, LANES) }),
        ...(workload.endSegment && { extra: workload.endSegment() }),
        ...(jumps && { jumps }),
      };
    });
}
