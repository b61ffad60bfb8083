export * from "./binary-jump";
export * from "./congruential";
export { drawBelow, fillBelow } from "./integers";
export * from "./mersenne-twister";
export * from "./narrow";
export * from "./pcg64";
export * from "./skipping";
export {
  driveStream,
  fillRaw,
  fillUniforms,
  openStream,
  peekUniforms,
  refillStream,
  settleStream,
  streamBytes,
  streamSpare,
} from "./stream";
export * from "./xoshiro256";
