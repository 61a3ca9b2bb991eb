import type { Adjacency, EdgeBlock } from '../../../shared/api/blocks';
import { InputError, JobError } from '../../../shared/errors';
import type { Column } from '../../../shared/values/column';
import { copyValue } from '../../../shared/values/copy';
import { longestBlock } from '../../storage/blocks';
import type { Edges } from '../../storage/edges';
import { unpacked, type Values } from '../../storage/values';
import type { IndexedPartition } from '../partition/indexed';
import { asBlock, matrixOf, transposed, type Matrix, type RowsWithAttrs } from './adjacency';
import { gatherRows, isAsStored, type LayoutPlan, type SlotSpace } from './layout';

/** The edges that one share of a block program holds, in the forms that the program may ask for. */
export class ShareEdges {
  private readonly built: { blocks?: EdgeBlock<unknown>[]; in?: Matrix; out?: Matrix };
  /** Of the graph's own blocks, once the program has been given them. */
  private checksum?: number;

  private constructor(
    readonly space: SlotSpace,
    private readonly blocks: readonly RowsWithAttrs[],
    private readonly rowsAreSources: boolean,
    private readonly hasAttrs: boolean,
    private readonly guarded: boolean,
    inEdges?: Matrix,
  ) {
    this.built = { in: inEdges };
  }

  /** With `guarded`, `checkUnchanged` notices a change to the graph's own blocks. */
  static async open(
    partition: IndexedPartition,
    edges: Edges,
    plan: LayoutPlan & { guarded: boolean },
  ): Promise<ShareEdges> {
    const blocks = storedBlocks(edges, plan.attrs);
    if (isAsStored(edges, plan.layout)) {
      const { slots, routes } = edges.topology;
      const space = { slots, routes: routes.map(({ vertices }) => vertices) };
      return new ShareEdges(space, blocks, edges.flipped, plan.attrs, plan.guarded);
    }
    const { matrix, ...space } = await gatherRows(partition, edges, blocks, plan);
    return new ShareEdges(space, [asBlock(matrix)], false, plan.attrs, false, matrix);
  }

  edgeBlocks(): EdgeBlock<unknown>[] {
    if (this.rowsAreSources)
      return (this.built.blocks ??= [shown(asBlock(this.matrix('in')), this.hasAttrs)]);
    if (this.guarded) this.checksum ??= checksumOf(this.blocks);
    return (this.built.blocks ??= this.blocks.map((block) => shown(block, this.hasAttrs)));
  }

  adjacency(direction: 'in' | 'out'): Adjacency<unknown> {
    return shown(this.matrix(direction), this.hasAttrs);
  }

  checkUnchanged(): void {
    if (this.checksum === undefined || this.checksum === checksumOf(this.blocks)) return;
    throw new JobError(
      'a block program changed the arrays of edgeBlocks(), which belong to the graph: change a copy',
    );
  }

  private matrix(direction: 'in' | 'out'): Matrix {
    const build = this.rowsAreSources === (direction === 'out') ? matrixOf : transposed;
    return (this.built[direction] ??= build(this.blocks, this.space.slots.numbers.length, this.hasAttrs));
  }
}

/** Their arrays are getters, so that a block which lies on disk is read only while it is used. */
function storedBlocks({ topology, attrs, missingWeight }: Edges, hasAttrs: boolean): RowsWithAttrs[] {
  const ones = hasAttrs && !attrs ? new Float64Array(longestBlock(topology.blocks)).fill(1) : undefined;
  return topology.blocks.map((block, number) => {
    const stored = hasAttrs ? attrs?.[number] : undefined;
    const fixed =
      stored && !ArrayBuffer.isView(stored.shape)
        ? plainColumn(stored.values)
        : ones?.subarray(0, block.edgeCount);
    const shownBlock = {
      get rows() {
        return block.rows;
      },
      get ends() {
        return block.ends;
      },
      get neighbors() {
        return block.neighbors;
      },
      get attrs() {
        return fixed ?? (stored?.values as Float64Array | undefined);
      },
    };
    if (missingWeight && shownBlock.attrs?.includes(NaN)) throw new InputError(missingWeight);
    return shownBlock;
  });
}

/** Numbers as they are, and anything else as copies that a program may change. */
export function plainColumn(values: Values): Column {
  const column = unpacked(values);
  if (!Array.isArray(column)) return column;
  return column.every((value) => typeof value === 'number') ? Float64Array.from(column) : copyValue(column);
}

/** Not enumerable, so that the edges stay a value that a state may hold. */
const MISSING_ATTRS: PropertyDescriptor = {
  get(): never {
    throw new Error("it read the edges' values, so it needs the option attrs: true");
  },
};

function shown<Rows extends { attrs?: Column }>(rows: Rows, hasAttrs: boolean): Rows & { attrs: Column } {
  const fields = Object.getOwnPropertyDescriptors(rows);
  return Object.create(Object.prototype, hasAttrs ? fields : { ...fields, attrs: MISSING_ATTRS });
}

function checksumOf(blocks: readonly RowsWithAttrs[]): number {
  let checksum = 0;
  for (const { rows, ends, neighbors, attrs } of blocks) {
    for (const array of [rows, ends, neighbors, attrs]) {
      if (!ArrayBuffer.isView(array)) continue;
      checksum = addWords(checksum, new Int32Array(array.buffer, array.byteOffset, array.byteLength / 4));
    }
  }
  return checksum;
}

/** The rotation lets a change in a high bit, such as a sign, reach the low ones. */
function addWords(checksum: number, words: Int32Array): number {
  for (let i = 0; i < words.length; i++) checksum = (((checksum << 5) | (checksum >>> 27)) + words[i]) | 0;
  return checksum;
}
