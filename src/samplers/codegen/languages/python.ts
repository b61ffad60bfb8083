import { sameNames, type Syntax, writeFormula } from "../formula.js";
import { FAILURE, MODULUS, MULTIPLIER, type CodePlan, TABLE_NOTES } from "../plan.js";
import { decimal, indented, listLines } from "../text.js";

// Python raises where the other languages give an infinity or NaN, also in a branch whose value is not used.
const HELPERS = {
  _ieee: `def _ieee(function, *operands):
    try:
        return float(function(*operands))
    except OverflowError:
        return math.copysign(math.inf, operands[0]) if function in (math.sinh, math.floor) else math.inf
    except ValueError:
        return math.nan`,
  _log: `def _log(a):
    return math.log(a) if a > 0 else -math.inf if a == 0 else math.nan`,
  _divide: `def _divide(a, b):
    return a / b if b else a * math.copysign(math.inf, b)`,
};

function syntax(): Syntax {
  const raising = "floor sqrt exp expm1 log1p sin cos tan asin acos sinh cosh acosh atanh gamma".split(" ");
  return {
    language: "Python",
    finite: decimal,
    infinity: "math.inf",
    notANumber: "math.nan",
    temporary: (index) => `t${index}`,
    logic: { "!=": "!=", and: "and", or: "or" },
    choice: "($1 if $0 else $2)",
    functions: {
      ...sameNames("min max abs"),
      ...sameNames("atan atan2 tanh asinh erf erfc", "math."),
      ...Object.fromEntries(raising.map((name) => [name, `_ieee(math.${name}, $0)`])),
      "^": "_ieee(math.pow, $0, $1)",
      logGamma: "_ieee(math.lgamma, $0)",
      log: "_log($0)",
      "/": "_divide($0, $1)",
    },
    helpers: HELPERS,
  };
}

function comment(lines: readonly string[]): string {
  return lines.map((line) => `# ${line}`.trimEnd()).join("\n");
}

/** Python 3, with its standard library alone. */
export function writePython(plan: CodePlan): string {
  const { name, integers, reals, guide, tables, logarithmic } = plan;
  const usage = `Call ${name}_sample(uniform), where uniform() returns a uniform in [0, 1).`;
  const { helpers, assignments, result } = writeFormula(plan.logDensity, syntax());
  const list = (items: string[]): string => `[\n${indented(4, listLines(items))}\n]`;
  const constants = [
    ...Object.entries(integers).map(([name, value]) => `${name} = ${value}`),
    ...Object.entries(reals).map(([name, value]) => `${name} = ${decimal(value)}`),
    `GUIDE = ${list(guide.map(String))}`,
    ...Object.entries(tables).map(([name, values]) => `${name} = ${list(values.map(decimal))}`),
  ];
  const main = `if __name__ == "__main__":
    if not ${name}_self_check():
        raise SystemExit("self-check FAILED")
    print("self-check passed")`;
  const parts = [
    `${comment(plan.heading(usage))}\nimport math\nimport random\n\n${comment(TABLE_NOTES)}\n${constants.join("\n")}`,
    ...helpers,
    `def _log_density(x):
${indented(4, [...assignments.map(([name, value]) => `${name} = ${value}`), `return ${result}`])}`,
    `def ${name}_sample(uniform=random.random):
    for _ in range(MAX_TRIALS):
        u = uniform()
        j = GUIDE[int(u * CELLS)]
        while ENDS[j + 1] <= u:
            j += 1
        i = j % PIECES
        fraction = SQUEEZE[i] if j < PIECES else 1 - SQUEEZE[i]
        level = 0 if j < PIECES else SQUEEZE[i] + fraction * uniform()
        swept = ((u - ENDS[j]) * AREA / fraction - BEFORE[i]) / HEIGHT[i]
        z = 1 + BEND[i] * swept
        if z <= 0:
            continue
        x = POINT[i] + ${logarithmic ? "(swept if z == 1 else swept * math.log(z) / (z - 1))" : "swept / z"}
        if j < PIECES:
            return min(max(x, LOWER), UPPER)
        if not LOWER <= x <= UPPER:
            continue
        t = BEND[i] * (x - POINT[i])
        hat = HEIGHT[i] ${logarithmic ? "* math.exp(t)" : "/ ((1 - t) * (1 - t))"}
        log_density = _log_density(x)
        if not log_density < math.inf:  # The formula has overflowed, far out in a tail.
            continue
        density = math.exp(log_density)
        if density > hat * (1 + TOLERANCE):
            break
        if level * hat < density:
            return x
    raise RuntimeError("${FAILURE}")`,
    `def ${name}_self_check():
    """Whether this machine gives the values that wasmonte gave."""
    seed = 1

    def uniform():
        nonlocal seed
        seed = ${MULTIPLIER} * seed % ${MODULUS}
        return seed / ${MODULUS}

    draws = [${name}_sample(uniform) for _ in range(CHECKS * CHECK_STRIDE)]
    return all(
        abs(draw - x) <= CHECK_SLACK and abs(_log_density(x) - log) <= TOLERANCE
        for draw, x, log in zip(draws[CHECK_STRIDE - 1 :: CHECK_STRIDE], CHECK_X, CHECK_LOG)
    )`,
    ...(plan.main ? [main] : []),
  ];
  return `${parts.join("\n\n\n")}\n`;
}
