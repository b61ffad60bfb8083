import { oneOf } from "../../validation/fields.js";

/** The kernel `(stream, out, count)` of each way to draw standard normals. */
export const NORMAL_KERNELS = {
  ziggurat: "fillZiggurat",
  "box-muller": "fillBoxMuller",
  polar: "fillPolar",
  inversion: "fillNormalsByInversion",
} as const;

export type NormalMethod = keyof typeof NORMAL_KERNELS;

export const normalMethodField = /* @__PURE__ */ oneOf(Object.keys(NORMAL_KERNELS) as NormalMethod[]);
