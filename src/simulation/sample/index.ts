export type { SampleResult } from "./sample-kind.js";
export { sample, type SampleChunks, sampleChunks, type SampleChunksOptions, type SampleOptions } from "./sample.js";
