import { sameNames, type Syntax, writeFormula } from "../formula.js";
import { FAILURE, MODULUS, MULTIPLIER, type CodePlan, TABLE_NOTES } from "../plan.js";
import { indented, listLines, wrapped } from "../text.js";

/** A literal of double precision. Without the `d`, Fortran would round it to single. */
function double(value: number): string {
  const text = String(value);
  return text.includes("e") ? text.replace("e", "d") : `${text}d0`;
}

function syntax(): Syntax {
  return {
    language: "Fortran",
    finite: double,
    infinity: "ieee_value(x, ieee_positive_inf)",
    notANumber: "ieee_value(x, ieee_quiet_nan)",
    temporary: (index) => `t(${index})`,
    logic: { "!=": "/=", and: ".and.", or: ".or." },
    choice: "merge($1, $2, $0)",
    functions: {
      ...sameNames("min max abs sqrt exp log log10 gamma erf erfc"),
      ...sameNames("sin cos tan asin acos atan atan2 sinh cosh tanh asinh acosh atanh"),
      "^": "(($0)**($1))",
      // The intrinsic floor gives an integer, which may overflow.
      floor: "anint($0 - modulo($0, 1d0))",
      logGamma: "log_gamma($0)",
    },
  };
}

function comment(lines: readonly string[]): string {
  return lines.map((line) => `! ${line}`.trimEnd()).join("\n");
}

/** A line has at most 132 characters. */
function statement(text: string): string {
  return wrapped(text, 110).join(" &\n    ");
}

function array(type: string, name: string, items: string[]): string {
  return `${type}, parameter :: ${name}(0:${items.length - 1}) = [ &\n  ${listLines(items).join(" &\n  ")}]`;
}

/** A module in free-form Fortran 2008. */
export function writeFortran(plan: CodePlan): string {
  const { name, integers, reals, guide, tables, logarithmic } = plan;
  const usage = `Use the module ${name}_sampler, and call ${name}_sample(uniform), where the function uniform() returns a double precision uniform in [0, 1).`;
  const { assignments, result } = writeFormula(plan.logDensity, syntax());
  const constants = [
    ...Object.entries(integers).map(([name, value]) => `integer, parameter :: ${name} = ${value}`),
    ...Object.entries(reals).map(([name, value]) => `real(dp), parameter :: ${name} = ${double(value)}`),
    array("integer", "GUIDE", guide.map(String)),
    ...Object.entries(tables).map(([name, values]) => array("real(dp)", name, values.map(double))),
  ];
  const steps = [...assignments, ["y", result]].map(([name, value]) => statement(`${name} = ${value}`));
  const main = `
program ${name}_main
  use ${name}_sampler
  implicit none
  if (.not. ${name}_self_check()) error stop "self-check FAILED"
  print "(a)", "self-check passed"
end program
`;
  return `${comment(plan.heading(usage))}
module ${name}_sampler
  use, intrinsic :: ieee_arithmetic
  implicit none
  private
  public :: ${name}_sample, ${name}_self_check

  integer, parameter :: dp = kind(1d0)
${indented(2, [comment(TABLE_NOTES), ...constants])}
  real(dp) :: seed

contains

  function log_density(x) result(y)
    real(dp), intent(in) :: x
    real(dp) :: y${assignments.length > 0 ? `, t(${assignments.length})` : ""}
${indented(4, steps)}
  end function

  function ${name}_sample(uniform) result(x)
    interface
      double precision function uniform()
      end function
    end interface
    real(dp) :: x, u, part, level, swept, z, t, hat, density
    integer :: trial, i, j
    do trial = 1, MAX_TRIALS
      u = uniform()
      j = GUIDE(int(u * CELLS))
      do while (ENDS(j + 1) <= u)
        j = j + 1
      end do
      i = mod(j, PIECES)
      part = merge(SQUEEZE(i), 1 - SQUEEZE(i), j < PIECES)
      level = 0
      if (j >= PIECES) level = SQUEEZE(i) + part * uniform()
      swept = ((u - ENDS(j)) * AREA / part - BEFORE(i)) / HEIGHT(i)
      z = 1 + BEND(i) * swept
      if (z <= 0) cycle
      ${logarithmic ? "if (abs(z - 1) > 0) swept = swept * log(z) / (z - 1)\n      x = POINT(i) + swept" : "x = POINT(i) + swept / z"}
      if (j < PIECES) then
        x = min(max(x, LOWER), UPPER)
        return
      end if
      if (x < LOWER .or. x > UPPER) cycle
      t = BEND(i) * (x - POINT(i))
      hat = HEIGHT(i) ${logarithmic ? "* exp(t)" : "/ ((1 - t) * (1 - t))"}
      density = exp(log_density(x))
      if (.not. ieee_is_finite(density)) cycle ! The formula has overflowed, far out in a tail.
      if (density > hat * (1 + TOLERANCE)) exit
      if (level * hat < density) return
    end do
    error stop "${FAILURE}"
  end function

  double precision function check_uniform()
    seed = mod(${MULTIPLIER} * seed, ${MODULUS}d0)
    check_uniform = seed / ${MODULUS}d0
  end function

  ! Whether this machine gives the values that wasmonte gave.
  function ${name}_self_check() result(passed)
    logical :: passed
    real(dp) :: x
    integer :: k, n
    seed = 1
    passed = .true.
    do k = 0, CHECKS - 1
      do n = 1, CHECK_STRIDE
        x = ${name}_sample(check_uniform)
      end do
      if (.not. abs(x - CHECK_X(k)) <= CHECK_SLACK) passed = .false.
      if (.not. abs(log_density(CHECK_X(k)) - CHECK_LOG(k)) <= TOLERANCE) passed = .false.
    end do
  end function
end module
${plan.main ? main : ""}`;
}
