import org.apache.spark.graphx._
import Differential._

/** The twin of bench/differential/cases/pregel.ts. */
object PregelCases {
  private val Directions =
    Seq("out" -> EdgeDirection.Out, "in" -> EdgeDirection.In, "either" -> EdgeDirection.Either, "both" -> EdgeDirection.Both)

  def apply(graph: Sample, source: VertexId): Cases =
    Directions.flatMap { case (name, direction) =>
      Seq(1, 2, 5).map(cap => s"checksum, $name, cap $cap" -> rows(checksum(graph, direction, cap).vertices)) :+
        (s"maximum, $name, no cap" -> rows(maximum(graph, direction).vertices))
    } ++ Seq(
      "shortest paths" -> rows(Programs.shortestPaths(graph.mapVertices((_, _) => 0), source, Int.MaxValue, true)),
      "two-hop maps" -> rows(Programs.twoHopCounts(graph.subgraph(vpred = (id, _) => id % 3 != 0).mapVertices((_, _) => 0))),
      "checksum after reverse and subgraph" ->
        graphRows(checksum(graph.reverse.subgraph(edge => edge.srcAttr != edge.dstAttr), EdgeDirection.Out, 3))
    )

  /** Any call of vprog or sendMsg too many or too few changes the result. */
  def checksum(graph: Sample, direction: EdgeDirection, cap: Int): Sample =
    graph.pregel(1.0, cap, direction)(
      (_, value, message) => (3 * value + message + 1) % 1009,
      edge =>
        (if (edge.srcAttr % 3 == 0) Iterator((edge.dstId, edge.srcAttr + edge.attr)) else Iterator.empty) ++
          (if (edge.dstAttr % 5 == 0) Iterator((edge.srcId, edge.dstAttr), (edge.srcId, 2.0)) else Iterator.empty),
      _ + _
    )

  def maximum(graph: Sample, direction: EdgeDirection): Sample =
    graph.pregel(0.0, activeDirection = direction)(
      (_, value, offer) => math.max(value, offer),
      edge =>
        if (edge.srcAttr > edge.dstAttr) Iterator((edge.dstId, edge.srcAttr))
        else if (edge.dstAttr > edge.srcAttr) Iterator((edge.srcId, edge.dstAttr))
        else Iterator.empty,
      math.max
    )
}
