export { aliMikhailHaqCopula } from "./ali-mikhail-haq.js";
export type { ArchimedeanCopula, ArchimedeanOptions } from "./archimedean.js";
export { claytonCopula } from "./clayton.js";
export { contingencyTable, type ContingencyTableOptions } from "./contingency-table.js";
export type { Copula } from "./copula.js";
export { dirichlet, type DirichletOptions, simplex } from "./dirichlet.js";
export { gaussianCopula, type GaussianCopulaOptions, tCopula, type TCopulaOptions } from "./elliptical-copulas.js";
export {
  multivariateNormal,
  type MultivariateNormalOptions,
  multivariateT,
  type MultivariateTOptions,
} from "./elliptical.js";
export { frankCopula } from "./frank.js";
export { gumbelCopula } from "./gumbel.js";
export { joint, type JointOptions } from "./joint.js";
export { multinomial, type MultinomialOptions } from "./multinomial.js";
export { orthogonalMatrix, type OrthogonalMatrixOptions } from "./orthogonal.js";
export { randomCorrelation, type RandomCorrelationOptions } from "./random-correlation.js";
export { type CorrelationRepair, repairCorrelation, type RepairOptions } from "./repair.js";
export { sampleCorrelation, type SampleCorrelationOptions } from "./sample-correlation.js";
export { ball, type ShapeOptions, sphere } from "./sphere.js";
export { wishart, type WishartOptions } from "./wishart.js";
