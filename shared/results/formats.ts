import { UsageError } from '../errors';

export const RESULT_FORMATS = ['csv', 'tsv', 'jsonl', 'parquet'] as const;

export type ResultFormat = (typeof RESULT_FORMATS)[number];

const ENDINGS: Record<ResultFormat, RegExp> = {
  csv: /\.csv\/?$/i,
  tsv: /\.(tsv|tab)\/?$/i,
  jsonl: /\.(jsonl|ndjson|json)\/?$/i,
  parquet: /\.parquet\/?$/i,
};

/** The format that was asked for, or else the one that a path's ending stands for, or else CSV. */
export function resultFormat(asked: string | undefined, path = ''): ResultFormat {
  if (!asked) return RESULT_FORMATS.find((name) => ENDINGS[name].test(path)) ?? 'csv';
  const format = RESULT_FORMATS.find((name) => name === asked);
  if (!format) throw new UsageError(`unknown result format "${asked}"; use ${RESULT_FORMATS.join(', ')}`);
  return format;
}
