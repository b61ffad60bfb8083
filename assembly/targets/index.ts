export { garsPoint, keepUnderRatio, proposeGars } from "./gars";
export { fillPerfectSlice } from "./perfect-slice";
export { keepAcceptedPoints, proposeInSimplices } from "./simplex-hat";
export { drawBySweep, weighVertices } from "./sweep-plane";
