// What each operation means, on one value. The block evaluator's SIMD loops must give the same bits.
import { expVector } from "../numerics/exp";
import { digamma, gammaFunction } from "../numerics/gamma";
import { logVector } from "../numerics/log";
import { logGamma } from "../numerics/log-gamma";
import { erf, erfc, millsRatio, normalCdf } from "../numerics/normal-cdf";
import { normalQuantile } from "../numerics/normal-quantile";
import { splat } from "../numerics/simd";

/** @shared */
export const enum Operation {
  Copy,
  Add,
  Subtract,
  Multiply,
  Divide,
  Negate,
  Less,
  LessOrEqual,
  Equal,
  NotEqual,
  And,
  Or,
  If,
  Min,
  Max,
  Abs,
  Sign,
  Floor,
  Ceil,
  Sqrt,
  Pow,
  Exp,
  Expm1,
  Log,
  Log1p,
  Log2,
  Log10,
  LogAddExp,
  Sin,
  Cos,
  Tan,
  Asin,
  Acos,
  Atan,
  Atan2,
  Sinh,
  Cosh,
  Tanh,
  Asinh,
  Acosh,
  Atanh,
  Gamma,
  LogGamma,
  Digamma,
  Erf,
  Erfc,
  NormalCdf,
  LogNormalCdf,
  NormalQuantile,
}

const LOG_ROOT_TWO_PI = 0.9189385332046728;
const MANTISSA_MASK: u64 = 0x000fffffffffffff;

/** The SIMD exp of one value: the scalar one differs in the last bit. */
function laneExp(x: f64): f64 {
  return f64x2.extract_lane(expVector(splat(x)), 0);
}

function laneLog(x: f64): f64 {
  return f64x2.extract_lane(logVector(splat(x)), 0);
}

/** Exact at powers of two, without the table that `Math.log2` would add to the module. */
function log2(x: f64): f64 {
  const rounded = Math.log(x) * Math.LOG2E;
  return (reinterpret<u64>(x) & MANTISSA_MASK) == 0 ? nearest(rounded) : rounded;
}

/** log(exp(a) + exp(b)). Equal operands may both be infinite. */
function logAddExp(a: f64, b: f64): f64 {
  return a == b ? a + Math.LN2 : max(a, b) + Math.log1p(Math.exp(-abs(a - b)));
}

function logNormalCdf(x: f64): f64 {
  return x < 0 ? Math.log(millsRatio(-x)) - 0.5 * x * x - LOG_ROOT_TWO_PI : Math.log1p(-normalCdf(-x));
}

/** The result of an operation, which ignores the operands that it does not take. */
export function applyOperation(operation: i32, a: f64, b: f64, c: f64): f64 {
  switch (operation) {
    case Operation.Add:
      return a + b;
    case Operation.Subtract:
      return a - b;
    case Operation.Multiply:
      return a * b;
    case Operation.Divide:
      return a / b;
    case Operation.Negate:
      return -a;
    case Operation.Less:
      return f64(a < b);
    case Operation.LessOrEqual:
      return f64(a <= b);
    case Operation.Equal:
      return f64(a == b);
    case Operation.NotEqual:
      return f64(a != b);
    case Operation.And:
      return f64(a != 0 && b != 0);
    case Operation.Or:
      return f64(a != 0 || b != 0);
    case Operation.If:
      return a != 0 ? b : c;
    case Operation.Min:
      return min(a, b);
    case Operation.Max:
      return max(a, b);
    case Operation.Abs:
      return abs(a);
    case Operation.Sign:
      return Math.sign(a);
    case Operation.Floor:
      return floor(a);
    case Operation.Ceil:
      return ceil(a);
    case Operation.Sqrt:
      return sqrt(a);
    case Operation.Pow:
      return Math.pow(a, b);
    case Operation.Exp:
      return laneExp(a);
    case Operation.Expm1:
      return Math.expm1(a);
    case Operation.Log:
      return laneLog(a);
    case Operation.Log1p:
      return Math.log1p(a);
    case Operation.Log2:
      return log2(a);
    case Operation.Log10:
      return Math.log10(a);
    case Operation.LogAddExp:
      return logAddExp(a, b);
    case Operation.Sin:
      return Math.sin(a);
    case Operation.Cos:
      return Math.cos(a);
    case Operation.Tan:
      return Math.tan(a);
    case Operation.Asin:
      return Math.asin(a);
    case Operation.Acos:
      return Math.acos(a);
    case Operation.Atan:
      return Math.atan(a);
    case Operation.Atan2:
      return Math.atan2(a, b);
    case Operation.Sinh:
      return Math.sinh(a);
    case Operation.Cosh:
      return Math.cosh(a);
    case Operation.Tanh:
      return Math.tanh(a);
    case Operation.Asinh:
      return Math.asinh(a);
    case Operation.Acosh:
      return Math.acosh(a);
    case Operation.Atanh:
      return Math.atanh(a);
    case Operation.Gamma:
      return gammaFunction(a);
    case Operation.LogGamma:
      return logGamma(a);
    case Operation.Digamma:
      return digamma(a);
    case Operation.Erf:
      return erf(a);
    case Operation.Erfc:
      return erfc(a);
    case Operation.NormalCdf:
      return normalCdf(a);
    case Operation.LogNormalCdf:
      return logNormalCdf(a);
    case Operation.NormalQuantile:
      return normalQuantile(a);
    default:
      return a;
  }
}
