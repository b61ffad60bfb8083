/* UNU.RAN on the hyperbolic density exp(-2 sqrt(3 + x^2) + x), with its mode and derivative, and a fast generator.
   Usage: unuran draw|set-up pinv|tdr-ia|tdr-ps|tdr-gw */
#include <math.h>
#include <string.h>
#include <unuran.h>

#include "serve.h"
#include "xoshiro.h"

enum { SIZE = 1 << 20, SET_UPS = 20 };

static const char *method;
static UNUR_DISTR *density;
static UNUR_GEN *sampler;
double out[SIZE];

static double pdf(double x, const UNUR_DISTR *unused) { return exp(-2 * sqrt(3 + x * x) + x); }

static double slope(double x, const UNUR_DISTR *unused) { return (1 - 2 * x / sqrt(3 + x * x)) * pdf(x, unused); }

static UNUR_GEN *build(void) {
  if (strcmp(method, "pinv") == 0) return unur_init(unur_pinv_new(density));
  UNUR_PAR *parameters = unur_tdr_new(density);
  if (strcmp(method, "tdr-ia") == 0) unur_tdr_set_variant_ia(parameters);
  if (strcmp(method, "tdr-ps") == 0) unur_tdr_set_variant_ps(parameters);
  if (strcmp(method, "tdr-gw") == 0) unur_tdr_set_variant_gw(parameters);
  return unur_init(parameters);
}

static void draw(void) {
  for (int i = 0; i < SIZE; i++) out[i] = unur_sample_cont(sampler);
}

static void set_up(void) {
  for (int i = 0; i < SET_UPS; i++) unur_free(build());
}

int main(int count, char **arguments) {
  if (count != 3) return 2;
  method = arguments[2];
  unur_set_default_urng(unur_urng_new(uniform, uniform_state));
  density = unur_distr_cont_new();
  unur_distr_cont_set_pdf(density, pdf);
  unur_distr_cont_set_dpdf(density, slope);
  unur_distr_cont_set_mode(density, 1);
  sampler = build();
  if (!sampler) return 1;
  return strcmp(arguments[1], "draw") == 0 ? serve("UNU.RAN", SIZE, draw) : serve("UNU.RAN", SET_UPS, set_up);
}
