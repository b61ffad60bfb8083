/* The source of uniforms for UNU.RAN. */
#include <stdint.h>

static uint64_t uniform_state[4] = {0x9e3779b97f4a7c15, 0xbf58476d1ce4e5b9, 0x94d049bb133111eb, 1};

/* xoshiro256+ (Blackman and Vigna 2021), so that the library's own slower generator does not count against it. */
static double uniform(void *state) {
  uint64_t *s = state;
  const uint64_t result = s[0] + s[3], shifted = s[1] << 17;
  s[2] ^= s[0];
  s[3] ^= s[1];
  s[1] ^= s[2];
  s[0] ^= s[3];
  s[2] ^= shifted;
  s[3] = s[3] << 45 | s[3] >> 19;
  return (int64_t)(result >> 11 | 1) * 0x1p-53;
}
