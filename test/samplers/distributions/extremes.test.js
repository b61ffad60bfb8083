import { testWholeRanges } from "./extremes.js";

testWholeRanges(3);
