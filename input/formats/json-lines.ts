import { messageOf } from '../../shared/errors';
import { parseJson } from '../document/json-value';
import { withPartition } from '../folders/partition-columns';
import type { EdgeFile } from '../graph-file';
import type { ReadOptions } from '../options';
import { indexOfName, isColumnNumber, namedEnds } from '../table/column-names';
import { readBlocks } from '../table/table-rows';
import { SAMPLE_ROWS, typedEdges, typedVertices, type TypedTable } from '../table/typed-table';
import { BadRow, PLAIN_LINES, RowError, rowsOf, shown, type Row } from '../text/rows';
import type { TextFile } from '../text/text-file';
import type { Reader } from './format';

/** An object, or an array, whose keys are then 0, 1 and so on. */
type JsonRow = Record<string, unknown>;

const ONE_OBJECT_A_LINE = 'JSON Lines has one object a line';

export const reader: Reader = {
  async edges(source, options, firstPart) {
    const lines = await source.lines();
    return hasRows(lines) ? openJsonEdges(await source.text(), lines, options, firstPart) : undefined;
  },
  async vertices(source, options, edges) {
    const [text, lines] = [await source.text(), await source.lines()];
    return hasRows(lines)
      ? typedVertices(withPartition(text.file, jsonTable(text, lines, options)), edges)
      : undefined;
  },
};

const isData = ({ isComment, text }: Row) => !isComment && !/^\s*(```\s*)?$/.test(text);

const hasRows = (lines: Row[]) => lines.some(isData);

function openJsonEdges(text: TextFile, lines: Row[], options: ReadOptions, firstPart?: EdgeFile): EdgeFile {
  const table = jsonTable(text, lines, options);
  const { names, sample } = table;
  if (!names && (options.header ?? namedEnds(sample[0].map(String)))) {
    throw new RowError(
      lines.find((line) => !line.isComment)!.offset,
      'JSON Lines has no header; remove this row if it is one, and say --no-header if it is an edge',
    );
  }
  const { weight = '1' } = options;
  // The first weight may come after the sample.
  if (names && !isColumnNumber(weight) && indexOfName(names, weight) < 0 && lines.length >= SAMPLE_ROWS)
    names.push(weight);
  return typedEdges(withPartition(text.file, table), options, firstPart);
}

function jsonTable(text: TextFile, lines: Row[], options: ReadOptions): TypedTable {
  const data = lines.filter(isData);
  const parsed = data.map(parseLine);
  const rows = parsed.filter((row) => typeof row !== 'string');
  const bad = parsed.findIndex((row) => typeof row === 'string');
  if (rows.length <= parsed.length / 2 && bad >= 0 && typeof parsed[0] === 'string')
    throw new RowError(data[bad].offset, `${parsed[0]}; ${ONE_OBJECT_A_LINE}`);
  if (bad >= 0 && !options.skipBadRows) throw new BadRow(data[bad].offset, parsed[bad] as string);
  if (
    rows.length === 1 &&
    options.format === 'auto' &&
    !namedEnds(Object.keys(rows[0])) &&
    Object.values(rows[0]).some((value) => Array.isArray(value) && typeof value[0] === 'object')
  ) {
    throw new RowError(data[0].offset, 'the file is one JSON document; say --input-format json');
  }
  const keys = [...new Set(rows.flatMap((row) => Object.keys(row)))];
  return {
    fileName: text.file.name,
    description: `JSON Lines, ${text.description}`,
    names: Array.isArray(rows[0]) ? undefined : keys,
    sample: rows.map((row) => keys.map((key) => row[key])),
    locate: (at, message) => text.locate(at, message),
    read: (columns, slice, reading, { add, bad }) =>
      readBlocks({ text, dialect: PLAIN_LINES, start: text.start }, slice, reading, (block) => {
        for (const line of rowsOf(block, PLAIN_LINES)) {
          if (!isData(line)) continue;
          const row = parseLine(line);
          if (typeof row === 'string') bad(line.offset, row);
          else
            add(
              columns.map((column) => row[keys[column]]),
              line.offset,
              row,
            );
        }
      }),
  };
}

/** The row, or what is wrong with the line. */
function parseLine(line: Row): JsonRow | string {
  let value: unknown;
  try {
    value = parseJson(line.text.trim());
  } catch (error) {
    return `${shown(line.text)} is not valid JSON (${messageOf(error).slice(0, 100)})`;
  }
  if (typeof value !== 'object' || value === null) return `${shown(line.text)} is not an object`;
  if (Array.isArray(value) && typeof value[0] === 'object' && value[0] !== null)
    return 'the line is a list of rows';
  return value as JsonRow;
}
