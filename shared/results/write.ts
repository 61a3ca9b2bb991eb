import type { Writable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { resultFormat } from './formats';
import type { ResultChunks } from './result-chunk';
import type { Shape } from './shape';
import { delimitedLayout, jsonLinesLayout, textBytes, wordsLayout } from './text';

export interface WriteOptions {
  /** `csv` (the default), `tsv`, `jsonl`, `parquet` or `arrow`. */
  format?: string;
  /** Puts `'` before CSV and TSV text that a spreadsheet would run as a formula. On by default. */
  formulaGuard?: boolean;
}

/** Streams a result to a destination, and ends it. */
export async function writeResult(
  shape: Shape,
  chunks: ResultChunks,
  destination: Writable,
  options: WriteOptions = {},
): Promise<void> {
  await pipeline(resultBytes(shape, chunks, options), destination);
}

export async function* resultBytes(
  shape: Shape,
  chunks: ResultChunks,
  { format: asked, formulaGuard = true }: WriteOptions,
): AsyncGenerator<Uint8Array> {
  const format = resultFormat(asked);
  if (format === 'parquet') {
    const { parquetBytes } = await import('./parquet.js');
    yield* parquetBytes(shape, chunks);
  } else if (format === 'arrow') {
    const { arrowBytes } = await import('./arrow.js');
    yield* arrowBytes(shape, chunks);
  } else if (format === 'text') {
    yield* textBytes(wordsLayout(shape.columns), chunks);
  } else if (format === 'jsonl') {
    yield* textBytes(jsonLinesLayout(shape.columns), chunks);
  } else {
    yield* textBytes(delimitedLayout(shape.columns, format === 'tsv' ? '\t' : ',', formulaGuard), chunks);
  }
}
