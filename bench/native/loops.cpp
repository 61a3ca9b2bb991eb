// Plain loops over one machine's memory: the benchmark's speed limit, and the answers all systems must match.
// It speaks the protocol in systems/peer.ts. Building the rows counts as loading, so it is not timed.
#include <chrono>
#include <cmath>
#include <functional>
#include <iostream>
#include <string>

#include "graph.h"

namespace {

using Values = std::vector<double>;

Values degrees(const Graph& graph) {
  Values counts(graph.size());
  for (Vertex source : graph.sources) counts[source]++;
  for (Vertex destination : graph.destinations) counts[destination]++;
  return counts;
}

// GraphX's definition: ranks start at 1, sinks leak, and one rescale at the end makes them sum to N.
Values pageRank(const Rows& incoming, const std::vector<uint32_t>& outDegrees, int iterations, double reset) {
  const size_t size = outDegrees.size();
  Values ranks(size, 1), shares(size);
  for (int iteration = 0; iteration < iterations; iteration++) {
#pragma omp parallel for
    for (size_t vertex = 0; vertex < size; vertex++) shares[vertex] = ranks[vertex] / outDegrees[vertex];
#pragma omp parallel for schedule(dynamic, 256)
    for (size_t vertex = 0; vertex < size; vertex++) {
      double sum = 0;
      for (Vertex source : incoming[vertex]) sum += shares[source];
      ranks[vertex] = reset + (1 - reset) * sum;
    }
  }
  const double scale = size / std::accumulate(ranks.begin(), ranks.end(), 0.0);
  for (double& rank : ranks) rank *= scale;
  return ranks;
}

// Union-find, with the smallest id as each root.
Values components(const Graph& graph) {
  std::vector<Vertex> parents(graph.size());
  std::iota(parents.begin(), parents.end(), 0);
  auto rootOf = [&](Vertex vertex) {
    while (parents[vertex] != vertex) vertex = parents[vertex] = parents[parents[vertex]];
    return vertex;
  };
  for (size_t edge = 0; edge < graph.sources.size(); edge++) {
    Vertex a = rootOf(graph.sources[edge]), b = rootOf(graph.destinations[edge]);
    if (a == b) continue;
    if (graph.ids[a] < graph.ids[b]) parents[b] = a;
    else parents[a] = b;
  }
  Values labels(graph.size());
  for (Vertex vertex = 0; vertex < graph.size(); vertex++) labels[vertex] = graph.ids[rootOf(vertex)];
  return labels;
}

// Kosaraju's two searches, with the smallest id as each label.
Values strongComponents(const Graph& graph, const Rows& outgoing, const Rows& incoming) {
  std::vector<Vertex> finished, path;
  std::vector<size_t> nextEdge = outgoing.starts;
  std::vector<char> open(graph.size());
  for (Vertex root = 0; root < graph.size(); root++) {
    if (!open[root]) open[root] = true, path.push_back(root);
    while (!path.empty()) {
      const Vertex vertex = path.back();
      if (nextEdge[vertex] == outgoing.starts[vertex + 1]) {
        finished.push_back(vertex), path.pop_back();
      } else if (const Vertex target = outgoing.neighbours[nextEdge[vertex]++]; !open[target]) {
        open[target] = true, path.push_back(target);
      }
    }
  }
  Values labels(graph.size());
  for (auto root = finished.rbegin(); root != finished.rend(); root++) {
    if (!open[*root]) continue;
    open[*root] = false;
    std::vector<Vertex> members{*root};
    uint32_t smallest = graph.ids[*root];
    for (size_t next = 0; next < members.size(); next++) {
      smallest = std::min(smallest, graph.ids[members[next]]);
      for (Vertex source : incoming[members[next]]) {
        if (open[source]) open[source] = false, members.push_back(source);
      }
    }
    for (Vertex member : members) labels[member] = smallest;
  }
  return labels;
}

// Peeling: a vertex's core number is the k at which it has no more than k neighbours left.
Values coreNumbers(const Rows& simple) {
  std::vector<size_t> left(simple.size());
  for (Vertex vertex = 0; vertex < simple.size(); vertex++) left[vertex] = simple[vertex].size();
  std::vector<Vertex> peeled;
  for (size_t k = 0, next = 0; peeled.size() < simple.size(); k++) {
    for (Vertex vertex = 0; vertex < simple.size(); vertex++) {
      if (left[vertex] == k) peeled.push_back(vertex);
    }
    for (; next < peeled.size(); next++) {
      for (Vertex neighbour : simple[peeled[next]]) {
        if (left[neighbour] > k && --left[neighbour] == k) peeled.push_back(neighbour);
      }
    }
  }
  return Values(left.begin(), left.end());
}

// The links among a vertex's n neighbours, divided by n(n-1). LDBC's links are the directed edges. With each edge
// as a link both ways, this is the undirected coefficient.
Values clustering(const Rows& simple, const Rows& links) {
  Values coefficients(simple.size());
#pragma omp parallel
  {
    std::vector<char> marked(simple.size());
#pragma omp for schedule(dynamic, 16)
    for (size_t vertex = 0; vertex < simple.size(); vertex++) {
      const double degree = simple[vertex].size();
      if (degree < 2) continue;
      uint64_t found = 0;
      for (Vertex neighbour : simple[vertex]) marked[neighbour] = 1;
      for (Vertex neighbour : simple[vertex]) {
        for (Vertex other : links[neighbour]) found += marked[other];
      }
      for (Vertex neighbour : simple[vertex]) marked[neighbour] = 0;
      coefficients[vertex] = found / (degree * (degree - 1));
    }
  }
  return coefficients;
}

// Bellman-Ford in rounds, so that a cap means what it does in Pregel. Without weights it is a breadth-first search.
Values distancesFrom(const Rows& outgoing, Vertex source, int rounds) {
  Values distances(outgoing.size(), INFINITY);
  std::vector<int> lastChanged(distances.size(), -1);
  std::vector<std::pair<Vertex, double>> frontier{{source, 0}}, next;
  distances[source] = 0;
  for (int round = 0; round < rounds && !frontier.empty(); round++) {
    for (auto [vertex, distance] : frontier) {
      for (size_t edge = outgoing.starts[vertex]; edge < outgoing.starts[vertex + 1]; edge++) {
        const Vertex target = outgoing.neighbours[edge];
        const double offer = distance + (outgoing.weights.empty() ? 1 : outgoing.weights[edge]);
        if (offer >= distances[target]) continue;
        distances[target] = offer;
        if (lastChanged[target] != round) next.emplace_back(target, 0);
        lastChanged[target] = round;
      }
    }
    for (auto& [vertex, distance] : next) distance = distances[vertex];
    frontier.swap(next);
    next.clear();
  }
  return distances;
}

// Every edge votes at both ends; ties go to the smallest label.
Values communities(const Graph& graph, const Rows& rows, int iterations) {
  std::vector<uint32_t> labels = graph.ids, next = labels, votes;
  for (int iteration = 0; iteration < iterations; iteration++) {
#pragma omp parallel for schedule(dynamic, 256) private(votes)
    for (size_t vertex = 0; vertex < graph.size(); vertex++) {
      votes.clear();
      for (Vertex neighbour : rows[vertex]) votes.push_back(labels[neighbour]);
      std::sort(votes.begin(), votes.end());
      for (size_t start = 0, end = 1, most = 0; end <= votes.size(); end++) {
        if (end < votes.size() && votes[end] == votes[start]) continue;
        if (end - start > most) most = end - start, next[vertex] = votes[start];
        start = end;
      }
    }
    labels.swap(next);
  }
  return Values(labels.begin(), labels.end());
}

// Finds each triangle once, from its least busy corner.
Values triangles(const Rows& rows) {
  const size_t size = rows.size();
  std::vector<std::vector<Vertex>> busier(size);
  for (Vertex vertex = 0; vertex < size; vertex++) {
    auto row = rows[vertex];
    std::unique_copy(row.begin(), std::lower_bound(row.begin(), row.end(), vertex), back_inserter(busier[vertex]));
  }
  Values totals(size);
#pragma omp parallel
  {
    std::vector<uint64_t> counts(size);
    std::vector<char> marked(size);
#pragma omp for schedule(dynamic, 256)
    for (size_t first = 0; first < size; first++) {
      for (Vertex second : busier[first]) marked[second] = 1;
      for (Vertex second : busier[first]) {
        uint64_t found = 0;
        for (Vertex third : busier[second]) counts[third] += marked[third], found += marked[third];
        counts[first] += found, counts[second] += found;
      }
      for (Vertex second : busier[first]) marked[second] = 0;
    }
#pragma omp critical
    for (size_t vertex = 0; vertex < size; vertex++) totals[vertex] += counts[vertex];
  }
  return totals;
}

// How many vertices lie exactly `hops` away, ignoring direction: 64 searches at a time, a bit each.
Values hopCounts(const Rows& rows, int hops) {
  const size_t size = rows.size();
  Values counts(size);
#pragma omp parallel for schedule(dynamic)
  for (size_t batch = 0; batch < size; batch += 64) {
    std::vector<uint64_t> reached(size), before;
    for (size_t bit = 0; bit < 64 && batch + bit < size; bit++) reached[batch + bit] = uint64_t{1} << bit;
    for (int hop = 0; hop < hops; hop++) {
      before = reached;
      for (Vertex vertex = 0; vertex < size; vertex++) {
        if (before[vertex] == 0) continue;
        for (Vertex neighbour : rows[vertex]) reached[neighbour] |= before[vertex];
      }
    }
    for (Vertex vertex = 0; vertex < size; vertex++) {
      const int found = __builtin_popcountll(reached[vertex] & ~before[vertex]);
#pragma omp atomic
      counts[vertex] += found;
    }
  }
  return counts;
}

std::function<Values(int)> prepare(const Graph& graph, const std::string& work, uint32_t sourceId) {
  if (work == "load") return [&](int) { return degrees(graph); };
  if (work == "pagerank" || work == "two-ranks") {
    std::vector<uint32_t> outDegrees(graph.size());
    for (Vertex source : graph.sources) outDegrees[source]++;
    return [work, outDegrees, rows = Rows(graph.size(), graph.destinations, graph.sources)](int iterations) {
      Values ranks = pageRank(rows, outDegrees, iterations, 0.15);
      if (work == "pagerank") return ranks;
      const Values others = pageRank(rows, outDegrees, iterations, 0.5);
      for (size_t vertex = 0; vertex < ranks.size(); vertex++) ranks[vertex] += others[vertex];
      return ranks;
    };
  }
  if (work == "wcc") return [&](int) { return components(graph); };
  if (work == "sssp" || work == "bfs") {
    const Vertex source = std::find(graph.ids.begin(), graph.ids.end(), sourceId) - graph.ids.begin();
    if (source == graph.size()) throw std::invalid_argument("the source is not in the graph");
    Rows rows(graph.size(), graph.sources, graph.destinations, work == "sssp" ? graph.weights : Values{});
    return [source, rows = std::move(rows)](int rounds) { return distancesFrom(rows, source, rounds); };
  }
  if (work == "scc") {
    Rows outgoing(graph.size(), graph.sources, graph.destinations);
    Rows incoming(graph.size(), graph.destinations, graph.sources);
    return [&graph, outgoing, incoming](int) { return strongComponents(graph, outgoing, incoming); };
  }
  Rows rows = undirectedRows(graph);
  if (work == "k-core") return [simple = simplified(rows)](int) { return coreNumbers(simple); };
  if (work == "undirected-lcc") return [simple = simplified(rows)](int) { return clustering(simple, simple); };
  if (work == "lcc") {
    Rows links = simplified(Rows(graph.size(), graph.sources, graph.destinations));
    return [simple = simplified(rows), links](int) { return clustering(simple, links); };
  }
  if (work == "cdlp") return [&graph, rows](int iterations) { return communities(graph, rows, iterations); };
  if (work == "triangles") return [rows](int) { return triangles(rows); };
  if (work == "two-hop") return [rows](int) { return hopCounts(rows, 2); };
  if (work == "k-hop") return [rows](int hops) { return hopCounts(rows, hops); };
  throw std::invalid_argument("unknown work " + work);
}

}  // namespace

int main(int count, char** words) {
  if (count != 5) {
    std::cerr << "usage: loops EDGES WORK SOURCE ANSWER\n";
    return 2;
  }
  const Graph graph = readGraph(words[1]);
  const auto run = prepare(graph, words[2], strtoul(words[3], nullptr, 10));
  std::cout << "ready" << std::endl;
  for (int iterations; std::cin >> iterations;) {
    const auto start = std::chrono::steady_clock::now();
    const Values values = run(iterations);
    const std::chrono::duration<double, std::milli> elapsed = std::chrono::steady_clock::now() - start;

    FILE* answer = fopen(words[4], "w");
    if (!answer) throw std::runtime_error("cannot write the answer");
    for (Vertex vertex = 0; vertex < graph.size(); vertex++) {
      if (std::isinf(values[vertex])) fprintf(answer, "%u,Infinity\n", graph.ids[vertex]);
      else fprintf(answer, "%u,%.17g\n", graph.ids[vertex], values[vertex]);
    }
    fclose(answer);
    std::cout << elapsed.count() << std::endl;
  }
}
