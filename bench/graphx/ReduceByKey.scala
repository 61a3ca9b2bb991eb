import java.nio.file.{Files, Path}
import scala.io.Source
import scala.jdk.CollectionConverters._

/** Counts the edges of each source in a cached RDD. Speaks the protocol in systems/peer.ts. */
object ReduceByKey {
  def main(arguments: Array[String]): Unit = {
    val Array(path, "reduceByKey", _, answerPath) = arguments
    val spark = Spark.start()
    val edges = Benchmark.readEdges(spark, path, 2, "none").cache()
    edges.count()
    println("ready")

    for (_ <- Source.stdin.getLines()) {
      val start = System.nanoTime()
      val counts = edges.map(edge => (edge.srcId, 1)).reduceByKey(_ + _)
      counts.count()
      val computeMs = (System.nanoTime() - start) / 1e6
      Files.write(Path.of(answerPath), counts.collect().toSeq.map { case (id, count) => s"$id,$count" }.asJava)
      println(computeMs)
    }
    spark.stop()
  }
}
