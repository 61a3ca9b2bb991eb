// Reads an edge list of small integer ids into compressed rows, for the loops in loops.cpp.
#pragma once
#include <algorithm>
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <numeric>
#include <vector>

using Vertex = uint32_t;

struct Graph {
  // Vertices are numbered by falling degree, which keeps the busiest values in the cache.
  std::vector<uint32_t> ids;
  std::vector<Vertex> sources, destinations;
  // Empty when the file has none.
  std::vector<double> weights;

  size_t size() const { return ids.size(); }
};

// Each vertex's neighbours, side by side.
struct Rows {
  std::vector<size_t> starts;
  std::vector<Vertex> neighbours;
  std::vector<double> weights;

  Rows() = default;
  Rows(size_t size, const std::vector<Vertex>& from, const std::vector<Vertex>& to,
       const std::vector<double>& edgeWeights = {})
      : starts(size + 1), neighbours(from.size()), weights(edgeWeights.size()) {
    for (Vertex vertex : from) starts[vertex + 1]++;
    std::partial_sum(starts.begin(), starts.end(), starts.begin());
    std::vector<size_t> next = starts;
    for (size_t edge = 0; edge < from.size(); edge++) {
      size_t place = next[from[edge]]++;
      neighbours[place] = to[edge];
      if (!weights.empty()) weights[place] = edgeWeights[edge];
    }
    if (!weights.empty()) return;
#pragma omp parallel for schedule(dynamic, 256)
    for (size_t vertex = 0; vertex < size; vertex++) {
      std::sort(neighbours.begin() + starts[vertex], neighbours.begin() + starts[vertex + 1]);
    }
  }

  struct Range {
    const Vertex *first, *last;
    const Vertex* begin() const { return first; }
    const Vertex* end() const { return last; }
    size_t size() const { return last - first; }
  };
  size_t size() const { return starts.size() - 1; }
  Range operator[](Vertex vertex) const {
    return {neighbours.data() + starts[vertex], neighbours.data() + starts[vertex + 1]};
  }
};

// Every edge in both directions.
inline Rows undirectedRows(const Graph& graph) {
  std::vector<Vertex> from = graph.sources, to = graph.destinations;
  from.insert(from.end(), graph.destinations.begin(), graph.destinations.end());
  to.insert(to.end(), graph.sources.begin(), graph.sources.end());
  return Rows(graph.size(), from, to);
}

// Without loops and parallel edges. The rows must be sorted, as those without weights are.
inline Rows simplified(const Rows& rows) {
  Rows simple;
  simple.starts.push_back(0);
  for (Vertex vertex = 0; vertex < rows.size(); vertex++) {
    Vertex previous = vertex;
    for (Vertex neighbour : rows[vertex]) {
      if (neighbour != vertex && neighbour != previous) simple.neighbours.push_back(neighbour);
      previous = neighbour;
    }
    simple.starts.push_back(simple.neighbours.size());
  }
  return simple;
}

inline Graph readGraph(const char* path) {
  FILE* file = fopen(path, "r");
  if (!file) {
    perror(path);
    exit(2);
  }
  Graph graph;
  for (char line[256]; fgets_unlocked(line, sizeof line, file);) {
    char* rest = line;
    graph.sources.push_back(strtoul(rest, &rest, 10));
    graph.destinations.push_back(strtoul(rest, &rest, 10));
    if (*rest == ' ') graph.weights.push_back(strtod(rest, nullptr));
  }
  fclose(file);

  std::vector<uint32_t> degrees;
  for (auto* ends : {&graph.sources, &graph.destinations}) {
    for (uint32_t id : *ends) {
      if (id >= degrees.size()) degrees.resize(id + 1);
      degrees[id]++;
    }
  }
  std::vector<uint32_t> inDegrees(degrees.size());
  for (uint32_t id : graph.destinations) inDegrees[id]++;
  for (uint32_t id = 0; id < degrees.size(); id++) {
    if (degrees[id] > 0) graph.ids.push_back(id);
  }
  std::stable_sort(graph.ids.begin(), graph.ids.end(), [&](auto a, auto b) {
    return std::pair(degrees[a], inDegrees[a]) > std::pair(degrees[b], inDegrees[b]);
  });
  std::vector<Vertex> vertexOf(degrees.size());
  for (Vertex vertex = 0; vertex < graph.size(); vertex++) vertexOf[graph.ids[vertex]] = vertex;
  for (auto* ends : {&graph.sources, &graph.destinations}) {
    for (uint32_t& end : *ends) end = vertexOf[end];
  }
  return graph;
}
