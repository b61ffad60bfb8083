export * from "./alias";
export * from "./guide-table";
export * from "./mixture";
export { drawPinv, pinvQuantiles } from "./pinv";
export * from "./ratio-of-uniforms";
export * from "./rejection";
export * from "./tabulated";
export { drawTdr, fillTdr, tdrTrial } from "./tdr";
export { fillPerfectSlice } from "./perfect-slice";
