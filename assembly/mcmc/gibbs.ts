// The Gibbs sampler (Geman and Geman 1984): each coordinate in turn, from its distribution given the others.
import { expressionAtPoint, expressionResult } from "../expression/program";
import { callHost } from "../kernel/host";
import { setDouble } from "../kernel/memory";
import { nextUniform, Stream } from "../random/stream";
import { nextBeta } from "../samplers/distributions/beta";
import { nextBinomial } from "../samplers/distributions/binomial";
import { nextGamma } from "../samplers/distributions/gamma";
import { nextPoisson } from "../samplers/distributions/poisson";
import { nextNormal } from "../samplers/distributions/ziggurat";
import { Chain, logDensityAt, pointOf, record, ChainFault } from "./chain";
import { sliceColumn } from "./slice";

/** Named as users name them. @shared */
const enum GibbsDistribution {
  normal,
  uniform,
  gamma,
  inverseGamma,
  beta,
  binomial,
  poisson,
}

/** The results of a conditional's program. */
const enum Result {
  IsValid,
  First,
  Second,
  Shift,
}

/** @shared */
@unmanaged
class GibbsConditional {
  distribution: GibbsDistribution;
  /** 0 for a coordinate that moves by slice sampling. */
  program: usize;
}

function drawFrom(stream: Stream, distribution: GibbsDistribution, a: f64, b: f64): f64 {
  if (distribution == GibbsDistribution.normal) return a + b * nextNormal(stream);
  if (distribution == GibbsDistribution.uniform) return a + (b - a) * nextUniform(stream);
  if (distribution == GibbsDistribution.gamma) return b * nextGamma(stream, a);
  if (distribution == GibbsDistribution.inverseGamma) return b / nextGamma(stream, a);
  if (distribution == GibbsDistribution.beta) return nextBeta(stream, a, b);
  return distribution == GibbsDistribution.binomial ? nextBinomial(stream, a, b) : nextPoisson(stream, a);
}

export function gibbsSteps(address: usize, out: usize, count: i32, conditionals: usize): void {
  const chain = changetype<Chain>(address);
  const point = pointOf(chain.walkers);
  for (let index = 0; index < count; index++) {
    for (let i = 0; i < chain.dimension; i++) {
      const conditional = changetype<GibbsConditional>(conditionals + usize(i) * offsetof<GibbsConditional>());
      const program = conditional.program;
      if (program) {
        if (expressionAtPoint(program, point) == 0) callHost(chain.refuse, point, i);
        const first = expressionResult(program, Result.First);
        const x = drawFrom(chain.stream, conditional.distribution, first, expressionResult(program, Result.Second));
        setDouble(point, i, x + expressionResult(program, Result.Shift));
      } else {
        chain.walkers.logDensity = logDensityAt(chain, point);
        if (chain.walkers.logDensity == -Infinity) callHost(chain.refuse, point, ChainFault.NoDensity);
        sliceColumn(chain, i);
      }
    }
    record(chain, out, index);
  }
}
