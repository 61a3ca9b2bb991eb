import type { ResultChunk, ResultChunks } from '../../shared/results/result-chunk';
import type { Shape } from '../../shared/results/shape';
import { findColumnTypes, isIdColumn } from '../../shared/results/untyped';
import type { ResultShape__Output } from '../../shared/rpc/generated/superstep/v1/ResultShape';
import type { ResultsResponse } from '../../shared/rpc/generated/superstep/v1/ResultsResponse';
import type { Row } from '../../shared/rpc/generated/superstep/v1/Row';
import { toJson } from '../../shared/values/json';
import { isPlainObject } from '../../shared/values/kinds';

/** Well under the 4 MiB that gRPC clients accept by default, even at three bytes a character. */
const MESSAGE_SIZE = 2 ** 19;
const ROW_OVERHEAD = 24;

export function* packedMessages(blob: Buffer): Generator<ResultsResponse> {
  for (let start = 0; start < blob.length; start += MESSAGE_SIZE) {
    const end = start + MESSAGE_SIZE;
    yield { packed: blob.subarray(start, end), continued: end < blob.length };
  }
}

/** A job that has no result is refused by `chunks`. */
export async function* arrowMessages(
  stored: ResultShape__Output | null | undefined,
  chunks: () => ResultChunks,
): AsyncGenerator<ResultsResponse> {
  const { arrowBytes } = require('../../shared/results/arrow') as typeof import('../../shared/results/arrow');
  const shape = { columns: [], columnTypes: [], ...stored } as Shape;
  if (shape.columnTypes.length === 0) shape.columnTypes = await findColumnTypes(shape.columns, chunks());
  yield { records: await holdsRecords(shape, chunks), columnTypes: shape.columnTypes };
  for await (const bytes of arrowBytes(shape, chunks())) {
    for (let start = 0; start < bytes.length; start += MESSAGE_SIZE)
      yield { arrow: bytes.subarray(start, start + MESSAGE_SIZE) };
  }
}

async function holdsRecords({ columns, columnTypes }: Shape, chunks: () => ResultChunks): Promise<boolean> {
  const column = columns.indexOf('value');
  if (columnTypes[column] !== 'json') return false;
  for await (const chunk of chunks()) {
    for (const cell of chunk[column] as unknown[]) {
      if (cell !== null && cell !== undefined && !(typeof cell === 'object' && isPlainObject(cell)))
        return false;
    }
  }
  return true;
}

export function* rowMessages(shape: ResultShape__Output, chunk: ResultChunk): Generator<ResultsResponse> {
  const rowAt = rowReader(shape, chunk);
  let rows: Row[] = [];
  let size = 0;
  for (let index = 0; index < chunk[0].length; index++) {
    let row = rowAt(index);
    while (row.json !== undefined && row.json.length > MESSAGE_SIZE) {
      // Half of a surrogate pair is not valid UTF-8.
      const cut = row.json.codePointAt(MESSAGE_SIZE - 1)! > 0xffff ? MESSAGE_SIZE - 1 : MESSAGE_SIZE;
      yield { rows: [...rows, { ...row, json: row.json.slice(0, cut) }], continued: true };
      row = { json: row.json.slice(cut) };
      rows = [];
      size = 0;
    }
    rows.push(row);
    size += [row.id, row.src, row.dst, row.json].reduce(
      (sum, text) => sum + (text?.length ?? 0),
      ROW_OVERHEAD,
    );
    if (size < MESSAGE_SIZE) continue;
    yield { rows };
    rows = [];
    size = 0;
  }
  if (rows.length > 0) yield { rows };
}

/** Ids have fields of their own in a row. Its value is the column `value` if that is all the rest, or else an object. */
function rowReader(
  { columns, columnTypes }: ResultShape__Output,
  chunk: ResultChunk,
): (index: number) => Row {
  const all = columns.map((name, i) => ({
    name,
    cells: chunk[i],
    isId: isIdColumn(columns, columnTypes, i),
  }));
  const ids = all.filter(({ isId }) => isId);
  const rest = all.filter(({ isId }) => !isId);
  const isOneValue = rest.length === 1 && rest[0].name === 'value';
  return (index) => {
    const row: Row = {};
    for (const { name, cells } of ids) row[name as 'id' | 'src' | 'dst'] = String(cells[index]);
    // A Map keeps the columns' order, whatever their names are.
    const value = isOneValue
      ? rest[0].cells[index]
      : new Map(rest.map(({ name, cells }) => [name, cells[index]]));
    if (typeof value === 'number') row.number = value;
    else row.json = toJson(value);
    return row;
  };
}
