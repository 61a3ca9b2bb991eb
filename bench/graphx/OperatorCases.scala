import org.apache.spark.graphx._
import Differential._

/** The twin of bench/differential/cases/operators.ts. */
object OperatorCases {
  private val Directions = Seq("out" -> EdgeDirection.Out, "in" -> EdgeDirection.In, "either" -> EdgeDirection.Either)
  private val Strategies = Seq("EdgePartition1D", "EdgePartition2D", "RandomVertexCut", "CanonicalRandomVertexCut")

  def apply(graph: Sample, a: VertexId, b: VertexId): Cases = {
    val even = graph.vertices.filter(_._2 % 2 == 0)
    val table = graph.vertices.sparkContext.parallelize(Map(a -> 100.0, b -> 200.0, 987654321L -> 300.0).toSeq)
    val part = graph.subgraph(edge => (edge.srcAttr + edge.dstAttr) % 3 != 0, (_, value) => value % 4 != 1)
    Seq[(String, Rows)](
      "numVertices, numEdges" -> Seq(Seq(graph.numVertices, graph.numEdges)),
      "vertices, triplets" -> graphRows(graph),
      "edges" -> graph.edges.map(e => Seq[Any](e.srcId, e.dstId, e.attr)).collect().toSeq,
      "degrees" -> rows(graph.degrees),
      "inDegrees" -> rows(graph.inDegrees),
      "outDegrees" -> rows(graph.outDegrees),
      "mapVertices" -> graphRows(graph.mapVertices((id, value) => value + id % 7)),
      "mapEdges" -> graphRows(graph.mapEdges(e => 2 * e.attr + e.srcId % 5 - e.dstId % 3)),
      "mapTriplets" -> graphRows(graph.mapTriplets(t => t.srcAttr - 2 * t.dstAttr + t.attr)),
      "reverse" -> graphRows(graph.reverse),
      "subgraph" -> graphRows(part),
      "degrees of a subgraph" -> rows(part.degrees),
      "mask" -> graphRows(graph.mapVertices((_, value) => value + 1).mapEdges(_.attr + 1).mask(part)),
      "groupEdges" -> graphRows(graph.partitionBy(PartitionStrategy.RandomVertexCut).groupEdges(_ + _)),
      "removeSelfEdges" -> graphRows(graph.removeSelfEdges()),
      "convertToCanonicalEdges" -> graphRows(graph.convertToCanonicalEdges(_ + _)),
      "joinVertices" -> graphRows(graph.joinVertices(graph.inDegrees)((_, value, degree) => value * degree)),
      "joinVertices with an unknown id" -> rows(graph.joinVertices(table)((_, value, other) => value + other).vertices),
      "outerJoinVertices" -> graphRows(graph.outerJoinVertices(even)((_, value, other) => value + other.getOrElse(0.5))),
      "aggregateMessages" -> rows(
        graph.aggregateMessages[Double](
          edge => if (edge.srcAttr > edge.dstAttr) edge.sendToDst(edge.srcAttr * edge.attr) else edge.sendToSrc(1),
          _ + _
        )
      ),
      "aggregateMessages, src" -> rows(graph.aggregateMessages[Double](e => e.sendToDst(e.srcAttr), math.max, TripletFields.Src)),
      "aggregateMessages, dst" -> rows(graph.aggregateMessages[Double](e => e.sendToSrc(e.dstAttr), math.min, TripletFields.Dst)),
      "filter" -> rows(even),
      "mapValues" -> rows(even.mapValues((id, value) => value + id % 3)),
      "innerJoin" -> rows(even.innerJoin(graph.outDegrees)((_, value, degree) => value - degree)),
      "leftJoin" -> rows(even.leftJoin(graph.outDegrees)((_, value, degree) => value - degree.getOrElse(-1))),
      "minus" -> rows(graph.vertices.filter(_._2 % 3 != 0).minus(even)),
      "diff" -> rows(even.diff(graph.vertices.mapValues((value: Double) => math.min(value, 50)))),
      "count, reduce" -> Seq(Seq[Any](even.count(), even.values.reduce(_ + _))),
      "top" -> graph.vertices.values.top(5).toSeq.zipWithIndex.map { case (value, place) => Seq[Any](place, value) }
    ) ++ Strategies.map { name =>
      s"partitionBy, $name" -> graphRows(graph.partitionBy(PartitionStrategy.fromString(name)))
    } ++ Directions.flatMap { case (name, direction) =>
      Seq(
        s"collectNeighborIds, $name" -> listRows(graph.collectNeighborIds(direction))(_.toSeq.map(Seq(_))),
        s"collectNeighbors, $name" -> listRows(graph.collectNeighbors(direction))(_.toSeq.map(n => Seq[Any](n._1, n._2))),
        s"collectEdges, $name" -> listRows(graph.collectEdges(direction))(_.toSeq.map(e => Seq[Any](e.srcId, e.dstId, e.attr)))
      )
    }
  }
}
