import type { Address, Kernel } from "../../kernel/kernel.js";

/** Turns rows of normals, `rowBytes` apart and the most important first, into one factor's increments over √dt. */
export type FactorConstruction = (
  kernel: Kernel,
  normals: Address,
  out: Address,
  count: number,
  rowBytes: number,
) => void;
