import { openAdjacency } from './adjacency';
import { openEdgeList } from './edge-list';
import type { Reader } from './format';
import { isDynamicKonect } from './declarations';
import { openVertexList } from './vertex-list';

export const csvReader: Reader = {
  async edges(source, options, firstPart) {
    const lines = await source.lines();
    if (lines.length === 0) return undefined;
    if (isDynamicKonect(lines, options)) {
      return (require('./konect-events') as typeof import('./konect-events')).reader.edges(source, options);
    }
    return openEdgeList(await source.text(), await source.sample(), options, firstPart);
  },
  async vertices(source, options, edges, firstPart) {
    if ((await source.lines()).length === 0) return undefined;
    return openVertexList(await source.text(), await source.sample(), options, edges, firstPart);
  },
};

export const adjacencyReader: Reader = {
  async edges(source, options) {
    if ((await source.lines()).length === 0) return undefined;
    return openAdjacency(await source.text(), await source.sample(), options);
  },
};
