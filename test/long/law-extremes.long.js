import { testWholeRanges } from "../distributions/extremes.js";

testWholeRanges(100);
