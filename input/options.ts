import { UsageError } from '../shared/errors';
import { INPUT_FORMATS, type InputFormat } from '../shared/input-formats';
import type { Input__Output } from '../shared/rpc/generated/superstep/v1/Input';
import { encodingNamed } from './text/encoding';

export const NO_WEIGHT = 'none';

/** Whether the job reads weights. That of a job file is not known before it runs. */
export type WeightUse = 'needed' | 'ignored' | 'unknown';

/** What the user said about the input. Whatever is absent is detected. */
export interface ReadOptions {
  format: InputFormat;
  encoding?: string;
  header?: boolean;
  src?: string;
  dst?: string;
  weight?: string;
  /** `--weight none`: whatever weights the file has are not read. */
  noWeight: boolean;
  skipBadRows: boolean;
  undirected: boolean;
  edgeRecord: boolean;
  stringIds: boolean;
  severalFiles: boolean;
  hasVertexFile: boolean;
  edgeFileNames: string[];
}

export async function readOptions(
  input: Input__Output,
  fileCount: number,
  edgeFileNames: string[] = [],
): Promise<ReadOptions> {
  const format = INPUT_FORMATS.find((name) => name === (input.format || 'auto'));
  if (!format)
    throw new UsageError(`unknown input format "${input.format}"; use ${INPUT_FORMATS.join(', ')}`);
  if (!['', 'auto', 'string', 'typed'].includes(input.idType)) {
    throw new UsageError(`unknown id type "${input.idType}"; use auto or string`);
  }
  return {
    format,
    encoding: input.encoding ? await encodingNamed(input.encoding) : undefined,
    header: input.header ?? undefined,
    src: input.src || undefined,
    dst: input.dst || undefined,
    weight: input.weight === NO_WEIGHT ? undefined : input.weight || undefined,
    noWeight: input.weight === NO_WEIGHT,
    skipBadRows: input.skipBadRows ?? false,
    undirected: input.undirected,
    edgeRecord: input.edgeRecord,
    stringIds: input.idType === 'string',
    severalFiles: fileCount > 1,
    hasVertexFile: input.vertices.length > 0,
    edgeFileNames,
  };
}

/** An option that is ignored would be a silent misread. */
export function refuseColumnOptions(options: ReadOptions, fileName: string, format: string): void {
  const given = {
    src: options.src,
    dst: options.dst,
    weight: options.weight,
    'edge-record': options.edgeRecord,
  };
  const name = Object.entries(given).find(([, value]) => value)?.[0];
  if (name)
    throw new UsageError(`--${name} does not apply to ${fileName}: ${format} has no columns to choose`);
}
