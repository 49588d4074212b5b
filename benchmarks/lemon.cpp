// Times LEMON's weighted matching for benchmarks/weighted.py.
//
// Reads "nodes edges rounds" and then a "u v gain" per edge. Prints the least seconds that a solve
// took, building the graph aside, and then the position of every matched edge.
#include <lemon/matching.h>
#include <lemon/smart_graph.h>

#include <algorithm>
#include <chrono>
#include <cstdio>
#include <vector>

int main() {
  using Graph = lemon::SmartGraph;
  using Gains = Graph::EdgeMap<long long>;
  using Clock = std::chrono::steady_clock;

  int nodes, edges, rounds;
  if (std::scanf("%d %d %d", &nodes, &edges, &rounds) != 3) return 1;
  Graph graph;
  Gains gains(graph);
  while (nodes--) graph.addNode();
  for (int u, v; edges--;) {
    long long gain;
    if (std::scanf("%d %d %lld", &u, &v, &gain) != 3) return 1;
    gains.set(graph.addEdge(Graph::nodeFromId(u), Graph::nodeFromId(v)), gain);
  }

  std::chrono::duration<double> least = std::chrono::hours(1000);
  std::vector<int> matched;
  while (rounds--) {
    lemon::MaxWeightedMatching<Graph, Gains> solver(graph, gains);
    const auto start = Clock::now();
    solver.run();
    least = std::min<decltype(least)>(least, Clock::now() - start);
    matched.clear();
    for (int id = 0; id <= graph.maxEdgeId(); ++id)
      if (solver.matching(Graph::edgeFromId(id))) matched.push_back(id);
  }
  std::printf("%.9f\n", least.count());
  for (int id : matched) std::printf("%d\n", id);
}
