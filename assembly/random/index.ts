export * from "./binary-jump";
export * from "./congruential";
export * from "./hellekalek1995";
export { drawBelow, fillBelow } from "./integers";
export * from "./knuth-b";
export * from "./mersenne-twister";
export * from "./mrg32k3a";
export * from "./narrow";
export * from "./pcg64";
export * from "./philox";
export * from "./r250";
export * from "./ranlux24";
export * from "./skipping";
export {
  driveStream,
  fillRaw,
  fillUniforms,
  markStream,
  openStream,
  peekUniforms,
  refillStream,
  restartStream,
  settleStream,
  streamBytes,
  streamSpare,
} from "./stream";
export * from "./taus2";
export * from "./xoshiro256";
