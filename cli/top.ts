import { UsageError } from '../shared/errors';
import type { ResultChunk } from '../shared/results/result-chunk';
import { toJson } from '../shared/values/json';

type Score = number | bigint;

/** The `count` rows with the highest values, highest first; of equal ones, those that came first. */
export async function* topRows(
  chunks: AsyncIterable<ResultChunk>,
  count: number,
): AsyncGenerator<ResultChunk> {
  let best: { score: Score; cells: unknown[] }[] = [];
  let lowest: Score | undefined;
  const prune = (): void => {
    best = best.sort((a, b) => (a.score > b.score ? -1 : a.score < b.score ? 1 : 0)).slice(0, count);
    if (best.length === count) lowest = best[count - 1].score;
  };

  for await (const chunk of chunks) {
    const values = chunk.at(-1)!;
    for (let row = 0; row < values.length; row++) {
      const score = scoreOf(values[row]);
      if (lowest !== undefined && score <= lowest) continue;
      best.push({ score, cells: chunk.map((column) => column[row]) });
      if (best.length >= 2 * count) prune();
    }
  }
  prune();
  if (best.length > 0) yield best[0].cells.map((_, column) => best.map(({ cells }) => cells[column]));
}

function scoreOf(value: unknown): Score {
  if (typeof value === 'bigint') return value;
  if (typeof value === 'number') return Number.isNaN(value) ? -Infinity : value;
  throw new UsageError(`--top ranks numbers, but the result holds ${toJson(value).slice(0, 60)}`);
}
