export { sumOverlaps } from "./discrepancy";
export { faureColumn } from "./faure";
export { drawHaltonScramble, haltonColumn, haltonScrambleBytes } from "./halton";
export { latinColumn } from "./latin-hypercube";
export { linearNetRows, scrambleNetLinearly, seekLinearNet } from "./linear-net";
export { drawNestedKeys, nestedNetColumns, nestedNetRows, seekNestedNet } from "./nested-net";
