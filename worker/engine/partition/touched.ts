import type { Partition } from '../../exchange/exchange';
import type { EdgeList, Slots } from '../../storage/edges';
import { countBits, listBits } from '../../storage/index-set';
import type { VertexIndex } from '../../storage/vertices';

/** The slots from `first` up to `end`, as rows. */
export interface RowRange {
  first: number;
  end: number;
}

/**
 * The vertices that a partition's edges touch, and then their slots. A bit for each vertex of the job, with a running
 * count for each word, does the work of a hash table in a fraction of the cache.
 */
export class TouchedVertices {
  private readonly words: Int32Array;
  /** For each word: how many edges have their row in it, the slot of its first vertex, and its range of rows. */
  private readonly edgeCounts: Uint32Array;
  private readonly firstSlots: Uint32Array;
  private readonly ranges: Uint32Array;
  /** In the order of their slots. */
  private readonly owners: number[];
  private readonly ownerWords: number;

  constructor({ number, count }: Partition, { ids, stride }: VertexIndex) {
    this.owners = [...new Set([number, ...Array(count).keys()])];
    this.ownerWords = stride / 32;
    this.words = new Int32Array(count * this.ownerWords);
    this.edgeCounts = new Uint32Array(this.words.length);
    this.firstSlots = new Uint32Array(this.words.length);
    this.ranges = new Uint32Array(this.words.length);
    for (let vertex = number * stride; vertex < number * stride + ids.length; vertex++)
      this.words[vertex >>> 5] |= 1 << vertex;
  }

  add({ rows, neighbors }: EdgeList): void {
    const { words, edgeCounts } = this;
    for (let edge = 0; edge < rows.length; edge++) {
      const row = rows[edge];
      const neighbor = neighbors[edge];
      edgeCounts[row >>> 5]++;
      words[row >>> 5] |= 1 << row;
      words[neighbor >>> 5] |= 1 << neighbor;
    }
  }

  addAll(vertices: Uint32Array): void {
    const { words } = this;
    for (let i = 0; i < vertices.length; i++) words[vertices[i] >>> 5] |= 1 << vertices[i];
  }

  /** No more edges may follow. */
  assignSlots(): Slots {
    const { words, firstSlots, owners, ownerWords } = this;
    const numbers = new Uint32Array(words.reduce((count, bits) => count + countBits(bits), 0));
    const starts = new Uint32Array(owners.length);
    const counts = new Uint32Array(owners.length);
    let slot = 0;
    for (const owner of owners) {
      starts[owner] = slot;
      for (let word = owner * ownerWords; word < (owner + 1) * ownerWords; word++) {
        firstSlots[word] = slot;
        slot = listBits(words[word], word * 32, numbers, slot);
      }
      counts[owner] = slot - starts[owner];
    }
    return { numbers, starts, counts };
  }

  /** Cuts the rows into ranges of about `rangeEdges` edges. The last range ends near the last row that has any. */
  cutRows(rangeEdges: number): RowRange[] {
    const { words, edgeCounts, firstSlots, ownerWords } = this;
    const ranges: RowRange[] = [];
    let edges = Infinity;
    for (const owner of this.owners) {
      for (let word = owner * ownerWords; word < (owner + 1) * ownerWords; word++) {
        if (edgeCounts[word] === 0) continue;
        if ((edges += edgeCounts[word]) > rangeEdges) {
          ranges.push({ first: ranges.at(-1)?.end ?? 0, end: 0 });
          edges = edgeCounts[word];
        }
        this.ranges[word] = ranges.length - 1;
        ranges[ranges.length - 1].end = firstSlots[word] + countBits(words[word]);
      }
    }
    return ranges;
  }

  /** Rewrites vertex numbers as slots, and fills `ranges` with each edge's range of rows. */
  toSlots({ rows, neighbors }: EdgeList, ranges: Uint32Array): void {
    for (let edge = 0; edge < rows.length; edge++) ranges[edge] = this.ranges[rows[edge] >>> 5];
    this.rewrite(rows);
    this.rewrite(neighbors);
  }

  /** Rewrites the numbers of touched vertices as slots. */
  rewrite(vertices: Uint32Array): void {
    rewriteAsSlots(vertices, this.words, this.firstSlots);
  }

  /** The slot of each vertex, or −1 if it is not touched. */
  slotsOf(vertices: Uint32Array): Int32Array {
    const { words } = this;
    const slots = new Int32Array(vertices);
    this.rewrite(new Uint32Array(slots.buffer));
    for (let i = 0; i < slots.length; i++)
      if ((words[vertices[i] >>> 5] & (1 << vertices[i])) === 0) slots[i] = -1;
    return slots;
  }
}

function rewriteAsSlots(vertices: Uint32Array, words: Int32Array, firstSlots: Uint32Array): void {
  for (let i = 0; i < vertices.length; i++) {
    const word = vertices[i] >>> 5;
    const bits = words[word];
    // Busy vertices are numbered together and all touched, so most words are full.
    vertices[i] =
      firstSlots[word] + (bits === -1 ? vertices[i] & 31 : countBits(bits & ~(-1 << vertices[i])));
  }
}
