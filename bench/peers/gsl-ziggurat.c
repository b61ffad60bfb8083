/* GSL's ziggurat normals, on the generator named by the argument. */
#include <gsl/gsl_randist.h>
#include <gsl/gsl_rng.h>
#include <gsl/gsl_version.h>
#include <string.h>

#include "serve.h"

#define SIZE (1 << 20)

static gsl_rng *rng;
double out[SIZE];

static void work(void) {
  for (int i = 0; i < SIZE; i++) out[i] = gsl_ran_gaussian_ziggurat(rng, 1);
}

int main(int argc, char **argv) {
  rng = gsl_rng_alloc(argc > 1 && strcmp(argv[1], "taus2") == 0 ? gsl_rng_taus2 : gsl_rng_mt19937);
  return serve("GSL " GSL_VERSION, SIZE, work);
}
