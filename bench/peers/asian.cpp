// The hardware's limit: the same Asian, vectorised by the compiler at the processor's full width, with its vector maths.
#include <cmath>
#include <cstdint>
#include <cstring>
#include <initializer_list>

#include "serve.h"

constexpr int LANES = 512, BLOCKS = 64, FIXINGS = 64;
static uint64_t s0[LANES], s1[LANES], s2[LANES], s3[LANES];
static double uniforms[LANES], radii[LANES / 2], normals[LANES], logs[LANES], sums[LANES];
static volatile double price;

static inline uint64_t rotate(uint64_t x, int bits) { return (x << bits) | (x >> (64 - bits)); }

// One xoshiro256++ for each lane, then Box–Muller: no branch stops the vectoriser.
static void drawNormals() {
  for (int i = 0; i < LANES; i++) {
    const uint64_t bits = ((rotate(s0[i] + s3[i], 23) + s0[i]) >> 12) | 0x3ff0000000000000, shifted = s1[i] << 17;
    s2[i] ^= s0[i], s3[i] ^= s1[i], s1[i] ^= s2[i], s0[i] ^= s3[i], s2[i] ^= shifted, s3[i] = rotate(s3[i], 45);
    double u;
    std::memcpy(&u, &bits, sizeof u);
    uniforms[i] = 2 - u;
  }
  constexpr int HALF = LANES / 2;
  for (int i = 0; i < HALF; i++) radii[i] = std::sqrt(-2 * std::log(uniforms[i]));
  for (int i = 0; i < HALF; i++) normals[i] = radii[i] * std::cos(2 * M_PI * uniforms[HALF + i]);
  for (int i = 0; i < HALF; i++) normals[HALF + i] = radii[i] * std::sin(2 * M_PI * uniforms[HALF + i]);
}

static void work() {
  const double drift = (0.05 - 0.02) / FIXINGS, deviation = 0.2 / std::sqrt(FIXINGS);
  double total = 0;
  for (int block = 0; block < BLOCKS; block++) {
    for (int i = 0; i < LANES; i++) logs[i] = sums[i] = 0;
    for (int step = 0; step < FIXINGS; step++) {
      drawNormals();
      for (int i = 0; i < LANES; i++) sums[i] += std::exp(logs[i] += drift + deviation * normals[i]);
    }
    for (int i = 0; i < LANES; i++) total += std::fmax(100 * sums[i] / FIXINGS - 100, 0);
  }
  price = total * std::exp(-0.05) / (LANES * BLOCKS);
}

int main() {
  uint64_t seed = 1;
  for (uint64_t *words : {s0, s1, s2, s3}) {
    for (int i = 0; i < LANES; i++) words[i] = rotate(seed = seed * 6364136223846793005 + 1442695040888963407, 32);
  }
  return serve("C++ " __VERSION__, double(LANES) * BLOCKS * FIXINGS, work);
}
