// A host's values are often a scale times an exponential, as an asset's price is. Their order is that of their
// logarithms, so a comparison with a constant needs no exponential, and the worst of several needs one.
import type { Code, CodeStep, Register } from "../expression/index.js";
import type { Operation } from "../expression/tree.js";

/** factor · exp(exponent), for a positive factor that is the same in every lane and on every turn. */
interface Form {
  factor: Register;
  exponent: Register;
}

export class Exponentials {
  /** Steps on factors, which belong before the script. */
  readonly prelude: CodeStep[] = [];
  /** Inputs that are positive scalars. Only the product of one and an exponential starts a form. */
  readonly scales = new Set<Register>();
  private readonly forms = new Map<Register, Form>();
  private readonly exponents = new Map<Register, Register>();
  private readonly worked = new Map<string, Register>();

  constructor(private readonly code: Code) {}

  /** `Code.apply`, which leaves the exponentials that turn out not to be needed for the optimiser to drop. */
  apply(operation: Operation, operands: Register[]): Register {
    const { code, forms } = this;
    const [a, b] = operands;
    const [first, second] = operands.map((operand) => forms.get(operand));
    if (operation === "<" || operation === "<=") {
      if (first && this.isPositive(b)) return code.apply(operation, first.exponent, this.levelOf(b, first));
      if (second && this.isPositive(a)) return code.apply(operation, this.levelOf(a, second), second.exponent);
    }
    if ((operation === "min" || operation === "max") && first && second) {
      const exponent = code.apply(operation, this.logOf(first), this.logOf(second));
      const result = code.apply("exp", exponent);
      forms.set(result, { factor: code.constant(1), exponent });
      return result;
    }
    const result = code.apply(operation, ...operands);
    if (result === a || result === b) return result;
    if (operation === "exp") this.exponents.set(result, a);
    if (operation === "*" && this.scales.has(a) && this.exponents.has(b))
      forms.set(result, { factor: a, exponent: this.exponents.get(b)! });
    if ((operation === "*" || operation === "/") && first && this.isPositive(b))
      forms.set(result, { ...first, factor: this.once(operation, first.factor, b) });
    if (operation === "*" && second && this.isPositive(a))
      forms.set(result, { ...second, factor: this.once(operation, a, second.factor) });
    return result;
  }

  private isPositive(register: Register): boolean {
    const value = this.code.constants.get(register)!;
    return value > 1e-50 && value < 1e50;
  }

  /** The exponent at which a form equals `level`. It is exactly 0 if the factor does, so a tie today is still a tie. */
  private levelOf(level: Register, { factor }: Form): Register {
    return this.once("-", this.once("log", level), this.once("log", factor));
  }

  private logOf({ factor, exponent }: Form): Register {
    return this.code.apply("+", exponent, this.once("log", factor));
  }

  private once(name: Operation, ...operands: Register[]): Register {
    const { code, worked } = this;
    if (operands.every((operand) => code.constants.has(operand))) return code.apply(name, ...operands);
    const key = `${name} ${operands.join()}`;
    if (!worked.has(key)) {
      worked.set(key, code.register());
      this.prelude.push({ name, results: [worked.get(key)!], operands });
    }
    return worked.get(key)!;
  }
}
