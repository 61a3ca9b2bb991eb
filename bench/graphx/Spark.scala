import org.apache.spark.{SparkConf, SparkContext}
import org.apache.spark.graphx._

/** What the benchmark and the differential suite share: a local Spark, and a reader for edge lists. */
object Spark {
  def start(): SparkContext = {
    val settings = new SparkConf()
      .setMaster("local[2]")
      .setAppName("graphx")
      .set("spark.ui.enabled", "false")
      .set("spark.driver.host", "127.0.0.1")
      .set("spark.driver.bindAddress", "127.0.0.1")
      .set("spark.serializer", "org.apache.spark.serializer.KryoSerializer")
      .set("spark.kryo.referenceTracking", "false")
      .set("spark.kryoserializer.buffer.max", "1g")
      // On one machine, compressing a shuffle and waiting for a better placement only cost time.
      .set("spark.shuffle.compress", "false")
      .set("spark.shuffle.spill.compress", "false")
      .set("spark.locality.wait", "0")
    GraphXUtils.registerKryoClasses(settings)
    val context = new SparkContext(settings)
    // Used only when spark.graphx.pregel.checkpointInterval is set.
    context.setCheckpointDir(System.getProperty("java.io.tmpdir") + "/checkpoints")
    context
  }

  /** Reads "source destination [weight]". Unlike GraphLoader it keeps weights and needs no regular expression. */
  def parseEdge(line: String): Edge[Double] = {
    val first = line.indexOf(' ')
    val second = line.indexOf(' ', first + 1)
    val source = java.lang.Long.parseLong(line, 0, first, 10)
    val destination = java.lang.Long.parseLong(line, first + 1, if (second < 0) line.length else second, 10)
    Edge(source, destination, if (second < 0) 1.0 else line.substring(second + 1).toDouble)
  }
}
