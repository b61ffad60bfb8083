// The derivative of each path's payoff, with its normals held fixed (Broadie and Glasserman 1996). One backward sweep
// serves all the Greeks (Giles and Glasserman 2006).
import type { Address } from "../../kernel/kernel.js";
import { allocateRows, rowAt } from "../../kernel/rows.js";
import type { Paths } from "../models/paths.js";
import type { Gradient } from "../products/product.js";
import { type Estimator, GREEK_INPUTS, type GreekName, type Position, type Valued } from "./greek.js";
import { deltaLaw, timesScore } from "./likelihood-ratio.js";
import { slopesOf } from "./step-laws.js";

/** A matrix for each asset. Row r is the value's derivative when the asset's logarithm moves at that row and all later ones. */
function sweepBack({ kernel, count, data }: Paths, { factor, parts }: Gradient): Address[] {
  parts.sort((a, b) => a.row - b.row);
  return data.states.map((_, asset) => {
    const adjoints = allocateRows(kernel, data.steps + 1);
    let later = kernel.filled(count, 0);
    for (let row = data.steps, next = parts.length - 1; row >= 0; row--) {
      const out = rowAt(adjoints, row);
      for (; next >= 0 && parts[next].row === row; next--) {
        if (parts[next].asset !== asset) continue;
        kernel.wasm.addProductBlock(parts[next].values, factor, later, out, count, parts[next].weight);
        later = out;
      }
      if (later !== out) kernel.wasm.affineBlock(later, out, count, 1, 0);
      later = out;
    }
    return adjoints;
  });
}

function adjointsOf({ payoff }: Position, block: Valued): Address[] {
  return (block.adjoints ??= sweepBack(block.paths, payoff.gradient!(block.paths)));
}

function scaled({ kernel, count }: Paths, values: Address, scale: number): Address {
  const out = allocateRows(kernel);
  kernel.wasm.affineBlock(values, out, count, scale, 0);
  return out;
}

function delta(position: Position, asset: number): Estimator {
  const perSpot = 1 / position.model.spots[asset];
  return (block) => scaled(block.paths, adjointsOf(position, block)[asset], perSpot);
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
    const adjoints = adjointsOf(position, block);
    const out = scaled(block.paths, block.values, discountSlope);
    for (const asset of assets) {
      const laws = tables[asset].address(kernel);
      kernel.wasm.addStepSlopes(data.states[asset], adjoints[asset], laws, data.steps, out, count);
    }
    return out;
  };
}
