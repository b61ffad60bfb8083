export { keepAcceptedPoints, proposeInSimplices } from "./simplex-hat";
export { drawBySweep, weighVertices } from "./sweep-plane";
