/* Times one native peer for the harness. `work` does `units` units. */
#include <stdio.h>
#include <time.h>

static int serve(const char *version, double units, void (*work)(void)) {
  printf("%s\n", version);
  fflush(stdout);
  while (getchar() != EOF) {
    struct timespec start, end;
    clock_gettime(CLOCK_MONOTONIC, &start);
    work();
    clock_gettime(CLOCK_MONOTONIC, &end);
    printf("%g\n", ((end.tv_sec - start.tv_sec) * 1e9 + (end.tv_nsec - start.tv_nsec)) / units);
    fflush(stdout);
  }
  return 0;
}
