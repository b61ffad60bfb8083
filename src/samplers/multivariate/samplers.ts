import type { Restorer } from "../core/sampler.js";
import { aliMikhailHaqCopula } from "./ali-mikhail-haq.js";
import { claytonCopula } from "./clayton.js";
import { contingencyTable } from "./contingency-table.js";
import { dirichlet, simplex } from "./dirichlet.js";
import { multivariateNormal, multivariateT } from "./elliptical.js";
import { gaussianCopula, tCopula } from "./elliptical-copulas.js";
import { frankCopula } from "./frank.js";
import { gumbelCopula } from "./gumbel.js";
import { restoreJoint } from "./joint.js";
import { multinomial } from "./multinomial.js";
import { orthogonalMatrix } from "./orthogonal.js";
import { randomCorrelation } from "./random-correlation.js";
import { ball, sphere } from "./sphere.js";
import { wishart } from "./wishart.js";

/** The distributions of vectors and matrices, and the copulas, by the `type` of their specs. */
export const MULTIVARIATE_SAMPLERS = {
  multivariateNormal,
  multivariateT,
  dirichlet,
  multinomial,
  sphere,
  ball,
  simplex,
  wishart,
  orthogonalMatrix,
  randomCorrelation,
  contingencyTable,
  gaussianCopula,
  tCopula,
  claytonCopula,
  gumbelCopula,
  frankCopula,
  aliMikhailHaqCopula,
  joint: restoreJoint,
} satisfies Record<string, Restorer>;
