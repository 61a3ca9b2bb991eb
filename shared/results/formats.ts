import { UsageError } from '../errors';

export const RESULT_FORMATS = ['csv', 'tsv', 'jsonl', 'parquet'] as const;

export type ResultFormat = (typeof RESULT_FORMATS)[number];

const FORMAT_OF_ENDING: Record<string, ResultFormat> = {
  tsv: 'tsv',
  tab: 'tsv',
  jsonl: 'jsonl',
  ndjson: 'jsonl',
  json: 'jsonl',
  parquet: 'parquet',
};

/** The format that was asked for, or else the one that a path's ending stands for, or else CSV. */
export function resultFormat(asked: string | undefined, path = ''): ResultFormat {
  if (!asked) return FORMAT_OF_ENDING[/\.(\w+)\/?$/.exec(path)?.[1].toLowerCase() ?? ''] ?? 'csv';
  const format = RESULT_FORMATS.find((name) => name === asked);
  if (!format) throw new UsageError(`unknown result format "${asked}"; use ${RESULT_FORMATS.join(', ')}`);
  return format;
}
