import java.io.PrintWriter
import org.apache.spark.sql.{DataFrame, Row}
import org.apache.spark.sql.types.StructType
import org.graphframes.GraphFrame
import scala.io.Source

/**
 * Motifs OUTPUT PATTERNS (NAME EDGES VERTICES)...
 *
 * Finds each line of the file PATTERNS in every graph, and writes OUTPUT/NAME.json: an object of each pattern's
 * matches, as rows of numbers in the form that differential/cases/patterns.ts describes.
 */
object Motifs {
  def main(arguments: Array[String]): Unit = {
    // On such small graphs, planning and generating code would take most of the time.
    val spark = Spark.start("spark.sql.codegen.wholeStage" -> "false", "spark.sql.adaptive.enabled" -> "false")
    val patterns = lines(arguments(1))
    for (Array(name, edgesPath, verticesPath) <- arguments.drop(2).grouped(3)) {
      val edges = lines(edgesPath).map(_.split(' ').map(_.toLong)).map(row => (row(0), row(1), row(2)))
      val values = lines(verticesPath).tail.map(_.split(',').map(_.toLong)).map(row => row(0) -> row(1)).toMap
      val ids = (values.keys ++ edges.map(_._1) ++ edges.map(_._2)).toVector.distinct
      val graph = GraphFrame(
        spark.createDataFrame(ids.map(id => (id, values.getOrElse(id, 0L)))).toDF("id", "attr"),
        spark.createDataFrame(edges).toDF("src", "dst", "attr")
      )
      val members = patterns.map(pattern => "\"" + pattern + "\":" + jsonArray(rows(graph.find(pattern)).map(jsonArray)))
      val output = new PrintWriter(s"${arguments.head}/$name.json")
      output.print(members.mkString("{", ",\n", "}"))
      output.close()
    }
    spark.stop()
  }

  private def lines(path: String): Vector[String] = Source.fromFile(path).getLines().toVector

  private def jsonArray(items: Seq[Any]): String = items.mkString("[", ",", "]")

  /** A walk `e` comes as the columns `_e1`, `_e2`... Its inner vertices, which start with `_` too, are left out. */
  private def rows(matches: DataFrame): Seq[Seq[Any]] = {
    val columns = matches.schema.filter(column =>
      column.dataType match {
        case fields: StructType => fields.fieldNames.contains("src") || !column.name.startsWith("_")
        case _ => false
      }
    )
    val names = columns.map(_.name).sortBy(_.stripPrefix("_"))
    matches.collect().toSeq.map(row => names.flatMap(name => Option(row.getAs[Row](name))).flatMap(_.toSeq))
  }
}
