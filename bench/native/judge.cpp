// Checks the answers that are not one fixed value for each vertex, by plain loops that no other system shares.
//
//   judge EDGES WORK ANSWER    exits with 1 and the fault if the answer is wrong
#include <array>
#include <cmath>
#include <iostream>
#include <stdexcept>
#include <string>

#include "graph.h"

namespace {

// Up to three numbers. Those that a line lacks are 0.
using Row = std::array<double, 3>;
using Table = std::vector<Row>;

// As in jobs/contract.ts.
constexpr uint32_t GROUPS = 1000;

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

void judge(const Graph& graph, const std::string& work, const Table& answer) {
  if (work == "reduceByKey") checkSameRows(answer, edgesBySource(graph));
  else if (work == "contract") checkSameRows(answer, edgesBetweenGroups(graph));
  else if (work == "cycles") checkSameRows(answer, cycleCount(graph));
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
