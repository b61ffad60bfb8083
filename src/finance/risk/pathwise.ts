// The derivative of each path's payoff, with its normals held fixed (Broadie and Glasserman 1996). One backward sweep
// serves all the Greeks.
import type { Address } from "../../kernel/kernel.js";
import { allocateRows, rowAt } from "../../kernel/rows.js";
import type { ModelInput } from "../models/model.js";
import {
  type Estimator,
  GREEK_INPUTS,
  type GreekName,
  movedSpec,
  movedTimes,
  nudgeOf,
  type Position,
  type Valued,
} from "./greek.js";
import { deltaSteps, timesScore } from "./likelihood-ratio.js";
import { reverseOf, sharedByScheme } from "./reverse.js";
import { type Direction, SlopeCache } from "./set-up.js";
import { PathSink } from "./sinks.js";

function directionOf(position: Position, input: ModelInput, asset: number): Direction {
  const nudge = nudgeOf(position, input, asset);
  const [up, down] = [nudge, -nudge].map((by) => ({
    spec: movedSpec(position.spec, input, by, asset),
    times: movedTimes(position.times, input, by),
    shifts: { [input]: by, asset },
  }));
  return { up, down, span: 2 * nudge };
}

const sharedSlopes = /* @__PURE__ */ sharedByScheme<SlopeCache>();

/** Returns the function that adds a Greek to the sweep. All must be added before the first block. */
export function pathwiseGreeks(position: Position): (name: GreekName, asset: number) => Estimator {
  const moves: [input: ModelInput, asset: number][] = [];
  let slopes: SlopeCache | undefined;

  function sweep(block: Valued): Address {
    const reverse = reverseOf(position)!;
    const directions = (): Direction[] => moves.map((move) => directionOf(position, ...move));
    slopes ??= sharedSlopes(reverse.scheme, moves.join(), () => new SlopeCache(directions()));
    const sink = new PathSink(block.paths.kernel, block.paths.count, moves.length, slopes);
    block.paths.withScratch(() => reverse.sweep(block, sink));
    return sink.rows;
  }

  return (name, asset) => {
    const input = GREEK_INPUTS[name];
    const known = moves.findIndex((move) => move[0] === input && move[1] === asset);
    const index = known < 0 ? moves.push([input, asset]) - 1 : known;
    // This refuses a Greek that the model lacks.
    movedSpec(position.spec, input, 0, asset);
    const slopesOf = (block: Valued): Address => rowAt((block.slopes ??= sweep(block)), index);
    if (name === "gamma") {
      // A kink has no second derivative, so this is the likelihood ratio of the pathwise delta (Glasserman 2004, 7.3.3).
      const steps = deltaSteps(position);
      return (block) => timesScore(block.paths, slopesOf(block), steps, -1 / position.model.spots[0]);
    }
    return (block) => {
      const [own, out] = [slopesOf(block), allocateRows(block.paths.kernel)];
      block.paths.kernel.wasm.affineBlock(own, out, block.paths.count, 1, 0);
      return out;
    };
  };
}
