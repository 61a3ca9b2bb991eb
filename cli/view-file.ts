// The files that show a result on its graph: pictures, and graph files.
import { join } from 'node:path';
import { UsageError } from '../shared/errors';
import { PACKAGE_ROOT } from '../shared/installation';
import type { ResultChunks } from '../shared/results/result-chunk';
import type { DrawPicture, Picture } from '../shared/views/picture';
import type { View } from '../shared/views/views';

export const VIEW_OF_FORMAT = {
  svg: 'picture',
  html: 'picture',
  graphml: 'graph',
  gexf: 'graph',
} as const satisfies Record<string, View>;

export type ViewFormat = keyof typeof VIEW_OF_FORMAT;

export function isViewFormat(format = ''): format is ViewFormat {
  return Object.hasOwn(VIEW_OF_FORMAT, format);
}

/** `source` names the input, for a picture's heading. */
export async function* viewText(
  format: ViewFormat,
  chunks: ResultChunks,
  source: string,
): AsyncGenerator<string> {
  if (format === 'graphml' || format === 'gexf') {
    const { graphFileText } = require('./graph-file/graph-file') as typeof import('./graph-file/graph-file');
    yield* graphFileText(format, chunks);
    return;
  }
  // A bundle of its own, so that its libraries cost the command's start nothing.
  const { drawPicture }: { drawPicture: DrawPicture } = require(
    join(PACKAGE_ROOT, 'dist/cli/picture/draw.js'),
  );
  for await (const [pictures] of chunks)
    for (const picture of pictures as Picture[]) yield drawPicture(picture, format, source);
}

/** A master of an earlier release passes over the request for a view, and gives the plain rows. */
export function checkIsView(columns: string[]): void {
  if (columns.join() !== 'view')
    throw new UsageError('this cluster cannot make pictures or graph files; upgrade its master and workers');
}
