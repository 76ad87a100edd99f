// The permanent of a real matrix by Glynn's formula, as a peer of the benchmark.
// The signs follow a Gray code, so that each term costs one row update and one
// product.
//
//     glynn FILE

#include <chrono>
#include <cmath>
#include <cstdint>
#include <cstdio>
#include <fstream>
#include <vector>

namespace {

double now() {
  return std::chrono::duration<double>(std::chrono::steady_clock::now().time_since_epoch()).count();
}

double permanent(const std::vector<double>& a, int n) {
  std::vector<double> sums(n);
  for (int i = 0; i < n * n; i++) sums[i % n] += a[i];
  const uint64_t terms = uint64_t(1) << (n - 1);
  double total = 0;
  for (uint64_t k = 1; k <= terms; k++) {
    double product = 1;
    for (int j = 0; j < n; j++) product *= sums[j];
    total += k & 1 ? product : -product;
    const int row = __builtin_ctzll(k);
    const double step = k >> (row + 1) & 1 ? 2 : -2;
    for (int j = 0; j < n; j++) sums[j] += step * a[row * n + j];
  }
  return total / terms;
}

}  // namespace

int main(int argc, char** argv) {
  const double start = now();
  std::vector<double> a;
  std::ifstream file(argc == 2 ? argv[1] : "");
  for (double x; file >> x;) a.push_back(x);
  const int n = std::lround(std::sqrt(a.size()));
  if (n < 1 || n > 63 || a.size() != size_t(n) * n) {
    std::fputs("usage: glynn FILE, which holds a square matrix of 1 to 63 rows\n", stderr);
    return 1;
  }
  const double loaded = now();
  const double value = permanent(a, n);
  std::printf("{\"re\": %.17g, \"seconds\": {\"read\": %.9f, \"solve\": %.9f}}\n", value, loaded - start, now() - loaded);
}
