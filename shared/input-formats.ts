/** What `--input-format` takes. The master and the clients check the name; only the workers have the readers. */
export const INPUT_FORMATS = [
  'auto',
  'csv',
  'adjacency',
  'mtx',
  'dimacs',
  'metis',
  'tntp',
  'jsonl',
  'json',
  'parquet',
  'arrow',
  'xlsx',
  'graphml',
  'gexf',
  'gml',
  'pajek',
  'dot',
] as const;

export type InputFormat = (typeof INPUT_FORMATS)[number];
