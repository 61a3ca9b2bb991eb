// Writes a seeded graph to standard output as an edge list, one "source destination [weight]" row a line.
//
//   generate rmat SCALE EDGES plain|weighted|text    Graph500 parameters, ids permuted, duplicates and loops kept
//   generate planted VERTICES EDGES                  communities of 50 to 1,000 vertices, ids permuted
//   generate grid SIDE                               both directions of every street, weights 1 to 255
//   generate star LEAVES                             vertex 0 is the hub
//   generate path VERTICES                           0 -> 1 -> 2 ...
//   generate chain|cycle VERTICES                    a path through shuffled ids, open or closed
//   generate pairs PAIRS                             0 -> 1, 2 -> 3 ...: the most vertices for the fewest edges
#include <algorithm>
#include <charconv>
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <numeric>
#include <string>
#include <vector>

namespace {

// SplitMix64: the same numbers from every compiler, which <random>'s distributions do not promise.
struct Random {
  uint64_t state;
  uint64_t next() {
    uint64_t mixed = (state += 0x9e3779b97f4a7c15);
    mixed = (mixed ^ (mixed >> 30)) * 0xbf58476d1ce4e5b9;
    mixed = (mixed ^ (mixed >> 27)) * 0x94d049bb133111eb;
    return mixed ^ (mixed >> 31);
  }
  uint32_t weight() { return 1 + next() % 255; }
};

class Rows {
 public:
  explicit Rows(std::string idPrefix = "") : idPrefix(std::move(idPrefix)) {}
  ~Rows() { flush(); }

  // A weight of 0 is left out.
  void add(uint64_t source, uint64_t destination, uint32_t weight = 0) {
    addId(source);
    *end++ = ' ';
    addId(destination);
    if (weight != 0) {
      *end++ = ' ';
      addNumber(weight);
    }
    *end++ = '\n';
    if (end - buffer.data() > FLUSH_BYTES) flush();
  }

 private:
  static constexpr long FLUSH_BYTES = 1 << 20;
  std::string idPrefix;
  std::vector<char> buffer = std::vector<char>(FLUSH_BYTES + 256);
  char* end = buffer.data();

  void addNumber(uint64_t number) { end = std::to_chars(end, end + 20, number).ptr; }
  void addId(uint64_t id) {
    for (char letter : idPrefix) *end++ = letter;
    addNumber(id);
  }
  void flush() {
    size_t size = end - buffer.data();
    if (fwrite(buffer.data(), 1, size, stdout) != size) {
      perror("generate");
      exit(1);
    }
    end = buffer.data();
  }
};

// Vertex 0 keeps its id, so that every graph has a known source. In R-MAT it is the busiest.
std::vector<uint32_t> shuffledIds(uint64_t count, Random& random) {
  std::vector<uint32_t> ids(count);
  std::iota(ids.begin(), ids.end(), 0);
  for (uint64_t last = count - 1; last > 1; last--) std::swap(ids[last], ids[1 + random.next() % last]);
  return ids;
}

// The three forms hold the same edges in the same order.
void rmat(int scale, uint64_t edges, const std::string& form) {
  constexpr uint32_t A = 0.57 * 65536, AB = 0.76 * 65536, ABC = 0.95 * 65536;
  Random shape{1}, weights{2};
  const std::vector<uint32_t> ids = shuffledIds(uint64_t{1} << scale, shape);

  Rows rows(form == "text" ? "user-" : "");
  const bool weighted = form == "weighted";
  for (uint64_t edge = 0; edge < edges; edge++) {
    uint32_t source = 0, destination = 0;
    uint64_t bits = 0;
    for (int level = 0; level < scale; level++, bits >>= 16) {
      if (level % 4 == 0) bits = shape.next();
      uint32_t draw = bits & 0xffff;
      source = source << 1 | (draw >= AB);
      destination = destination << 1 | ((draw >= A) ^ (draw >= AB) ^ (draw >= ABC));
    }
    rows.add(ids[source], ids[destination], weighted ? weights.weight() : 0);
  }
}

// Each edge leaves a random vertex. Seven in ten end in its community, and the others anywhere.
void planted(uint64_t vertices, uint64_t edges) {
  struct Community {
    uint64_t first, size;
  };
  Random random{5};
  const std::vector<uint32_t> ids = shuffledIds(vertices, random);
  std::vector<Community> communityOf;
  while (communityOf.size() < vertices) {
    const uint64_t first = communityOf.size(), size = std::min(50 + random.next() % 951, vertices - first);
    communityOf.insert(communityOf.end(), size, {first, size});
  }
  Rows rows;
  for (uint64_t edge = 0; edge < edges; edge++) {
    const uint64_t source = random.next() % vertices;
    const Community among = random.next() % 10 < 7 ? communityOf[source] : Community{0, vertices};
    rows.add(ids[source], ids[among.first + random.next() % among.size]);
  }
}

void grid(uint64_t side) {
  Random weights{3};
  Rows rows;
  auto street = [&](uint64_t from, uint64_t to) {
    uint32_t weight = weights.weight();
    rows.add(from, to, weight);
    rows.add(to, from, weight);
  };
  for (uint64_t vertex = 0; vertex < side * side; vertex++) {
    if (vertex % side + 1 < side) street(vertex, vertex + 1);
    if (vertex / side + 1 < side) street(vertex, vertex + side);
  }
}

}  // namespace

int main(int count, char** words) {
  const std::string kind = count > 2 ? words[1] : "";
  const uint64_t size = count > 2 ? strtoull(words[2], nullptr, 10) : 0;
  Rows rows;
  if (kind == "rmat" && count == 5) {
    rmat(size, strtoull(words[3], nullptr, 10), words[4]);
  } else if (kind == "planted" && count == 4) {
    planted(size, strtoull(words[3], nullptr, 10));
  } else if (kind == "grid") {
    grid(size);
  } else if (kind == "star") {
    for (uint64_t leaf = 1; leaf <= size; leaf++) rows.add(0, leaf);
  } else if (kind == "path") {
    for (uint64_t vertex = 1; vertex < size; vertex++) rows.add(vertex - 1, vertex);
  } else if (kind == "chain" || kind == "cycle") {
    Random order{4};
    const std::vector<uint32_t> ids = shuffledIds(size, order);
    for (uint64_t step = 1; step < size; step++) rows.add(ids[step - 1], ids[step]);
    if (kind == "cycle") rows.add(ids.back(), ids.front());
  } else if (kind == "pairs") {
    for (uint64_t pair = 0; pair < size; pair++) rows.add(2 * pair, 2 * pair + 1);
  } else {
    fputs("usage: generate rmat SCALE EDGES FORM | planted VERTICES EDGES | grid SIDE\n"
          "              | star|path|chain|cycle|pairs SIZE\n",
          stderr);
    return 2;
  }
}
