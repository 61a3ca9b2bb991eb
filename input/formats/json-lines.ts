import { messageOf } from '../../shared/errors';
import { RowBatcher } from '../batches';
import type { EdgeFile, GraphFile, Reading, Slice } from '../graph-file';
import type { ReadOptions } from '../options';
import { describeColumns, edgeColumns, isNamedLike, namedEnds } from '../table/column-names';
import { Remarks, readBlocks } from '../table/table-rows';
import { PLAIN_LINES, RowError, rowsOf, shown, type Row } from '../text/rows';
import type { TextFile } from '../text/text-file';
import { areNumbers, typedId, typedRecord, typedWeight, type Refuse } from './typed-rows';
import { idColumn } from './vertex-list';

/** An object, or an array, whose keys are then 0, 1 and so on. */
type JsonRow = Record<string, unknown>;

export function looksLikeJson(line: Row): boolean {
  const text = line.text.trim();
  const isArrayRow = /^\[\s*["\d-][^,]*,/.test(text) && /\],?$/.test(text);
  return isArrayRow || /^(\{\s*("|\}|$)|\[\s*(\{|\[|$))/.test(text);
}

export function openJsonEdges(text: TextFile, lines: Row[], options: ReadOptions): EdgeFile {
  const { rows, keys, names } = sampleRows(lines);
  if (!names && (options.header ?? namedEnds(Object.values(rows[0]).map(String)))) {
    throw new RowError(
      lines.find((line) => !line.isComment)!.offset,
      'JSON Lines has no header; remove this row if it is one, and say --no-header if it is an edge',
    );
  }
  const holdsNumbers = (column: number) => areNumbers(rows.map((row) => row[keys[column]]));
  if (
    names &&
    options.weight &&
    !/^\d+$/.test(options.weight) &&
    !holdsKey(keys, options.weight) &&
    lines.length >= 1000
  ) {
    // The first weight may come after the sample.
    keys.push(options.weight);
  }
  const columns = edgeColumns({ fileName: text.file.name, names, width: keys.length, holdsNumbers }, options);
  const [src, dst] = [keys[columns.src] ?? '0', keys[columns.dst] ?? '1'];
  const weight = columns.weight === undefined ? undefined : keys[columns.weight];

  function attrOf(row: JsonRow, refuse: Refuse) {
    if (options.edgeRecord)
      return typedRecord(Object.entries(row).filter(([key]) => key !== src && key !== dst));
    if (weight !== undefined) return typedWeight(row[weight], refuse);
    const late = columns.weightDoubt
      ? undefined
      : Object.keys(row).find((key) => !keys.includes(key) && isNamedLike(key));
    return late === undefined
      ? undefined
      : refuse(`the first rows have no ${shown(late)}, but this one has; say --weight ${late}`);
  }

  return {
    description: `JSON Lines, ${text.description}, ${describeColumns(names, columns, options)}`,
    warnings: [],
    undirected: false,
    weighted: weight !== undefined,
    sampleIds: new Set(rows.flatMap((row) => [String(row[src]), String(row[dst])])),
    async read(slice, reading) {
      await readRows(text, slice, reading, (row, batcher, refuse) => {
        const attr = attrOf(row, refuse);
        batcher.edge(typedId(row[src], src, refuse), typedId(row[dst], dst, refuse), attr);
        return !Number.isNaN(attr);
      });
      if (!options.edgeRecord) reading.summary.missingWeight ??= columns.weightDoubt;
    },
  };
}

export function openJsonVertices(text: TextFile, lines: Row[], edges: EdgeFile): GraphFile {
  const { rows, keys } = sampleRows(lines);
  const id =
    keys[idColumn(keys, (column) => rows.map((row) => String(row[keys[column]])), edges.sampleIds)] ?? 'id';
  return {
    description: `JSON Lines, ${text.description}, id ${shown(id)}`,
    warnings: [],
    read: (slice, reading) =>
      readRows(text, slice, reading, (row, batcher, refuse) => {
        batcher.vertex(typedId(row[id], id, refuse), typedRecord(Object.entries(row)));
        return true;
      }),
  };
}

function holdsKey(keys: string[], name: string): boolean {
  return keys.some((key) => key.toLowerCase() === name.toLowerCase());
}

function sampleRows(lines: Row[]) {
  const data = lines.filter((line) => !line.isComment);
  const rows = data.map(parseLine);
  if (
    Object.values(rows[0]).some((value) => Array.isArray(value) && typeof value[0] === 'object') &&
    rows.length === 1
  ) {
    throw notJsonLines(data[0], 'the file is one JSON document');
  }
  const keys = [...new Set(rows.flatMap((row) => Object.keys(row)))];
  return { rows, keys, names: Array.isArray(rows[0]) ? undefined : keys };
}

/** `add` returns false for a row whose weight is empty. */
async function readRows(
  text: TextFile,
  slice: Slice,
  reading: Reading,
  add: (row: JsonRow, batcher: RowBatcher, refuse: Refuse) => boolean,
): Promise<void> {
  const body = { text, dialect: PLAIN_LINES, start: text.start };
  const batcher = new RowBatcher(reading.sink);
  const remarks = new Remarks(body);
  await readBlocks(body, slice, reading, (block) => {
    for (const line of rowsOf(block, PLAIN_LINES)) {
      if (line.isComment || line.text.trim() === '') continue;
      const refuse = (message: string) => {
        throw new RowError(line.offset, message);
      };
      if (!add(parseLine(line), batcher, refuse)) remarks.emptyWeight(line);
    }
  });
  batcher.flush();
  await remarks.report(reading);
}

function parseLine(line: Row): JsonRow {
  let value: unknown;
  try {
    value = JSON.parse(withoutLoss(line.text.trim()));
  } catch (error) {
    throw notJsonLines(line, `${shown(line.text)} is not valid JSON (${messageOf(error).slice(0, 100)})`);
  }
  if (typeof value !== 'object' || value === null)
    throw notJsonLines(line, `${shown(line.text)} is not an object`);
  if (Array.isArray(value) && typeof value[0] === 'object' && value[0] !== null) {
    throw notJsonLines(line, 'the line is a list of rows');
  }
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

function notJsonLines(line: Row, cause: string): RowError {
  return new RowError(line.offset, `${cause}; JSON Lines has one object a line, as \`jq -c '.[]'\` writes`);
}
