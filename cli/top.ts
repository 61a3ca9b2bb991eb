import { UsageError } from '../shared/errors';
import { Ranking, type Score } from '../shared/results/ranking';
import type { ResultChunk } from '../shared/results/result-chunk';
import { rankedColumn } from '../shared/results/shape';
import { toJson } from '../shared/values/json';

/** The `count` rows with the highest values, highest first; of equal ones, those that came first. */
export async function* topRows(
  columns: string[],
  chunks: AsyncIterable<ResultChunk>,
  count: number,
): AsyncGenerator<ResultChunk> {
  const ranked = rankedColumn(columns);
  const ranking = new Ranking(count);
  for await (const chunk of chunks) {
    const values = chunk[ranked];
    for (let row = 0; row < values.length; row++)
      ranking.offer(scoreOf(values[row], columns[ranked]), chunk, row);
  }
  const rows = ranking.rows();
  if (rows.length > 0) yield rows[0].map((_, column) => rows.map((cells) => cells[column]));
}

function scoreOf(value: unknown, column: string): Score {
  if (value === undefined || value === null) return -Infinity;
  if (typeof value === 'bigint') return value;
  if (typeof value === 'number') return Number.isNaN(value) ? -Infinity : value;
  throw new UsageError(
    `--top ranks numbers, but the column ${JSON.stringify(column)} holds ${toJson(value).slice(0, 60)}`,
  );
}
