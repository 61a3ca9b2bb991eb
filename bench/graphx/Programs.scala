import java.util.{Arrays, HashMap}
import org.apache.spark.graphx._

/** The benchmark's work on GraphX: its library where that is the fastest form, otherwise written by hand. */
object Programs {
  def run(work: String, graph: Graph[Int, Double], source: VertexId, iterations: Int): VertexRDD[_] = work match {
    case "pagerank"  => graph.staticPageRank(iterations).vertices
    case "wcc"       => graph.connectedComponents().vertices
    case "sssp"      => shortestPaths(graph, source, iterations, weighted = true)
    case "bfs"       => shortestPaths(graph, source, iterations, weighted = false)
    case "triangles" => graph.triangleCount().vertices
    case "cdlp"      => labelPropagation(graph, iterations)
    case "two-hop"   => twoHopCounts(graph)
  }

  def shortestPaths(graph: Graph[Int, Double], source: VertexId, iterations: Int, weighted: Boolean) =
    graph
      .mapVertices((id, _) => if (id == source) 0.0 else Double.PositiveInfinity)
      .pregel(Double.PositiveInfinity, iterations, EdgeDirection.Out)(
        (_, distance, offer) => math.min(distance, offer),
        edge => {
          val offer = edge.srcAttr + (if (weighted) edge.attr else 1.0)
          if (offer < edge.dstAttr) Iterator.single((edge.dstId, offer)) else Iterator.empty
        },
        math.min
      )
      .vertices

  /** A growing list of unboxed labels. */
  final class Votes(var labels: Array[Long], var size: Int) extends Serializable {
    def add(other: Votes): Votes = {
      if (size + other.size > labels.length) labels = Arrays.copyOf(labels, math.max(2 * size, size + other.size))
      System.arraycopy(other.labels, 0, labels, size, other.size)
      size += other.size
      this
    }

    /** The most frequent label; the smallest of them on a tie. */
    def winner: Long = {
      Arrays.sort(labels, 0, size)
      var best = labels(0)
      var bestCount, start = 0
      for (end <- 1 to size) if (end == size || labels(end) != labels(start)) {
        if (end - start > bestCount) { best = labels(start); bestCount = end - start }
        start = end
      }
      best
    }
  }

  /** The library's form copies a map for every merge and breaks ties arbitrarily. This one does neither. */
  def labelPropagation(graph: Graph[Int, Double], iterations: Int): VertexRDD[Long] = {
    var labelled = graph.mapVertices((id, _) => id).cache()
    for (_ <- 1 to iterations) {
      val votes = labelled.aggregateMessages[Votes](
        edge => {
          edge.sendToSrc(new Votes(Array(edge.dstAttr), 1))
          edge.sendToDst(new Votes(Array(edge.srcAttr), 1))
        },
        _ add _
      )
      labelled = labelled.joinVertices(votes.mapValues((all: Votes) => all.winner))((_, _, label) => label).cache()
      labelled.vertices.count()
    }
    labelled.vertices
  }

  type Hops = HashMap[VertexId, Int]

  /** The same program as bench/jobs/two-hop.ts, with mutable maps as there. */
  def twoHopCounts(graph: Graph[Int, Double]): VertexRDD[Int] = {
    def union(into: Hops, other: Hops): Hops = {
      other.forEach((id, left) => if (left < into.getOrDefault(id, Int.MaxValue)) into.put(id, left))
      into
    }
    def offer(to: VertexId, known: Hops, from: Hops): Iterator[(VertexId, Hops)] = {
      val news = new Hops
      from.forEach((id, left) => if (!known.containsKey(id)) news.put(id, left - 1))
      if (news.isEmpty) Iterator.empty else Iterator.single((to, news))
    }
    graph
      .mapVertices((id, _) => { val own = new Hops; own.put(id, 2); own })
      .pregel(new Hops, 2, EdgeDirection.Out)(
        (_, known, news) => union(new Hops(known), news),
        edge => offer(edge.dstId, edge.dstAttr, edge.srcAttr) ++ offer(edge.srcId, edge.srcAttr, edge.dstAttr),
        union
      )
      .vertices
      .mapValues((known: Hops) => known.values.stream.filter(_ == 0).count.toInt)
  }
}
