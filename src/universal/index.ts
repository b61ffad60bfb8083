export type { Invertible } from "./inverting-sampler.js";
export { type Pinv, pinv, type PinvInfo, type PinvOptions } from "./pinv.js";
