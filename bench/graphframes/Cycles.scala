import java.nio.file.{Files, Paths}
import org.apache.spark.sql.DataFrame
import org.graphframes.GraphFrame
import scala.io.Source

/** Counts directed 3-cycles. Speaks the protocol in systems/peer.ts. */
object Cycles {
  private val Cycle = "(a)-[]->(b); (b)-[]->(c); (c)-[]->(a)"

  def main(arguments: Array[String]): Unit = {
    val Array(path, "cycles", _, answerPath) = arguments
    val spark = Spark.start()
    val edges = spark.read.schema("src LONG, dst LONG").option("sep", " ").csv(path).repartition(2)
    // A whole run may take minutes, so a sample warms the JVM.
    cachedGraph(edges.sample(0.05, 1)).find(Cycle).count()
    val graph = cachedGraph(edges)
    println("ready")

    for (_ <- Source.stdin.getLines()) {
      val start = System.nanoTime()
      val count = graph.find(Cycle).count()
      val computeMs = (System.nanoTime() - start) / 1e6
      Files.write(Paths.get(answerPath), s"$count\n".getBytes)
      println(computeMs)
    }
    spark.stop()
  }

  private def cachedGraph(edges: DataFrame): GraphFrame = {
    val ids = edges.select("src").union(edges.select("dst")).distinct().toDF("id")
    val graph = GraphFrame(ids, edges).cache()
    graph.vertices.count()
    graph.edges.count()
    graph
  }
}
