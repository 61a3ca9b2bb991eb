import { messageOf } from '../../shared/errors';
import type { EdgeFile, GraphFile } from '../graph-file';
import type { ReadOptions } from '../options';
import { indexOfName, isColumnNumber, namedEnds } from '../table/column-names';
import { readBlocks } from '../table/table-rows';
import { SAMPLE_ROWS, typedEdges, typedVertices, type TypedTable } from '../table/typed-table';
import { BadRow, PLAIN_LINES, RowError, rowsOf, shown, type Row } from '../text/rows';
import type { TextFile } from '../text/text-file';

/** An object, or an array, whose keys are then 0, 1 and so on. */
type JsonRow = Record<string, unknown>;

const ONE_OBJECT_A_LINE = "JSON Lines has one object a line, as `jq -c '.[]'` writes";

export function looksLikeJson(line: Row): boolean {
  const text = line.text.trim();
  const isArrayRow = /^\[\s*["\d-][^,]*,/.test(text) && /\],?$/.test(text);
  return isArrayRow || /^(\{\s*("|\}|$)|\[\s*(\{|\[|$))/.test(text);
}

export function openJsonEdges(
  text: TextFile,
  lines: Row[],
  options: ReadOptions,
  firstPart?: EdgeFile,
): EdgeFile {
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
  return typedEdges(table, options, firstPart);
}

export function openJsonVertices(
  text: TextFile,
  lines: Row[],
  options: ReadOptions,
  edges: EdgeFile,
): GraphFile {
  return typedVertices(jsonTable(text, lines, options), edges);
}

function jsonTable(text: TextFile, lines: Row[], options: ReadOptions): TypedTable {
  const data = lines.filter((line) => !line.isComment);
  const parsed = data.map(parseLine);
  const rows = parsed.filter((row) => typeof row !== 'string');
  const bad = parsed.findIndex((row) => typeof row === 'string');
  if (rows.length <= parsed.length / 2 && bad >= 0 && typeof parsed[0] === 'string')
    throw new RowError(data[bad].offset, `${parsed[0]}; ${ONE_OBJECT_A_LINE}`);
  if (bad >= 0 && !options.skipBadRows) throw new BadRow(data[bad].offset, parsed[bad] as string);
  if (
    rows.length === 1 &&
    Object.values(rows[0]).some((value) => Array.isArray(value) && typeof value[0] === 'object')
  ) {
    throw new RowError(data[0].offset, `the file is one JSON document; ${ONE_OBJECT_A_LINE}`);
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
          if (line.isComment || line.text.trim() === '') continue;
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
    value = JSON.parse(withoutLoss(line.text.trim()));
  } catch (error) {
    return `${shown(line.text)} is not valid JSON (${messageOf(error).slice(0, 100)})`;
  }
  if (typeof value !== 'object' || value === null) return `${shown(line.text)} is not an object`;
  if (Array.isArray(value) && typeof value[0] === 'object' && value[0] !== null)
    return 'the line is a list of rows';
  return value as JsonRow;
}

/** JSON.parse would round long integers, and refuse the NaN and Infinity that Python writes. */
function withoutLoss(json: string): string {
  if (!/\d{16}|NaN|Infinity/.test(json)) return json;
  return json.replace(/"(?:[^"\\]+|\\.)*"?|-?\d[\d.eE+-]*|NaN|-?Infinity/g, (token) => {
    if (token === 'NaN') return 'null';
    if (/^-?Infinity$/.test(token)) return token.replace('Infinity', '1e999');
    return /^-?\d+$/.test(token) && !Number.isSafeInteger(Number(token)) ? `"${token}"` : token;
  });
}
