// The targets of Martino and Míguez (2010, 2011, 2011b), with areas and moments recomputed by quadrature.

export const bimodal = (alpha) => [
  { potential: "cosh(t)", of: "5 - x^2" },
  { potential: `${alpha}*t^2`, of: "10 - exp(abs(x))" },
];

/** The likelihood of the 2010 paper's Example 1. Its prior is normal with variance 2. */
export const LIKELIHOOD = {
  terms: [
    { potential: "t^2", of: "2 - exp(x)" },
    { potential: "t - log(t)", of: "6 - exp(-x)" },
  ],
  domain: [-Math.log(6), null],
};

/** Example A of the paper on log-convex tails, without its factor exp(−0.2·x). */
export const EXAMPLE_A = [
  { potential: "t^2 - 4*log(t)", of: "2.314 + 2*exp(-1.1*x)" },
  { potential: "t^2 - 2*log(t)", of: "1.6 + 0.8*log(1.5*x + 1)" },
  { potential: "t^2", of: "2 - (x - 2)^2" },
];

/** One step of the stochastic-volatility filter, without the Jacobian 1/x. Its tail is log-convex. */
const VOLATILITY = [
  { potential: "(exp(t) - t)/2", of: "2 - 2*log(x)" },
  { potential: "t^2/(2*0.8^2)", of: "2*log(x) - 1" },
];

const CUSPS = [
  { potential: "sqrt(abs(t))", of: "x^2 - 4" },
  { potential: "sqrt(abs(t))", of: "1 - exp(x)" },
];

/** Name, options, then area, mean and variance, and pairs of x and P(X < x). */
export const LIGHT_TAILED = [
  [
    "the quartic with the printed parameters",
    {
      terms: [
        { potential: "t^2 - 28.125", of: "-5.3033 - 0.0094*x + 0.0707*x^2" },
        { potential: "t^2", of: "0.7071*x" },
      ],
    },
    [129.9799, -1.376426, 20.488702],
    [[0, 0.646309]],
  ],
  [
    "the quartic of the caption",
    { terms: [{ potential: "t", of: "x^4/200 + x^3/750 - x^2/4 + x/10" }] },
    [151.9341, -2.740974, 16.060405],
    [[0, 0.771295]],
  ],
  ["the double well", { terms: [{ potential: "t^2", of: "4 - x^2" }] }, [0.8974381, 0, 3.934105], [[0, 0.5]]],
  ["concave potentials in a box", { terms: CUSPS, domain: [-4, 4] }, [0.4739832, -0.950567, 2.131889], [[0, 0.728419]]],
  ["the bimodal target at 0.2", { terms: bimodal(0.2) }, [0.2327113, 0, 5.114061], [[0, 0.5]]],
  ["the bimodal target at 1", { terms: bimodal(1) }, [0.1200646, 0, 5.245957], [[0, 0.5]]],
  ["the bimodal target at 5", { terms: bimodal(5) }, [0.05529847, 0, 5.289741], [[0, 0.5]]],
  [
    "the posterior of Example 1",
    { ...LIKELIHOOD, terms: [...LIKELIHOOD.terms, { potential: "t^2/4" }] },
    [0.0319388, -0.03697, 0.623287],
    [[0, 0.427739]],
  ],
  [
    "Example A",
    { terms: [...EXAMPLE_A, { potential: "0.2*t" }], domain: [0, null] },
    [1.119408e-4, 1.718597, 1.330284],
    [
      [0.5137, 0.05],
      [1.0913, 0.5],
      [2, 0.641597],
      [3.5537, 0.95],
    ],
  ],
];

export const LOG_CONVEX = [
  ["concave potentials on the whole line", { terms: CUSPS }, [0.4844613, -1.036542, 2.44023], [[0, 0.734285]]],
  [
    "a step of the volatility filter",
    { terms: VOLATILITY, domain: [0, null] },
    [0.7924459, 2.332576, 0.634021],
    [
      [1.3306, 0.05],
      [2.1873, 0.5],
      [3.8266, 0.95],
    ],
  ],
  [
    "the same with its Jacobian",
    { terms: [...VOLATILITY, { potential: "t", of: "log(x)" }], domain: [0, null] },
    [0.3766922, 2.103696, 0.481494],
    [
      [1.2273, 0.05],
      [1.9784, 0.5],
      [3.4045, 0.95],
    ],
  ],
];
