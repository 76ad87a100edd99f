// Weighted matching by LEMON, as a peer of the benchmark.
//
//     lemon [--read|--maximum|--heaviest] FILE.dimacs|FILE.csv|FILE.tsp
//
// It finds the cheapest perfect matching, the cheapest of the largest matchings, or
// the dearest of any size. A TSPLIB file (EUC_2D) becomes a complete graph. With
// --read nothing is solved, and the cost printed is the sum over all edges.

#define LEMON_ONLY_TEMPLATES
#include <lemon/matching.h>
#include <lemon/smart_graph.h>

#include <algorithm>
#include <charconv>
#include <chrono>
#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <string>
#include <vector>

namespace {

struct Edge {
  int u, v;
  long long cost;
};

struct Point {
  double x, y;
};

struct Input {
  int vertices = 0;
  std::vector<Edge> edges;
  std::vector<Point> points;
};

[[noreturn]] void fail(const char* message) {
  std::fprintf(stderr, "lemon: %s\n", message);
  std::exit(1);
}

double now() {
  return std::chrono::duration<double>(std::chrono::steady_clock::now().time_since_epoch()).count();
}

// Parses three integers with one separator between them. Vertices count from 1.
Edge parseEdge(const char* text) {
  const char* end = text + std::strlen(text);
  long long field[3];
  for (long long& x : field) {
    auto [rest, error] = std::from_chars(std::min(text, end), end, x);
    if (error != std::errc()) fail("an edge needs three integers");
    text = rest + 1;
  }
  return {int(field[0] - 1), int(field[1] - 1), field[2]};
}

Input read(const std::string& path) {
  std::FILE* file = std::fopen(path.c_str(), "r");
  if (!file) fail("cannot open the file");
  const bool tsplib = path.substr(path.rfind('.') + 1) == "tsp";
  Input in;
  char line[256];
  while (std::fgets(line, sizeof line, file)) {
    Point p;
    size_t edges;
    if (tsplib) {
      if (std::strstr(line, "EDGE_WEIGHT_TYPE") && !std::strstr(line, "EUC_2D")) fail("only EUC_2D is read");
      if (std::sscanf(line, "%d %lf %lf", &in.vertices, &p.x, &p.y) == 3) in.points.push_back(p);
    } else if (line[0] == 'e') {
      in.edges.push_back(parseEdge(line + 2));
    } else if (line[0] >= '0' && line[0] <= '9') {
      in.edges.push_back(parseEdge(line));
      in.vertices = std::max({in.vertices, in.edges.back().u + 1, in.edges.back().v + 1});
    } else if (std::sscanf(line, "p edge %d %zu", &in.vertices, &edges) == 2) {
      in.edges.reserve(edges);
    }
  }
  std::fclose(file);
  return in;
}

void joinAllPoints(Input& in) {
  const int n = in.points.size();
  in.edges.reserve(size_t(n) * (n - 1) / 2);
  for (int u = 0; u < n; u++) {
    for (int v = 0; v < u; v++) {
      const double dx = in.points[u].x - in.points[v].x, dy = in.points[u].y - in.points[v].y;
      in.edges.push_back({u, v, std::llround(std::sqrt(dx * dx + dy * dy))});
    }
  }
}

// Returns a reward for each pair that outweighs any difference in cost, so that the
// heaviest matching at reward - cost is a largest one.
long long rewardForSize(const Input& in) {
  long long low = 0, high = 0;
  for (const Edge& e : in.edges) {
    low = std::min(low, e.cost);
    high = std::max(high, e.cost);
  }
  return high + (high - low) * (in.vertices / 2) + 1;
}

// Prints the answer and leaves at once, so that no destructor is timed.
[[noreturn]] void finish(long long cost, double start, double loaded) {
  std::printf("{\"cost\": %lld, \"seconds\": {\"read\": %.9f, \"solve\": %.9f}}\n", cost, loaded - start, now() - loaded);
  std::exit(0);
}

}  // namespace

int main(int argc, char** argv) {
  const std::string flag = argc == 3 ? argv[1] : "";
  const bool readOnly = flag == "--read", maximum = flag == "--maximum", heaviest = flag == "--heaviest";
  if (argc != 2 && !readOnly && !maximum && !heaviest) fail("usage: lemon [--read|--maximum|--heaviest] FILE");
  const double start = now();
  Input in = read(argv[argc - 1]);
  const double loaded = now();
  if (readOnly) {
    long long sum = 0;
    for (const Edge& e : in.edges) sum += e.cost;
    finish(sum, start, loaded);
  }
  if (!in.points.empty()) joinAllPoints(in);

  using Graph = lemon::SmartGraph;
  using Weights = Graph::EdgeMap<long long>;
  Graph g;
  g.reserveNode(in.vertices);
  g.reserveEdge(in.edges.size());
  for (int v = 0; v < in.vertices; v++) g.addNode();
  for (const Edge& e : in.edges) g.addEdge(g.nodeFromId(e.u), g.nodeFromId(e.v));
  Weights weight(g);
  const long long reward = maximum ? rewardForSize(in) : 0, sign = heaviest ? 1 : -1;
  for (size_t e = 0; e < in.edges.size(); e++) weight[g.edgeFromId(e)] = reward + sign * in.edges[e].cost;
  in = Input();  // keeps our copy of the edges out of LEMON's peak memory

  if (maximum || heaviest) {
    lemon::MaxWeightedMatching<Graph, Weights> matching(g, weight);
    matching.run();
    long long twice = 0;  // summed without the rewards, which could overflow
    for (Graph::NodeIt v(g); v != lemon::INVALID; ++v) {
      if (matching.matching(v) != lemon::INVALID) twice += sign * (weight[matching.matching(v)] - reward);
    }
    finish(twice / 2, start, loaded);
  }
  lemon::MaxWeightedPerfectMatching<Graph, Weights> matching(g, weight);
  if (!matching.run()) fail("no perfect matching");  // run() starts from the fractional matching
  finish(-matching.matchingWeight(), start, loaded);
}
