export type { SpectralFigure } from "../spectral.js";
export { andersonDarlingTest } from "./anderson-darling.js";
export { type BatteryOptions, type BatteryResult, type BatteryTest, testGenerator, testStreams } from "./battery.js";
export { type BinaryRankTestOptions, binaryRankTest } from "./binary-rank.js";
export { type BirthdaySpacingsTestOptions, birthdaySpacingsTest } from "./birthday-spacings.js";
export { type ChiSquaredTestOptions, chiSquaredTest, type SerialTestOptions, serialTest } from "./chi-squared.js";
export {
  type AutocorrelationTestOptions,
  autocorrelationTest,
  type CorrelationResult,
  crossCorrelationTest,
} from "./correlation.js";
export type { FitTestOptions } from "./fit.js";
export { kolmogorovSmirnovTest } from "./kolmogorov-smirnov.js";
export { runsTest } from "./runs.js";
export { type SpectralTestOptions, spectralTest } from "./spectral.js";
export type { TestResult } from "./test-result.js";
