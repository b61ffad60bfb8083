// Which normal moves which part of a Brownian path. Every construction is an orthogonal map, so it leaves the law of
// the path as it is, and only decides how much of the variance the first, best, quasi-random coordinates carry.
import { byteAt, bytesOf } from "../../kernel/address.js";
import type { Address, Kernel } from "../../kernel/kernel.js";
import { oneOf } from "../../validation/fields.js";
import { bridge } from "./bridge.js";
import type { FactorConstruction } from "./factor.js";
import { spectral } from "./spectral.js";

export interface PathConstruction {
  /**
   * Row k · factors + f of `normals` holds the k-th most important normal of factor f, for `count` paths side by side.
   * Row step · factors + f of `out`, another array, gets that step's Brownian increment over √dt.
   */
  apply(kernel: Kernel, normals: Address, out: Address, count: number, rowBytes: number): void;
}

function incremental(times: readonly number[]): FactorConstruction {
  return (kernel, normals, out, count, rowBytes) => {
    for (let at = 0; at < times.length * rowBytes; at += rowBytes) {
      kernel.copyBytes(byteAt(normals, at), byteAt(out, at), bytesOf(count));
    }
  };
}

const CONSTRUCTIONS = { incremental, bridge, spectral };

export type ConstructionName = keyof typeof CONSTRUCTIONS;

export const constructionField = /* @__PURE__ */ oneOf(Object.keys(CONSTRUCTIONS) as ConstructionName[]);

/** `times` are the ends of the steps: positive, and strictly rising. */
export function pathConstruction(name: ConstructionName, times: readonly number[], factors: number): PathConstruction {
  if (times.length === 0) return { apply() {} };
  const applyToFactor = CONSTRUCTIONS[name](times);
  return {
    apply(kernel, normals, out, count, rowBytes) {
      for (let at = 0; at < factors * rowBytes; at += rowBytes) {
        applyToFactor(kernel, byteAt(normals, at), byteAt(out, at), count, factors * rowBytes);
      }
    },
  };
}
