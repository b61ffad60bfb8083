// The logarithm of an expression, taken apart so that exp(-x^2) gives -x^2 and never underflows.
import { build } from "./simplify.js";
import { type Call, type Expression, foldTree, number, type Operation } from "./tree.js";

/** A value as a size and a sign, since both factors of a positive product may be negative. */
interface Split {
  /** The logarithm of the absolute value. */
  size: Expression;
  /** Something with the sign of the value. It is missing where the value cannot be negative. */
  sign?: Expression;
  /** Whether an exponential is involved, so that the value itself may leave the range of doubles. */
  steep: boolean;
  /** The logarithm of the value itself, where that is simpler than joining `size` and `sign`. */
  plain?: Expression;
}

type Rule = (node: Call, operands: Split[]) => Split;

const STEEP_EXPONENT = 8;
const NEVER_NEGATIVE: readonly Operation[] = ["<", "<=", "==", "!=", "and", "or"];

function whole(node: Expression, neverNegative: boolean): Split {
  if (neverNegative) return { size: build("log", node), steep: false };
  return { size: build("log", build("abs", node)), sign: node, steep: false, plain: build("log", node) };
}

function joined({ size, sign, plain }: Split): Expression {
  if (plain || !sign) return plain ?? size;
  // Zero times a negative factor is zero, as in (x > 0) * x.
  const isNegative = build("and", build("<", sign, number(0)), build("<", number(-Infinity), size));
  return build("if", isNegative, number(NaN), size);
}

function product(operation: "+" | "-"): Rule {
  return (_, [a, b]) => ({
    size: build(operation, a.size, b.size),
    sign: a.sign && b.sign ? build("*", build("sign", a.sign), build("sign", b.sign)) : (a.sign ?? b.sign),
    steep: a.steep || b.steep,
  });
}

/** For an operation that has a twin on logarithms, which serves where neither operand is negative. */
function onLogarithms(twin: (a: Expression, b: Expression) => Split): Rule {
  return (node, [a, b]) => {
    const signs = [a.sign, b.sign].filter((sign) => sign !== undefined);
    const plain = whole(node, signs.length === 0 && node.operation !== "-");
    if (!a.steep && !b.steep) return plain;
    const split = twin(a.size, b.size);
    if (signs.length === 0) return split;
    const negative = signs.map((sign) => build("<", sign, number(0))).reduce((p, q) => build("or", p, q));
    const sign = build("if", negative, node, split.sign ?? number(1));
    return { size: build("if", negative, plain.size, split.size), sign, steep: true };
  };
}

function byTwin(twin: Operation): Rule {
  return onLogarithms((a, b) => ({ size: build(twin, a, b), steep: true }));
}

/** exp(a) − exp(b). */
function difference(a: Expression, b: Expression): Split {
  // Two zeros have no gap, where −∞ + ∞ is NaN.
  const gap = build("if", build("==", a, b), number(0), build("-", a, b));
  const share = build("negate", build("expm1", build("negate", build("abs", gap))));
  return { size: build("+", build("max", a, b), build("log", share)), sign: gap, steep: true };
}

function halved(split: Split): Split {
  return { ...split, size: build("-", split.size, number(Math.LN2)) };
}

function varyingPower(base: Split, exponent: Expression): Split {
  // A negative base has only whole powers.
  const isWhole = build("==", exponent, build("floor", exponent));
  const size = build("*", exponent, base.sign ? build("if", isWhole, base.size, joined(base)) : base.size);
  return {
    // 0^0 is 1, where 0 · log 0 is NaN.
    size:
      base.size.kind === "number" && Number.isFinite(base.size.value) ? size : build("if", exponent, size, number(0)),
    sign: base.sign && build("^", build("sign", base.sign), exponent),
    steep: true,
  };
}

function power({ operands: [, exponent] }: Call, [base]: Split[]): Split {
  if (exponent.kind !== "number") return varyingPower(base, exponent);
  const steep = base.steep || Math.abs(exponent.value) > STEEP_EXPONENT;
  if (!Number.isInteger(exponent.value)) return { size: build("*", exponent, joined(base)), steep };
  return { size: build("*", exponent, base.size), sign: exponent.value % 2 === 0 ? undefined : base.sign, steep };
}

const RULES: Partial<Record<Operation, Rule>> = {
  "*": /* @__PURE__ */ product("+"),
  "/": /* @__PURE__ */ product("-"),
  "+": /* @__PURE__ */ byTwin("logAddExp"),
  "-": /* @__PURE__ */ onLogarithms(difference),
  min: /* @__PURE__ */ byTwin("min"),
  max: /* @__PURE__ */ byTwin("max"),
  "^": power,
  negate: (_, [a]) => ({ size: a.size, sign: build("negate", a.sign ?? number(1)), steep: a.steep }),
  abs: (_, [a]) => ({ size: a.size, steep: a.steep }),
  sqrt: (_, [a]) => ({ size: build("*", number(0.5), joined(a)), steep: a.steep }),
  exp: ({ operands: [x] }) => ({ size: x, steep: true }),
  normalCdf: ({ operands: [x] }) => ({ size: build("logNormalCdf", x), steep: true }),
  erfc: ({ operands: [x] }) => ({
    size: build("+", build("logNormalCdf", build("*", number(-Math.SQRT2), x)), number(Math.LN2)),
    steep: true,
  }),
  gamma: (node) => {
    const [x] = node.operands;
    return { size: build("logGamma", x), sign: build("if", build("<", number(0), x), number(1), node), steep: true };
  },
  expm1: ({ operands: [x] }) => difference(x, number(0)),
  sinh: ({ operands: [x] }) => halved(difference(x, build("negate", x))),
  cosh: ({ operands: [x] }) => halved({ size: build("logAddExp", x, build("negate", x)), steep: true }),
  if: ({ operands: [condition] }, [, a, b]) => ({
    size: build("if", condition, a.size, b.size),
    sign: (a.sign ?? b.sign) && build("if", condition, a.sign ?? number(1), b.sign ?? number(1)),
    steep: a.steep || b.steep,
  }),
};

function splitOf(tree: Expression, known?: Map<Expression, Split>): Split {
  return foldTree<Split>(
    tree,
    (node, operands) => {
      if (node.kind !== "call") return whole(node, node.kind === "number" && node.value >= 0);
      return RULES[node.operation]?.(node, operands) ?? whole(node, NEVER_NEGATIVE.includes(node.operation));
    },
    known,
  );
}

/** The tree with its own logarithms taken apart where their operands may overflow, as in log(1 + exp(x)). */
export function withSafeLogs(tree: Expression): Expression {
  const known = new Map<Expression, Split>();
  return foldTree<Expression>(tree, (node, operands) => {
    if (node.kind !== "call") return node;
    const split = node.operation === "log" || node.operation === "log1p" ? splitOf(operands[0], known) : undefined;
    if (split?.steep && node.operation === "log") return joined(split);
    return split?.steep && !split.sign ? build("logAddExp", number(0), split.size) : build(node.operation, ...operands);
  });
}

/** log(tree): −Infinity where the tree is zero, and NaN where it is negative. */
export function logOf(tree: Expression): Expression {
  return joined(splitOf(withSafeLogs(tree)));
}
