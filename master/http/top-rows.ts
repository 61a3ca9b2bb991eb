import type { ResultChunk } from '../../shared/results/result-chunk';
import { toJson } from '../../shared/values/json';

export const TOP_ROW_COUNT = 20;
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

const rowOf = (chunk: ResultChunk, index: number): unknown[] => chunk.map((column) => column[index]);

/** The rows with the highest scores so far. Of equal ones the earlier stays. */
class Ranking {
  readonly entries: { score: number; row: unknown[] }[] = [];

  offer(score: number, chunk: ResultChunk, index: number): void {
    const { entries } = this;
    let place = entries.length;
    while (place > 0 && score > entries[place - 1].score) place--;
    if (place === TOP_ROW_COUNT) return;
    entries.splice(place, 0, { score, row: rowOf(chunk, index) });
    if (entries.length > TOP_ROW_COUNT) entries.pop();
  }

  rows(): string[][] {
    return this.entries.map(({ row }) => row.map(cellText));
  }
}

/** Reads a result once, holding one chunk at a time. */
export async function topRows(chunks: AsyncIterable<ResultChunk>, signal: AbortSignal): Promise<TopRows> {
  const first: string[][] = [];
  const highest = new Ranking();
  const lowest = new Ranking();
  for await (const chunk of chunks) {
    signal.throwIfAborted();
    const values = chunk[chunk.length - 1];
    for (let i = 0; i < values.length; i++) {
      if (first.length < TOP_ROW_COUNT) first.push(rowOf(chunk, i).map(cellText));
      const value = typeof values[i] === 'bigint' ? Number(values[i]) : values[i];
      if (typeof value !== 'number' || !Number.isFinite(value)) continue;
      highest.offer(value, chunk, i);
      lowest.offer(-value, chunk, i);
    }
  }
  return { first, highest: highest.rows(), lowest: lowest.rows() };
}
