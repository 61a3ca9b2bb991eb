import java.io.{BufferedWriter, FileWriter}
import org.apache.spark.graphx._
import org.apache.spark.graphx.impl.GraphImpl
import scala.io.Source

/** Speaks the protocol in systems/peer.ts. The properties `partitions` and `strategy` say how edges are placed. */
object Benchmark {
  def main(arguments: Array[String]): Unit = {
    val Array(path, work, source, answerPath) = arguments
    val partitions = sys.props("partitions").toInt
    val spark = Spark.start()
    // One split for each partition, so that they are of equal size.
    spark.hadoopConfiguration.setLong("fs.local.block.size", Long.MaxValue / 2)
    val asRead = Graph.fromEdges(spark.textFile(path, partitions).map(Spark.parseEdge), 0)
    val graph = sys.props("strategy") match {
      case "none"   => asRead
      case strategy => asRead.partitionBy(PartitionStrategy.fromString(strategy), partitions)
    }
    graph.cache()
    graph.edges.count()
    graph.vertices.count()
    val loaded = spark.getPersistentRDDs.keySet
    println("ready")

    for (iterations <- Source.stdin.getLines()) {
      // A graph remembers which values it has shipped to its edges, so each run gets one of its own.
      val fresh = GraphImpl.fromExistingRDDs(graph.vertices, graph.edges)
      val start = System.nanoTime()
      val result = Programs.run(work, fresh, source.toLong, iterations.toInt).cache()
      result.count()
      val computeMs = (System.nanoTime() - start) / 1e6

      val answer = new BufferedWriter(new FileWriter(answerPath))
      for ((id, value) <- result.collect()) answer.write(s"$id,$value\n")
      answer.close()
      for ((id, data) <- spark.getPersistentRDDs if !loaded(id)) data.unpersist(blocking = true)
      println(computeMs)
    }
    spark.stop()
  }
}
