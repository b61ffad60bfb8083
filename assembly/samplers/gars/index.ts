export { garsPoint, keepUnderRatio, proposeGars } from "./gars";
