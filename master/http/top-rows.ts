import { Ranking } from '../../shared/results/ranking';
import type { ResultChunk } from '../../shared/results/result-chunk';
import { toJson } from '../../shared/values/json';

const TOP_ROW_COUNT = 10;
const MAX_CELL_CHARACTERS = 300;

/** Rows as text. The rankings hold only rows whose value is a finite number. */
export interface TopRows {
  first: string[][];
  highest: string[][];
  lowest: string[][];
}

function cellText(value: unknown): string {
  const text = typeof value === 'string' || typeof value === 'number' ? String(value) : toJson(value);
  return text.length > MAX_CELL_CHARACTERS ? `${text.slice(0, MAX_CELL_CHARACTERS)}…` : text;
}

/** Reads a result once, holding one chunk at a time. `ranked` is the column that holds the values. */
export async function topRows(
  chunks: AsyncIterable<ResultChunk>,
  ranked: number,
  signal: AbortSignal,
): Promise<TopRows> {
  const first: string[][] = [];
  const highest = new Ranking(TOP_ROW_COUNT);
  const lowest = new Ranking(TOP_ROW_COUNT);
  for await (const chunk of chunks) {
    signal.throwIfAborted();
    const values = chunk[ranked];
    for (let i = 0; i < values.length; i++) {
      if (first.length < TOP_ROW_COUNT) first.push(chunk.map((column) => cellText(column[i])));
      const value = values[i];
      if (typeof value !== 'bigint' && (typeof value !== 'number' || !Number.isFinite(value))) continue;
      highest.offer(value, chunk, i);
      lowest.offer(-value, chunk, i);
    }
  }
  const shown = (ranking: Ranking) => ranking.rows().map((row) => row.map(cellText));
  return { first, highest: shown(highest), lowest: shown(lowest) };
}
