/** As under a header or around a box. */
const RULE = /^(?=[-=+:|,;\s\u2500-\u257f]+$).*(--|==|──|══)/;

/** Lines that frame a table where a program prints it for people. */
const DECORATIONS = [
  // A Markdown fence.
  /^(```|~~~)[\w-]*$/,
  RULE,
  // DuckDB gives the columns' types a row.
  /^(│ *(varchar|u?int\d+|double|float|boolean|date|timestamp|uuid|decimal\S*) *)+│$/,
  // psql, SQL Server, MySQL and Oracle count the rows, and time the query.
  /^\(\d+ (rows?|Zeilen?|lignes?|filas?|行记录|row\(s\))( affected)?\)$/,
  /^\d+ (rows?|record\(s\)) (in set|selected|returned|affected)\b.*$/,
  /^(Time|Elapsed|Completion time): \d.*$/,
];

const DECORATION = new RegExp(DECORATIONS.map(({ source }) => source).join('|'));

export function isDecoration(line: string): boolean {
  return DECORATION.test(line.trim());
}

export function isRule(line: string): boolean {
  return RULE.test(line);
}
