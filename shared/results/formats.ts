import { UsageError } from '../errors';

export const RESULT_FORMATS = ['csv', 'tsv', 'jsonl', 'parquet', 'arrow', 'text'] as const;

export type ResultFormat = (typeof RESULT_FORMATS)[number];

const ENDINGS: Partial<Record<ResultFormat, RegExp>> = {
  csv: /\.csv\/?$/i,
  tsv: /\.(tsv|tab)\/?$/i,
  jsonl: /\.(jsonl|ndjson|json)\/?$/i,
  parquet: /\.parquet\/?$/i,
  arrow: /\.(arrow|feather)\/?$/i,
};

/** CSV under such a name would not open in the program that the name calls up. */
const UNWRITTEN_ENDING = /\.(xlsx?|ods|orc|avro|graphml|gexf|png|jpe?g|pdf|zip|zst|bz2|xz)(?=\/?$)/i;

/** The format that was asked for, or else the one that a path's ending stands for, or else the usual one. */
export function resultFormat(
  asked: string | undefined,
  path = '',
  usual: ResultFormat = 'csv',
): ResultFormat {
  if (!asked) return formatOfEnding(path) ?? usual;
  const format = RESULT_FORMATS.find((name) => name === asked);
  if (!format) throw new UsageError(`unknown result format "${asked}"; use ${RESULT_FORMATS.join(', ')}`);
  return format;
}

/** The binary formats, in which each column has one type. */
export function isTypedFormat(format: ResultFormat): boolean {
  return format === 'parquet' || format === 'arrow';
}

function formatOfEnding(path: string): ResultFormat | undefined {
  const unwritten = UNWRITTEN_ENDING.exec(path)?.[0];
  if (unwritten) {
    const endings = Object.keys(ENDINGS)
      .map((name) => `.${name}`)
      .join(', ');
    const picture = /png|jpe?g|pdf/i.test(unwritten) ? ', or for a picture in .svg or .html' : '';
    throw new UsageError(
      `results cannot be written as ${unwritten}; end the name in one of ${endings}${picture}`,
    );
  }
  return RESULT_FORMATS.find((name) => ENDINGS[name]?.test(path));
}
