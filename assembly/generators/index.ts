export { fillUniforms, generateRaw, openStream, refillStream, settleStream, streamBytes, streamSpare } from "./stream";
export * from "./xoshiro256";
