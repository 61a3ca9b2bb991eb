// Holds each edge file against the first, since a folder may have files that do not belong together.
import { InputError } from '../shared/errors';
import { openEdgeFile } from './detect';
import { areOfOneSeries, holdsEdges, mayDescribeVertices } from './file-names';
import type { EdgeFile } from './graph-file';
import type { InputFile } from './input-file';
import type { ReadOptions } from './options';
import { VertexListAmongEdges } from './table/evidence/choose';

export function edgeOpener(files: InputFile[], options: ReadOptions) {
  let firstFile: InputFile;
  return async (file: InputFile, first?: EdgeFile): Promise<EdgeFile | undefined> => {
    if (!first) firstFile = file;
    const part = await openEdgePart(file, options, first).catch((error) => {
      if (!(error instanceof VertexListAmongEdges)) throw error;
      throw new InputError(`${error.message}; ${sortingAdvice(file, files)}`);
    });
    if (!part?.choice || !first?.choice || part.choice.isKeyed === first.choice.isKeyed) return part;
    const keyed = part.choice.isKeyed ? file : firstFile;
    if (areOfOneSeries(file.name, firstFile.name) || holdsEdges(keyed.name)) return part;
    const doubt = `${keyed.name} may be a list of vertices; if it is, ${sortingAdvice(keyed, files)}`;
    if (mayDescribeVertices(keyed.name))
      throw new InputError(`${doubt}; if it has edges, say --src 1 --dst 2`);
    return { ...part, warnings: [...part.warnings, doubt] };
  };
}

async function openEdgePart(file: InputFile, options: ReadOptions, first?: EdgeFile) {
  const part = await openEdgeFile(file, options, first);
  if (!part || !first) return part;
  const differ = (what: string, advice: string) =>
    new InputError(`${file.name} is ${what}, unlike the first edge file; ${advice}`);
  if (part.undirected !== first.undirected && !options.undirected) {
    throw differ(part.undirected ? 'undirected' : 'directed', 'say --undirected to read all as undirected');
  }
  if (part.weighted !== first.weighted && !options.edgeRecord && !options.noWeight) {
    throw differ(
      part.weighted ? 'weighted' : 'without weights',
      'give all the same columns, or say --weight none',
    );
  }
  return part;
}

function sortingAdvice(vertexFile: InputFile, files: InputFile[]): string {
  const others = files.filter((file) => file !== vertexFile).map(({ name }) => `--edges ${name}`);
  const edges =
    others.length > 4 ? `${others[0]} and so on for the other edge files, with` : others.join(' ');
  return `say ${edges} --vertices ${vertexFile.name}`;
}
