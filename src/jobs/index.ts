export { sample, type SampleChunks, sampleChunks, type SampleOptions, type SampleResult } from "./sample.js";
