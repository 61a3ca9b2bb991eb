import type { Partition } from '../../exchange/exchange';
import type { VertexIndex } from '../../storage/vertices';

/** Among ids that count from 0 or 1, programs write -1 for "no parent" or "the end". It stays a vertex, and the user is told. */
export async function sentinelWarning(
  partition: Partition,
  { ids, idKind }: VertexIndex,
): Promise<string | undefined> {
  if (idKind !== 'number') return undefined;
  const lowest = await partition.share(lowestOf(ids as Float64Array));
  if (Math.min(...lowest) !== -1) return undefined;
  return 'the only negative id is -1, which often stands for "none" or marks the end; it was read as a vertex';
}

function lowestOf(ids: Float64Array): number {
  let lowest = 0;
  for (let i = 0; i < ids.length; i++) if (ids[i] < lowest) lowest = ids[i];
  return lowest;
}
