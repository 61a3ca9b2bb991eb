import type { GraphInput, IdBatch } from './graph-input';

const FIRST_EDGES = 5;

/** Ends the reading once it has given enough. */
class Enough extends Error {}

/** The input's first edges, with their ids as written. An empty weight is left out. */
export async function firstEdgesOf(
  input: GraphInput,
): Promise<{ src: string; dst: string; weight?: number }[]> {
  const found: Awaited<ReturnType<typeof firstEdgesOf>> = [];
  const reading = input.readShare(0, 1, {
    edges(count, src, dst, attrs) {
      for (let i = 0; i < count; i++) {
        const attr = attrs?.[i];
        const weight = typeof attr === 'number' && !Number.isNaN(attr) ? { weight: attr } : {};
        if (found.push({ src: idAt(src, i), dst: idAt(dst, i), ...weight }) >= FIRST_EDGES)
          throw new Enough();
      }
    },
    vertices() {},
    advance() {},
  });
  await reading.catch((error) => {
    if (found.length < FIRST_EDGES) throw error;
  });
  return found;
}

export function idAt(ids: IdBatch, i: number): string {
  if (!('bytes' in ids)) return String(ids[i]);
  return Buffer.from(ids.bytes.subarray(ids.starts[i], ids.ends[i])).toString();
}
