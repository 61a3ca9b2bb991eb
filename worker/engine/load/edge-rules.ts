import type { GraphInput } from '../../../input/graph-input';
import type { VertexRecord } from '../../../shared/api/job';
import { toJson } from '../../../shared/values/json';
import { sum, type Partition } from '../../exchange/exchange';
import type { EdgeList } from '../../storage/edges';
import { hashId, mix } from '../../storage/id-table';
import { BatchQueue } from '../partition/edge-queue';
import { EdgeSorter } from '../partition/edge-sort';
import type { PagePool } from '../partition/page-pool';

/** Turns the rows of the input into the graph's edges, by the rules for undirected and for simple graphs. */
export class EdgeRules {
  private readonly sorter = new EdgeSorter();
  /** Of the edges that this partition keeps. An undirected edge or pair counts in each direction. */
  private readonly counts = { edges: 0, loops: 0, repeatedPairs: 0 };

  constructor(
    private readonly partition: Partition,
    private readonly input: Pick<GraphInput, 'undirected' | 'simple'>,
    private readonly pool: PagePool,
  ) {}

  /** An undirected graph holds each edge in both directions. They are added unless the input has them all. */
  async directed(lists: Generator<EdgeList>): Promise<Generator<EdgeList>> {
    if (!this.input.undirected) return lists;
    const queue = new BatchQueue(this.pool);
    const balance = new Int32Array(2);
    for (const list of lists) {
      addToBalance(balance, list);
      queue.push(list);
    }
    const balances = await this.partition.share(balance);
    const listsBothWays = [0, 1].every((half) => (sum(balances.map((each) => each[half])) | 0) === 0);
    return listsBothWays ? queue.takeAll() : this.withReverses(queue.takeAll());
  }

  /** Takes whole rows, sorted by neighbor, so that parallel edges lie together. */
  readonly select = (sorted: EdgeList): EdgeList => {
    const kept = this.input.simple ? this.simplified(sorted) : sorted;
    this.counts.edges += kept.rows.length;
    if (this.input.undirected) this.countLoopsAndRepeats(kept);
    return kept;
  };

  /** Of the whole graph, once it is built. An undirected edge counts once. */
  async outcome(): Promise<{ edgeCount: number; warning?: string }> {
    const all = await this.partition.share(this.counts);
    const total = (name: keyof typeof this.counts): number => sum(all.map((counts) => counts[name]));
    if (!this.input.undirected) return { edgeCount: total('edges') };
    const edgeCount = (total('edges') + total('loops')) / 2;
    const pairs = total('repeatedPairs') / 2;
    if (pairs === 0) return { edgeCount };
    const warning =
      `${pairs === 1 ? '1 pair of vertices is' : `${pairs} pairs of vertices are`} joined by more than one ` +
      'undirected edge, and each of those edges counts; --simple keeps one for each pair, and drops loops';
    return { edgeCount, warning };
  }

  /** An undirected loop is one edge. */
  private *withReverses(lists: Generator<EdgeList>): Generator<EdgeList> {
    for (const list of lists) {
      yield list;
      const { rows, neighbors, attrs } = list;
      yield this.sorter.where(
        { rows: neighbors, neighbors: rows, attrs },
        (edge) => rows[edge] !== neighbors[edge],
      );
    }
  }

  /** Without loops, and with the lightest of parallel edges. */
  private simplified(sorted: EdgeList): EdgeList {
    const { rows, neighbors, attrs } = sorted;
    for (let edge = rows.length - 1; attrs && edge > 0; edge--)
      if (repeats(sorted, edge)) attrs[edge - 1] = lighter(attrs[edge - 1] as Attr, attrs[edge] as Attr);
    return this.sorter.where(sorted, (edge) => rows[edge] !== neighbors[edge] && !repeats(sorted, edge));
  }

  private countLoopsAndRepeats(sorted: EdgeList): void {
    const { rows, neighbors } = sorted;
    for (let edge = 0; edge < rows.length; edge++) {
      if (rows[edge] === neighbors[edge]) this.counts.loops++;
      else if (repeats(sorted, edge) && !repeats(sorted, edge - 1)) this.counts.repeatedPairs++;
    }
  }
}

type Attr = number | VertexRecord;

/**
 * If one weight is empty, so is the lighter. Records go by their field `weight`, and then by their text: the two
 * directions of an undirected edge may meet them in different orders, and must keep the same one.
 */
function lighter(a: Attr, b: Attr): Attr {
  if (typeof a === 'number' || typeof b === 'number') return Math.min(a as number, b as number);
  const [first, second] = [a, b].map(({ weight }) => (typeof weight === 'number' ? weight : Infinity));
  if (first !== second) return first < second ? a : b;
  return toJson(a) <= toJson(b) ? a : b;
}

/** Whether an edge has the same ends as the one before it. */
function repeats({ rows, neighbors }: EdgeList, edge: number): boolean {
  return edge > 0 && neighbors[edge] === neighbors[edge - 1] && rows[edge] === rows[edge - 1];
}

const weight = new Float64Array(1);
const weightWords = new Int32Array(weight.buffer);

/**
 * Adds 64 bits of hash for each edge, and subtracts those of its reverse. The total over all shares is 0 if the edges
 * pair off with their reverses, attrs included, and otherwise only by a chance of one in 2^64. That saves a shuffle.
 */
function addToBalance(balance: Int32Array, { rows, neighbors, attrs }: EdgeList): void {
  for (let edge = 0; edge < rows.length; edge++) {
    if (Array.isArray(attrs)) weight[0] = hashId(toJson(attrs[edge]));
    else weight[0] = attrs ? attrs[edge] + 0 : 1;
    const low = mix(weightWords[0] ^ 0x2545f491);
    const high = mix(weightWords[1]);
    const row = rows[edge];
    const neighbor = neighbors[edge];
    balance[0] += hashEnds(row, neighbor, low, high) - hashEnds(neighbor, row, low, high);
    balance[1] += hashEnds(~row, ~neighbor, high, low) - hashEnds(~neighbor, ~row, high, low);
  }
}

function hashEnds(first: number, second: number, firstSalt: number, secondSalt: number): number {
  return mix((mix(mix(first ^ firstSalt) ^ secondSalt) + second) | 0);
}
