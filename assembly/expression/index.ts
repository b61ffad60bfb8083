export { expressionBlock } from "./block";
export { bindArray, bindScalar, copySlot, giveMemory, openMachine, renewRow, rowOfSlot } from "./machine";
export { applyOperation } from "./operations";
export { expressionAt, expressionAtPoint, expressionResult, runExpression } from "./program";
