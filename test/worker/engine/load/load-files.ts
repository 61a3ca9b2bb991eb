import { loadPartition } from '../../../../worker/engine/load/load';
import { defaultStrategy } from '../../../../worker/engine/partition/placement';
import { Exchange } from '../../../../worker/exchange/exchange';
import { startOf } from '../../../../worker/storage/blocks';
import type { Edges } from '../../../../worker/storage/edges';
import { readerOf } from '../../../../worker/storage/values';
import { openIn, type Options } from '../../../input/read-graph';
import { temporaryFolder } from '../../../support/command';

export function partitionsOf(count: number) {
  return new Exchange([[[...Array(count).keys()]]], 0, 0, { relay: async (parcels) => parcels }).partitions;
}

/** A partition's edges in their order, as `[source, destination, attr]`. */
export function edgesIn({
  topology: { blocks, ids },
  attrs,
}: Pick<Edges, 'topology' | 'attrs'>): unknown[][] {
  return blocks.flatMap((block, number) => {
    const attrAt = attrs ? readerOf(attrs[number].values) : () => 1;
    const edges = [];
    block.rows.forEach((row, i) => {
      for (let edge = startOf(block, i); edge < block.ends[i]; edge++)
        edges.push([ids[block.neighbors[edge]], ids[row], attrAt(edge)]);
    });
    return edges;
  });
}

const shown = (value: unknown) => (typeof value === 'object' ? Object.values(value).join() : value);

/** Loads the edge file `g`, and any vertex file `v`. One partition and three must give the same graph and warnings. */
export async function load(files: { g: string; v?: string }, options: Options = {}) {
  const input = await openIn(temporaryFolder(files), {
    edges: ['g'],
    vertices: files.v ? ['v'] : [],
    ...options,
  });
  const outcomes = [];
  let loaded;
  for (const count of [1, 3]) {
    const settings = {
      forceStrings: options.idType === 'string',
      strategy: defaultStrategy(count),
      onBytes() {},
    };
    loaded = await Promise.all(
      partitionsOf(count).map((partition) => loadPartition(partition, input, settings)),
    );
    outcomes.push({
      ids: loaded.flatMap(({ index }) => [...index.ids]).sort(),
      edges: loaded.flatMap(({ edges }) => edgesIn(edges).map((edge) => edge.map(shown).join(' '))).sort(),
      records: Object.fromEntries(
        loaded.flatMap(({ index, vertices }) => Array.from(index.ids, (id, i) => [id, vertices.values[i]])),
      ),
      edgeCount: loaded[0].edgeCount,
      warnings: loaded[0].warnings,
    });
  }
  expect(outcomes[1]).toEqual(outcomes[0]);
  return { ...outcomes[0], index: loaded[2].index };
}
