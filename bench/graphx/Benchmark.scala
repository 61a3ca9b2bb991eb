import java.io.{BufferedWriter, FileWriter}
import java.nio.file.{Files, Path}
import org.apache.spark.SparkContext
import org.apache.spark.graphx._
import org.apache.spark.graphx.impl.GraphImpl
import org.apache.spark.rdd.RDD
import scala.io.Source
import scala.jdk.CollectionConverters._

/** Speaks the protocol in systems/peer.ts. The properties `partitions` and `strategy` say how edges are placed. */
object Benchmark {
  def main(arguments: Array[String]): Unit = {
    val Array(path, work, source, answerPath) = arguments
    val spark = Spark.start()
    val graph = Graph.fromEdges(readEdges(spark, path, sys.props("partitions").toInt, sys.props("strategy")), 0)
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

  def readEdges(spark: SparkContext, path: String, partitions: Int, strategy: String): RDD[Edge[Double]] =
    if (strategy == "none") {
      // One split for each partition, so that they are of equal size.
      spark.hadoopConfiguration.setLong("fs.local.block.size", Long.MaxValue / 2)
      spark.textFile(path, partitions).map(Spark.parseEdge)
    } else {
      // Each partition reads the file and keeps its own edges: the layout of partitionBy, without its slow shuffle.
      val placement = PartitionStrategy.fromString(strategy)
      spark.parallelize(0 until partitions, partitions).flatMap { partition =>
        val edges = Files.lines(Path.of(path)).iterator.asScala.map(Spark.parseEdge)
        edges.filter(edge => placement.getPartition(edge.srcId, edge.dstId, partitions) == partition)
      }
    }
}
