// The derivative of each path's payoff, with its normals held fixed (Broadie and Glasserman 1996).
import { withKernel } from "../../kernel/kernel.js";
import { allocateRows, rowAt } from "../../sampling/draws.js";
import type { Gradient } from "../product.js";
import { type Estimator, GREEK_INPUTS, type GreekName, type Position, type Valued } from "./greek.js";
import { deltaLaw, timesScore } from "./likelihood-ratio.js";
import { slopesOf } from "./step-laws.js";

function gradientOf({ payoff }: Position, block: Valued): Gradient {
  return (block.gradient ??= payoff.gradient!(block.paths));
}

function delta(position: Position, asset: number): Estimator {
  const spot = position.model.spots[asset];
  return (block) => {
    const { kernel, count } = block.paths;
    const { factor, parts } = gradientOf(position, block);
    const out = kernel.filled(count, 0);
    for (const part of parts)
      if (part.asset === asset) kernel.wasm.addScaledBlock(part.values, out, count, part.weight / spot);
    kernel.wasm.multiplyBlock(out, factor, out, count);
    return out;
  };
}

/** A kink has no second derivative, so this is the likelihood ratio of the pathwise delta (Glasserman 2004, 7.3.3). */
function gamma(position: Position): Estimator {
  const [deltaOf, laws] = [delta(position, 0), deltaLaw(position)];
  return (block) => timesScore(block.paths, deltaOf(block), laws, -1 / position.model.spots[0]);
}

export function byPathwise(position: Position, name: GreekName, movedAsset: number): Estimator {
  if (name === "delta") return delta(position, movedAsset);
  if (name === "gamma") return gamma(position);
  const { tables, discountSlope } = slopesOf(position, GREEK_INPUTS[name], movedAsset);
  const assets = name === "vega" ? [movedAsset] : [...tables.keys()];
  return (block) => {
    const { kernel, count, data } = block.paths;
    const { factor, parts } = gradientOf(position, block);
    const out = kernel.filled(count, 0);
    withKernel(() => {
      const tangents = allocateRows(kernel, data.steps + 1);
      kernel.view(tangents, count).fill(0);
      for (const asset of assets) {
        kernel.wasm.tangentRows(data.states[asset], tables[asset].address(kernel), data.steps, tangents, count);
        for (const part of parts) {
          if (part.asset === asset)
            kernel.wasm.addProductBlock(part.values, rowAt(tangents, part.row), out, count, part.weight);
        }
      }
    });
    kernel.wasm.multiplyBlock(out, factor, out, count);
    if (discountSlope !== 0) kernel.wasm.addScaledBlock(block.values, out, count, discountSlope);
    return out;
  };
}
