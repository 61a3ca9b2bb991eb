import { JobError } from '../../../shared/errors';
import type { ResultChunk, ResultChunks } from '../../../shared/results/result-chunk';
import type { Shape } from '../../../shared/results/shape';
import type { Column } from '../../../shared/values/column';
import { estimateBytes } from '../../../shared/values/size';
import { showId } from '../../engine/blame';

const CHUNK_BYTES = 2 ** 20;
/** A row is written as one string, a few times this size, and V8's longest string has 512 MiB. */
const LARGEST_ROW_MIB = 128;

/** Cuts rows into chunks of about one size, however uneven their values are. */
export async function* inChunks(
  shape: Shape,
  batches: ResultChunks,
  onRows: (rows: number) => void,
): AsyncGenerator<ResultChunk> {
  for await (const columns of batches) {
    for (let first = 0, end = 0; first < columns[0].length; first = end) {
      end = chunkEnd(shape, columns, first);
      yield columns.map((column) => column.slice(first, end));
      onRows(end - first);
    }
  }
}

function chunkEnd(shape: Shape, columns: Column[], first: number): number {
  const rows = columns[0].length;
  if (!columns.some(Array.isArray))
    return Math.min(rows, first + Math.ceil(CHUNK_BYTES / (8 * columns.length)));
  let end = first;
  for (let bytes = 0; end < rows && bytes < CHUNK_BYTES; end++) bytes += checkedRowBytes(shape, columns, end);
  return end;
}

function checkedRowBytes(shape: Shape, columns: Column[], row: number): number {
  let bytes = 0;
  for (const column of columns) bytes += Array.isArray(column) ? estimateBytes(column[row]) : 8;
  if (bytes <= LARGEST_ROW_MIB * 2 ** 20) return bytes;
  const value = shape.columnTypes[0] === 'id' ? `the value at ${showId(columns[0][row])}` : 'the value';
  throw new JobError(
    `${value} takes about ${Math.round(bytes / 2 ** 20)} MiB, and the limit for one row of a result is ${LARGEST_ROW_MIB} MiB`,
  );
}
