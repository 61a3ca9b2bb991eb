// Checks the answers that are not one fixed value for each vertex, by plain loops that no other system shares.
//
//   judge EDGES WORK ANSWER    exits with 1 and the fault if the answer is wrong
//
// Communities have no one right answer, so for them it prints the modularity.
#include <array>
#include <cmath>
#include <iostream>
#include <random>
#include <stdexcept>
#include <string>
#include <unordered_map>
#include <utility>

#include "graph.h"

namespace {

// Up to three numbers. Those that a line lacks are 0.
using Row = std::array<double, 3>;
using Table = std::vector<Row>;

// As in jobs/contract.ts.
constexpr uint32_t GROUPS = 1000;
// As in systems/superstep.ts.
constexpr size_t BEST_MATCHES = 10, SAMPLES = 256;

std::string show(const Row& row) {
  char text[96];
  snprintf(text, sizeof text, "%.15g,%.15g,%.15g", row[0], row[1], row[2]);
  return text;
}

Table readAnswer(const char* path) {
  FILE* file = fopen(path, "r");
  if (!file) throw std::runtime_error("there is no answer");
  Table rows;
  for (char line[256]; fgets_unlocked(line, sizeof line, file);) {
    Row row{};
    const bool hasNumbers = sscanf(line, "%lf,%lf,%lf", &row[0], &row[1], &row[2]) > 0;
    if (hasNumbers) rows.push_back(row);
    else if (!rows.empty()) throw std::runtime_error(std::string("it has the row ") + line);
  }
  fclose(file);
  return rows;
}

void checkCount(size_t found, size_t wanted) {
  if (found != wanted) throw std::runtime_error(std::to_string(found) + " rows, not " + std::to_string(wanted));
}

void checkSameRows(Table found, Table wanted) {
  if (wanted.empty()) throw std::runtime_error("the expected answer is empty");
  checkCount(found.size(), wanted.size());
  std::sort(found.begin(), found.end());
  std::sort(wanted.begin(), wanted.end());
  const auto [ours, theirs] = std::mismatch(found.begin(), found.end(), wanted.begin());
  if (ours != found.end()) throw std::runtime_error("the row " + show(*ours) + ", not " + show(*theirs));
}

Table edgesBySource(const Graph& graph) {
  std::vector<double> counts(graph.size());
  for (Vertex source : graph.sources) counts[source]++;
  Table rows;
  for (Vertex vertex = 0; vertex < graph.size(); vertex++) {
    if (counts[vertex] > 0) rows.push_back({double(graph.ids[vertex]), counts[vertex]});
  }
  return rows;
}

Table edgesBetweenGroups(const Graph& graph) {
  std::vector<double> counts(GROUPS * GROUPS);
  for (size_t edge = 0; edge < graph.sources.size(); edge++) {
    counts[graph.ids[graph.sources[edge]] % GROUPS * GROUPS + graph.ids[graph.destinations[edge]] % GROUPS]++;
  }
  Table rows;
  for (uint32_t pair = 0; pair < counts.size(); pair++) {
    if (counts[pair] > 0) rows.push_back({double(pair / GROUPS), double(pair % GROUPS), counts[pair]});
  }
  return rows;
}

// Closed walks of three edges: a cycle counts from each of its vertices, and for each choice among parallel edges.
Table cycleCount(const Graph& graph) {
  const Rows outgoing(graph.size(), graph.sources, graph.destinations);
  const Rows incoming(graph.size(), graph.destinations, graph.sources);
  std::vector<uint32_t> edgesBack(graph.size());
  uint64_t count = 0;
  for (Vertex first = 0; first < graph.size(); first++) {
    for (Vertex third : incoming[first]) edgesBack[third]++;
    for (Vertex second : outgoing[first]) {
      for (Vertex third : outgoing[second]) count += edgesBack[third];
    }
    for (Vertex third : incoming[first]) edgesBack[third] = 0;
  }
  return {{double(count)}};
}

// Each vertex's best matches by Jaccard's measure. Ties go to the smaller id.
Table bestMatches(const Graph& graph) {
  const Rows simple = simplified(undirectedRows(graph));
  std::vector<uint32_t> common(graph.size());
  Table rows, matches;
  for (Vertex vertex = 0; vertex < graph.size(); vertex++) {
    for (Vertex neighbour : simple[vertex]) {
      for (Vertex other : simple[neighbour]) common[other]++;
    }
    matches.clear();
    for (Vertex other = 0; other < graph.size(); other++) {
      const double shared = std::exchange(common[other], 0);
      if (shared == 0 || other == vertex) continue;
      const double either = simple[vertex].size() + simple[other].size() - shared;
      matches.push_back({double(graph.ids[vertex]), double(graph.ids[other]), shared / either});
    }
    const auto end = matches.begin() + std::min(BEST_MATCHES, matches.size());
    std::partial_sort(matches.begin(), end, matches.end(),
                      [](const Row& a, const Row& b) { return a[2] != b[2] ? a[2] > b[2] : a[1] < b[1]; });
    rows.insert(rows.end(), matches.begin(), end);
  }
  return rows;
}

// The answer's values in the order of the graph's vertices, each of which must have one.
std::vector<double> valuesByVertex(const Graph& graph, Table answer) {
  checkCount(answer.size(), graph.size());
  std::sort(answer.begin(), answer.end());
  std::vector<double> values;
  for (double id : graph.ids) {
    const auto row = std::partition_point(answer.begin(), answer.end(), [&](const Row& row) { return row[0] < id; });
    if (row == answer.end() || (*row)[0] != id) throw std::runtime_error("no row for " + std::to_string(long(id)));
    values.push_back((*row)[1]);
  }
  return values;
}

// Direction is ignored, parallel edges add up, and a loop adds two to its vertex's degree.
double modularity(const Graph& graph, const std::vector<double>& labels) {
  const double edges = graph.sources.size();
  std::unordered_map<double, double> degreeSums;
  double inside = 0;
  for (size_t edge = 0; edge < edges; edge++) {
    const double from = labels[graph.sources[edge]], to = labels[graph.destinations[edge]];
    degreeSums[from]++, degreeSums[to]++;
    inside += from == to;
  }
  double byChance = 0;
  for (const auto& [label, degreeSum] : degreeSums) byChance += std::pow(degreeSum / (2 * edges), 2);
  return inside / edges - byChance;
}

// Brandes's method from random sources on the simple undirected graph, scaled to all pairs, each counted once.
std::vector<double> estimatedBetweenness(const Graph& graph) {
  const Rows simple = simplified(undirectedRows(graph));
  std::vector<double> totals(graph.size());
  std::mt19937 random(1);
  for (size_t sample = 0; sample < SAMPLES; sample++) {
    std::vector<Vertex> reached{Vertex(random() % graph.size())};
    std::vector<int> hops(graph.size(), -1);
    std::vector<double> paths(graph.size()), dependency(graph.size());
    hops[reached[0]] = 0, paths[reached[0]] = 1;
    for (size_t next = 0; next < reached.size(); next++) {
      const Vertex vertex = reached[next];
      for (Vertex further : simple[vertex]) {
        if (hops[further] < 0) hops[further] = hops[vertex] + 1, reached.push_back(further);
        if (hops[further] == hops[vertex] + 1) paths[further] += paths[vertex];
      }
    }
    for (size_t last = reached.size() - 1; last > 0; last--) {
      const Vertex vertex = reached[last];
      for (Vertex further : simple[vertex]) {
        if (hops[further] != hops[vertex] + 1) continue;
        dependency[vertex] += paths[vertex] / paths[further] * (1 + dependency[further]);
      }
      totals[vertex] += dependency[vertex] * graph.size() / SAMPLES / 2;
    }
  }
  return totals;
}

// Each system draws its own sources, so single values differ widely. Sums over many vertices do not.
void checkBetweenness(const Graph& graph, const std::vector<double>& found) {
  constexpr double TOLERANCE = 0.2;
  const std::vector<double> wanted = estimatedBetweenness(graph);
  for (size_t busiest : {graph.size() / 100, graph.size() / 10, graph.size()}) {
    const auto sumOf = [&](const auto& values) { return std::accumulate(&values[0], &values[0] + busiest, 0.0); };
    const double part = sumOf(found) / sumOf(wanted);
    if (std::abs(part - 1) <= TOLERANCE) continue;
    throw std::runtime_error("the " + std::to_string(busiest) + " busiest vertices have " + std::to_string(part) +
                             " times the expected sum");
  }
}

class Trees {
 public:
  explicit Trees(size_t size) : parents(size) { std::iota(parents.begin(), parents.end(), 0); }

  // False if the two were in one tree already.
  bool join(size_t a, size_t b) {
    a = rootOf(a), b = rootOf(b);
    parents[a] = b;
    return a != b;
  }

 private:
  std::vector<uint32_t> parents;

  size_t rootOf(size_t member) {
    while (parents[member] != member) member = parents[member] = parents[parents[member]];
    return member;
  }
};

// Ties allow many forests. Any is right that is made of the graph's edges and has the size and weight of Kruskal's.
void checkSpanningForest(const Graph& graph, const Table& answer) {
  const auto byWeight = [](double a, double b, double weight) { return Row{weight, std::min(a, b), std::max(a, b)}; };
  Table edges;
  for (size_t edge = 0; edge < graph.sources.size(); edge++) {
    const uint32_t source = graph.ids[graph.sources[edge]], destination = graph.ids[graph.destinations[edge]];
    edges.push_back(byWeight(source, destination, graph.weights.at(edge)));
  }
  std::sort(edges.begin(), edges.end());

  const size_t idLimit = *std::max_element(graph.ids.begin(), graph.ids.end()) + 1;
  Trees kruskal(idLimit), given(idLimit);
  size_t count = 0;
  double excess = 0;
  for (const auto [weight, a, b] : edges) {
    if (kruskal.join(a, b)) count++, excess -= weight;
  }
  checkCount(answer.size(), count);
  for (const Row& row : answer) {
    const auto [a, b, weight] = row;
    if (!std::binary_search(edges.begin(), edges.end(), byWeight(a, b, weight)))
      throw std::runtime_error("the graph has no edge " + show(row));
    if (!given.join(a, b)) throw std::runtime_error("the edge " + show(row) + " closes a cycle");
    excess += weight;
  }
  if (excess != 0) throw std::runtime_error("the forest is too heavy by " + std::to_string(excess));
}

void judge(const Graph& graph, const std::string& work, const Table& answer) {
  if (work == "reduceByKey") checkSameRows(answer, edgesBySource(graph));
  else if (work == "contract") checkSameRows(answer, edgesBetweenGroups(graph));
  else if (work == "cycles") checkSameRows(answer, cycleCount(graph));
  else if (work == "similar") checkSameRows(answer, bestMatches(graph));
  else if (work == "betweenness") checkBetweenness(graph, valuesByVertex(graph, answer));
  else if (work == "spanning-forest") checkSpanningForest(graph, answer);
  else if (work == "louvain" || work == "leiden") std::cout << modularity(graph, valuesByVertex(graph, answer));
  else throw std::invalid_argument("unknown work " + work);
}

}  // namespace

int main(int count, char** words) {
  if (count != 4) {
    std::cerr << "usage: judge EDGES WORK ANSWER\n";
    return 2;
  }
  try {
    judge(readGraph(words[1]), words[2], readAnswer(words[3]));
  } catch (const std::exception& fault) {
    std::cerr << fault.what() << '\n';
    return 1;
  }
}
