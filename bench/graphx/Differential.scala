import java.io.PrintWriter
import org.apache.spark.graphx._
import scala.io.Source

/**
 * Differential OUTPUT (NAME EDGES VERTICES)...
 *
 * Runs every case on every graph and writes OUTPUT/NAME.json: an object of each case's rows of numbers.
 * bench/differential/cases has the same programs, under the same names, for Superstep.
 */
object Differential {
  type Sample = Graph[Double, Double]
  type Rows = Seq[Seq[Any]]
  type Cases = Seq[(String, Rows)]

  def main(arguments: Array[String]): Unit = {
    val spark = Spark.start()
    for (Array(name, edgesPath, verticesPath) <- arguments.tail.grouped(3)) {
      val edges = Source.fromFile(edgesPath).getLines().map(Spark.parseEdge).toVector
      val vertices = Source.fromFile(verticesPath).getLines().drop(1).map(_.split(','))
      val valued = vertices.map(row => (row(0).toLong, row(1).toDouble)).toVector
      val graph = Graph(spark.parallelize(valued, 2), spark.parallelize(edges, 2), 0.0).cache()
      val (a, b) = (edges.head.srcId, edges.last.dstId)

      val cases = PregelCases(graph, a) ++ OperatorCases(graph, a, b) ++ algorithmCases(graph, a, b)
      val members = for ((title, rows) <- cases) yield "\"" + title + "\":" + jsonArray(rows.map(jsonArray))
      val output = new PrintWriter(s"${arguments.head}/$name.json")
      output.print(members.mkString("{", ",\n", "}").replace("Infinity", "\"Infinity\""))
      output.close()
      spark.getPersistentRDDs.values.foreach(_.unpersist())
    }
    spark.stop()
  }

  private def jsonArray(items: Seq[Any]): String = items.mkString("[", ",", "]")

  def rows[V](set: VertexRDD[V]): Rows = set.collect().toSeq.map { case (id, value) => Seq[Any](id, value) }

  /** For each vertex, a row of its id and its list's length, and that row again with each item added. */
  def listRows[V](set: VertexRDD[V])(items: V => Rows): Rows =
    set.collect().toSeq.flatMap { case (id, list) =>
      val all = items(list)
      Seq[Any](id, all.size) +: all.map(Seq[Any](id, all.size) ++ _)
    }

  /** The whole graph: a row for each vertex and for each triplet. */
  def graphRows(graph: Sample): Rows =
    rows(graph.vertices) ++ graph.triplets.map(t => Seq[Any](t.srcId, t.dstId, t.srcAttr, t.dstAttr, t.attr)).collect()

  def algorithmCases(graph: Sample, a: VertexId, b: VertexId): Cases = Seq(
    "staticPageRank" -> rows(graph.staticPageRank(8).vertices),
    "staticPageRank, reset 0.4" -> rows(graph.staticPageRank(3, 0.4).vertices),
    "pageRank" -> rows(graph.pageRank(0.02).vertices),
    "staticPersonalizedPageRank" -> rows(graph.staticPersonalizedPageRank(a, 6).vertices),
    "personalizedPageRank" -> rows(graph.personalizedPageRank(a, 0.002).vertices),
    "connectedComponents" -> rows(graph.connectedComponents().vertices),
    "connectedComponents, capped" -> rows(graph.connectedComponents(2).vertices),
    "stronglyConnectedComponents" -> rows(graph.stronglyConnectedComponents(Int.MaxValue).vertices),
    "triangleCount" -> rows(graph.triangleCount().vertices),
    "ShortestPaths" -> listRows(lib.ShortestPaths.run(graph, Seq(a, b)).vertices)(_.toSeq.map(e => Seq[Any](e._1, e._2)))
  )
}
