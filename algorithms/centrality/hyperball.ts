// Estimates how many vertices lie at each distance from each vertex.
// Method: every vertex has a sketch of those within so many hops, and each superstep adds its neighbors' sketches to
// it. A sketch of 512 columns takes a kilobyte, so the vertices are counted in 16 parts, each with 32 of the columns.
// Boldi and Vigna, "In-core computation of geometric centralities with HyperBall", 2013.
import type { Graph } from '../../shared/api/graph';
import { countBits, numbered, type NumberedShare, Sketch, total } from '../toolkit';

const PARTS = 16;

interface Balls {
  /** The vertices being counted are those whose ordinals leave this remainder. */
  part: number;
  hops: number;
  /** By slot: the words of its sketch, and whether the last hop changed them. */
  words: Int32Array;
  changed: Uint8Array;
  /** By own slot: the estimate for this part so far; and over all parts, the others that reach it and their terms. */
  within: Float64Array;
  others: Float64Array;
  sums: Float64Array;
}

/** `result` gets the number of others that reach a vertex, and the sum of `termOf` their distances. */
export async function estimateDistances<V, E>(
  graph: Graph<V, E>,
  termOf: (hops: number) => number,
  result: (others: number, sum: number, vertices: number) => number,
): Promise<Graph<number, E>> {
  const vertices = await graph.numVertices();
  const sketch = new Sketch(Math.ceil(vertices / PARTS), 32);
  const width = Math.ceil(sketch.positions / 32);
  return numbered(graph).blocks({
    layout: 'byDestination',
    start: ({ ownCount, slotCount }): Balls => ({
      ...{ part: 0, hops: 0, words: new Int32Array(width * slotCount), changed: new Uint8Array(slotCount) },
      ...{
        within: new Float64Array(ownCount),
        others: new Float64Array(ownCount),
        sums: new Float64Array(ownCount),
      },
    }),
    steps: [
      async function grow(share, balls) {
        const grown = balls.hops === 0 ? seed(share, balls, sketch, width) : hop(share, balls, width);
        for (const slot of grown) {
          const more = sketch.estimate(countOnes(balls.words, width * slot, width)) - balls.within[slot];
          balls.within[slot] += more;
          if (balls.hops === 0) continue;
          balls.others[slot] += more;
          balls.sums[slot] += more * termOf(balls.hops);
        }
        await tellMirrors(share, balls, grown, width);
        if ((await total(share, grown.length)) > 0) balls.hops++;
        else [balls.part, balls.hops] = [balls.part + 1, 0];
        return share.partition === 0 ? PARTS - balls.part : 0;
      },
    ],
    finish: (_share, { others, sums }) => sums.map((sum, slot) => result(others[slot], sum, vertices)),
  });
}

// These two return the own slots whose sketches they have changed.

function seed(
  share: NumberedShare,
  { part, words, within }: Balls,
  sketch: Sketch,
  width: number,
): Uint32Array {
  words.fill(0);
  within.fill(0);
  const members = share.vertices.filter((slot) => share.values[slot] % PARTS === part);
  for (const slot of members) {
    const position = sketch.positionOf(share.values[slot], PARTS);
    words[width * slot + (position >>> 5)] = 1 << position;
  }
  return members;
}

function hop(share: NumberedShare, { words, changed }: Balls, width: number): Uint32Array {
  const { offsets, neighbors } = share.inEdges();
  const before = words.slice();
  return share.vertices.filter((slot) => {
    let added = 0;
    for (let edge = offsets[slot], end = offsets[slot + 1]; edge < end; edge++) {
      if (changed[neighbors[edge]] === 0) continue;
      for (
        let own = width * slot, theirs = width * neighbors[edge], left = width;
        left > 0;
        left--, own++, theirs++
      ) {
        added |= before[theirs] & ~words[own];
        words[own] |= before[theirs];
      }
    }
    return added !== 0;
  });
}

async function tellMirrors(
  share: NumberedShare,
  { words, changed }: Balls,
  grown: Uint32Array,
  width: number,
): Promise<void> {
  const columns = Array.from({ length: width }, (_, word) => grown.map((slot) => words[width * slot + word]));
  const [mirrors, ...arrived] = await share.sendToMirrors(grown, ...columns);
  arrived.forEach((column, word) =>
    mirrors.forEach((mirror, i) => (words[width * mirror + word] = column[i])),
  );
  changed.fill(0);
  for (const slots of [grown, mirrors]) for (const slot of slots) changed[slot] = 1;
}

function countOnes(words: Int32Array, first: number, count: number): number {
  let ones = 0;
  for (let i = first; i < first + count; i++) ones += countBits(words[i]);
  return ones;
}
