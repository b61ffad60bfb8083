// The Gibbs sampler (Geman and Geman 1984): each coordinate in turn, from its law given the others.
import { expressionAtPoint, expressionResult } from "../expression/program";
import { callHost } from "../kernel/host";
import { setDouble } from "../kernel/memory";
import { nextUniform, Stream } from "../random/stream";
import { nextBeta } from "../samplers/distributions/beta";
import { nextBinomial } from "../samplers/distributions/binomial";
import { nextGamma } from "../samplers/distributions/gamma";
import { nextPoisson } from "../samplers/distributions/poisson";
import { nextNormal } from "../samplers/distributions/ziggurat";
import { Chain, logDensityAt, pointOf, record, Trouble } from "./chain";
import { sliceColumn } from "./slice";

/** In the order of `LAWS` in `src/mcmc/gibbs.ts`. */
const enum Law {
  Normal,
  Uniform,
  Gamma,
  InverseGamma,
  Beta,
  Binomial,
  Poisson,
}

/** The results of a conditional's program. */
const enum Result {
  IsValid,
  First,
  Second,
  Shift,
}

@unmanaged
class Conditional {
  law: Law;
  /** 0 for a coordinate that moves by slice sampling. */
  program: usize;
}

function drawFrom(stream: Stream, law: Law, a: f64, b: f64): f64 {
  if (law == Law.Normal) return a + b * nextNormal(stream);
  if (law == Law.Uniform) return a + (b - a) * nextUniform(stream);
  if (law == Law.Gamma) return b * nextGamma(stream, a);
  if (law == Law.InverseGamma) return b / nextGamma(stream, a);
  if (law == Law.Beta) return nextBeta(stream, a, b);
  return law == Law.Binomial ? nextBinomial(stream, a, b) : nextPoisson(stream, a);
}

export function gibbsSteps(address: usize, out: usize, count: i32, conditionals: usize): void {
  const chain = changetype<Chain>(address);
  const point = pointOf(chain.walkers);
  for (let index = 0; index < count; index++) {
    for (let i = 0; i < chain.dimension; i++) {
      const conditional = changetype<Conditional>(conditionals + usize(i) * offsetof<Conditional>());
      const program = conditional.program;
      if (program) {
        if (expressionAtPoint(program, point) == 0) callHost(chain.refuse, point, i);
        const first = expressionResult(program, Result.First);
        const x = drawFrom(chain.stream, conditional.law, first, expressionResult(program, Result.Second));
        setDouble(point, i, x + expressionResult(program, Result.Shift));
      } else {
        chain.walkers.logDensity = logDensityAt(chain, point);
        if (chain.walkers.logDensity == -Infinity) callHost(chain.refuse, point, Trouble.NoDensity);
        sliceColumn(chain, i);
      }
    }
    record(chain, out, index);
  }
}
