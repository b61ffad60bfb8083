import { testWholeRanges } from "../samplers/distributions/extremes.js";

testWholeRanges(100);
