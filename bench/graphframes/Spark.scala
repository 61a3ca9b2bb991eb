import org.apache.spark.sql.SparkSession

/** A local Spark, for the benchmark and the differential suite. */
object Spark {
  def start(settings: (String, String)*): SparkSession =
    SparkSession
      .builder()
      .master("local[2]")
      .config("spark.ui.enabled", "false")
      .config("spark.driver.host", "127.0.0.1")
      .config("spark.driver.bindAddress", "127.0.0.1")
      .config("spark.sql.warehouse.dir", System.getProperty("java.io.tmpdir") + "/warehouse")
      // The default of 200 is for a cluster.
      .config("spark.sql.shuffle.partitions", "2")
      // Every join is then a hash join without a shuffle.
      .config("spark.sql.autoBroadcastJoinThreshold", "1g")
      .config(settings.toMap[String, Any])
      .getOrCreate()
}
