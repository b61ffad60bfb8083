// A bump such as exp(−1e4·(x² − 50)²) can fit between two probes, but the part inside it changes sign there.
import { compileExpressions, differentiate, type Expression } from "../../expression/index.js";
import { foldTree, type Operation } from "../../expression/tree.js";
import { withKernel } from "../../kernel/kernel.js";
import { bisect } from "../../numerics/bisect.js";

const MAX_ZEROS = 200;
const SUMS: readonly Operation[] = ["+", "-"];
const CROSSING: readonly Operation[] = [...SUMS, "sin", "cos", "log"];

/** The operands that may change sign. The linear ones are left to `landmarksOf`. */
function partsOf(tree: Expression, variable: string): Expression[] {
  const parts: Expression[] = [];
  foldTree(tree, (node) => {
    if (node.kind !== "call" || SUMS.includes(node.operation)) return;
    for (const part of node.operands) {
      if (part.kind === "call" && CROSSING.includes(part.operation) && differentiate(part, variable).kind !== "number")
        parts.push(part);
    }
  });
  return parts;
}

/** Where the nonlinear parts of a tree change sign between probes. */
export function innerZeros(tree: Expression, variable: string, listProbes: () => Float64Array): number[] {
  const parts = partsOf(tree, variable);
  if (parts.length === 0) return [];
  const probes = listProbes();
  const zeros: number[] = [];
  for (const part of parts) {
    const program = compileExpressions(part, [variable]);
    const signs = withKernel((kernel) => {
      const values = kernel.allocate(probes.length);
      program.evaluateBlock(kernel, [kernel.copyIn(probes)], [values], probes.length);
      return kernel.copyOut(values, probes.length).map(Math.sign);
    });
    for (let i = 0, last = -1; i < probes.length && zeros.length < MAX_ZEROS; i++) {
      if (!signs[i]) continue;
      // Zero is a centre already, and bisection takes a thousand steps to reach it.
      if (signs[i] === -signs[last] && probes[i] * probes[last] > 0)
        zeros.push(bisect(probes[last], probes[i], (x) => signs[i] * program.evaluate(x) > 0)[0]);
      last = i;
    }
  }
  return zeros;
}
