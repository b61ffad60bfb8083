/* UNU.RAN's MVTDR on exp(-sum i x_i^2), with its mode and gradient, and a fast generator.
   Usage: mvtdr draw|set-up DIMENSION ROUNDS, for 2^(DIMENSION + ROUNDS) cones, or its defaults if ROUNDS is "default". */
#include <stdlib.h>
#include <string.h>
#include <unuran.h>

#include "serve.h"
#include "xoshiro.h"

enum { DRAWS = 1 << 16, MAX_DIMENSION = 10 };

static int dimension;
static const char *rounds;
static UNUR_DISTR *density;
static UNUR_GEN *sampler;
double out[DRAWS * MAX_DIMENSION];

static double log_pdf(const double *x, UNUR_DISTR *unused) {
  double sum = 0;
  for (int i = 0; i < dimension; i++) sum -= (i + 1) * x[i] * x[i];
  return sum;
}

static int gradient(double *result, const double *x, UNUR_DISTR *unused) {
  for (int i = 0; i < dimension; i++) result[i] = -2 * (i + 1) * x[i];
  return UNUR_SUCCESS;
}

static UNUR_GEN *build(void) {
  UNUR_PAR *parameters = unur_mvtdr_new(density);
  if (strcmp(rounds, "default") != 0) {
    unur_mvtdr_set_stepsmin(parameters, atoi(rounds));
    unur_mvtdr_set_maxcones(parameters, 1 << (dimension + atoi(rounds)));
  }
  return unur_init(parameters);
}

static void draw(void) {
  for (int i = 0; i < DRAWS; i++) unur_sample_vec(sampler, out + i * dimension);
}

static void set_up(void) { unur_free(build()); }

int main(int count, char **arguments) {
  static const double mode[MAX_DIMENSION];
  if (count != 4) return 2;
  dimension = atoi(arguments[2]);
  rounds = arguments[3];
  unur_set_default_urng(unur_urng_new(uniform, uniform_state));
  density = unur_distr_cvec_new(dimension);
  unur_distr_cvec_set_logpdf(density, log_pdf);
  unur_distr_cvec_set_dlogpdf(density, gradient);
  unur_distr_cvec_set_mode(density, mode);
  sampler = build();
  if (!sampler) return 1;
  return strcmp(arguments[1], "draw") == 0 ? serve("UNU.RAN", DRAWS, draw) : serve("UNU.RAN", 1, set_up);
}
