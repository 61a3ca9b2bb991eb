import type {
  Adjacency,
  Arrived,
  Column,
  EdgeBlock,
  GraphShare,
  IndexList,
} from '../../../shared/api/blocks';
import type { VertexId } from '../../../shared/ids';
import { copyValue } from '../../../shared/values/copy';
import { isTypedArray } from '../../../shared/values/kinds';
import { degreesOf, type Edges } from '../../storage/edges';
import { membersOf, type Vertices } from '../../storage/vertices';
import { showBriefly } from '../blame';
import type { Aggregated, Context } from '../context';
import type { IndexedPartition } from '../partition/indexed';
import { TouchedVertices } from '../partition/touched';
import { picked, putAt, stretchOf } from './columns';
import { firstNotBelow, merged, type Courier } from './courier';
import { MirrorIndex } from './mirror-index';
import { plainColumn, type ShareEdges } from './share-edges';

type Merge = (own: unknown, arrived: unknown) => unknown;

const METHODS = [
  'edgeBlocks',
  'inEdges',
  'outEdges',
  'slotsOf',
  'toMirrors',
  'toOwners',
  'send',
  'sendToMirrors',
  'fetch',
  'swap',
] as const;

/** What a block program sees of one partition. It checks the program's arguments, and hands out only copies. */
export class Share implements GraphShare<unknown, unknown, Aggregated> {
  readonly partition: number;
  readonly partitions: number;
  readonly ownCount: number;
  readonly slotCount: number;
  readonly aggregate: Context['aggregate'];
  readonly #indexed: IndexedPartition;
  readonly #graph: { vertices: Vertices; edges: Edges };
  readonly #edges: ShareEdges;
  readonly #courier: Courier;
  readonly #context: Context;
  readonly #made = new Map<string, unknown>();

  constructor(
    partition: IndexedPartition,
    graph: { vertices: Vertices; edges: Edges },
    edges: ShareEdges,
    courier: Courier,
    context: Context,
  ) {
    this.partition = partition.number;
    this.partitions = partition.count;
    this.ownCount = partition.index.ids.length;
    this.slotCount = edges.space.slots.numbers.length;
    this.aggregate = context.aggregate;
    this.#indexed = partition;
    this.#graph = graph;
    this.#edges = edges;
    this.#courier = courier;
    this.#context = context;
    // As those of an edge or a vertex, the methods survive destructuring.
    for (const name of METHODS) this[name] = this[name].bind(this) as never;
  }

  get superstep(): number {
    return this.#context.superstep;
  }

  get aggregated(): Aggregated {
    return this.#context.aggregated;
  }

  get vertices(): Uint32Array {
    return this.#once('vertices', () => membersOf(this.#graph.vertices));
  }

  get addresses(): Uint32Array {
    return this.#once('addresses', () => this.#edges.space.slots.numbers.slice());
  }

  get ids(): Float64Array | VertexId[] {
    return this.#once('ids', () => this.#indexed.index.ids.slice() as Float64Array | VertexId[]);
  }

  get values(): ArrayLike<unknown> {
    return this.#once('values', () => plainColumn(this.#graph.vertices.values).slice());
  }

  get inDegrees(): Uint32Array {
    return this.#once('inDegrees', () => degreesOf(this.#graph.edges).inDegrees.slice());
  }

  get outDegrees(): Uint32Array {
    return this.#once('outDegrees', () => degreesOf(this.#graph.edges).outDegrees.slice());
  }

  edgeBlocks(): readonly EdgeBlock<unknown>[] {
    return this.#edges.edgeBlocks();
  }

  inEdges(): Adjacency<unknown> {
    return this.#once('inEdges', () => this.#edges.adjacency('in'));
  }

  outEdges(): Adjacency<unknown> {
    return this.#once('outEdges', () => this.#edges.adjacency('out'));
  }

  slotsOf(addresses: IndexList): Int32Array {
    const touched = this.#once('touched', () => {
      const made = new TouchedVertices(this.#indexed, this.#indexed.index);
      made.addAll(this.#edges.space.slots.numbers);
      made.assignSlots();
      return made;
    });
    return touched.slotsOf(indicesIn('slotsOf', addresses));
  }

  toMirrors(column: Column): Promise<void>;
  toMirrors(column: Column, slots: IndexList): Promise<Uint32Array>;
  toMirrors(column: Column, slots?: IndexList): Promise<Uint32Array | void> {
    checkLength('toMirrors', column, this.slotCount, 'slot');
    return this.#courier.begin<Uint32Array | void>('toMirrors', () =>
      slots === undefined ? this.#copyToEveryMirror(column) : this.#copyToMirrors(column, slots),
    );
  }

  toOwners<C extends Column>(
    column: C,
    merge: (own: C[number], arrived: C[number]) => C[number],
    slots?: IndexList,
  ): Promise<Uint32Array> {
    checkLength('toOwners', column, this.slotCount, 'slot');
    if (typeof merge !== 'function')
      throw new Error(`toOwners needs a function that merges two values, and got ${showBriefly(merge)}`);
    return this.#courier.begin('toOwners', () => this.#mergeIntoOwners(column, merge as Merge, slots));
  }

  send<Columns extends Column[]>(addresses: IndexList, ...columns: Columns): Promise<Arrived<Columns>> {
    for (const column of columns) checkLength('send', column, addresses.length, 'address');
    return this.#courier.begin('send', () =>
      this.#courier.send('send', indicesIn('send', addresses), columns),
    );
  }

  sendToMirrors<Columns extends Column[]>(slots: IndexList, ...columns: Columns): Promise<Arrived<Columns>> {
    for (const column of columns) checkLength('sendToMirrors', column, slots.length, 'slot in the list');
    const own = this.#slotsIn('sendToMirrors', slots, this.ownCount);
    return this.#courier.begin('sendToMirrors', () => this.#sendToMirrors('sendToMirrors', own, columns));
  }

  fetch<C extends Column>(addresses: IndexList, column: C): Promise<C> {
    checkLength('fetch', column, this.ownCount, 'own slot');
    return this.#courier.begin('fetch', () => this.#courier.fetch(indicesIn('fetch', addresses), column));
  }

  swap<T>(valueFor: (partition: number) => T): Promise<T[]> {
    if (typeof valueFor !== 'function')
      throw new Error(`swap needs a function, such as () => value, and got ${showBriefly(valueFor)}`);
    return this.#courier.begin('swap', () => this.#courier.swap('swap', valueFor));
  }

  async #copyToMirrors(column: Column, slots: IndexList): Promise<Uint32Array> {
    const own = within(this.#slotsIn('toMirrors', slots, this.slotCount), 0, this.ownCount);
    const [mirrors, values] = await this.#sendToMirrors('toMirrors with slots', own, [picked(column, own)]);
    putAt(column, mirrors, values);
    return mirrors;
  }

  async #copyToEveryMirror(column: Column): Promise<void> {
    const { routes, slots } = this.#edges.space;
    const arrived = await this.#courier.exchange('toMirrors', (to) => [picked(column, routes[to])]);
    arrived.forEach(([values], owner) => {
      if (isTypedArray(column)) column.set(values as Float64Array, slots.starts[owner]);
      else for (let i = 0; i < values.length; i++) column[slots.starts[owner] + i] = values[i];
    });
  }

  async #mergeIntoOwners(column: Column, merge: Merge, slots?: IndexList): Promise<Uint32Array> {
    const arrived =
      slots === undefined ? await this.#sendAllToOwners(column) : [await this.#sendToOwners(column, slots)];
    const isListed = this.#once('isListed', () => new Uint8Array(this.ownCount));
    const room = this.#once('changed', () => new Uint32Array(this.ownCount));
    let count = 0;
    for (const [own, values] of arrived) count = mergeInto(column, own, values, merge, isListed, room, count);
    const changed = room.slice(0, count);
    if (count > this.ownCount / 64) isListed.fill(0);
    else for (let i = 0; i < count; i++) isListed[changed[i]] = 0;
    return changed;
  }

  #sendToOwners(column: Column, slots: IndexList): Promise<Arrived<[Column]>> {
    const mirrors = within(this.#slotsIn('toOwners', slots, this.slotCount), this.ownCount, this.slotCount);
    const addresses = picked(this.#edges.space.slots.numbers, mirrors);
    return this.#courier.send('toOwners with slots', addresses, [picked(column, mirrors)]);
  }

  async #sendAllToOwners(column: Column): Promise<Arrived<[Column]>[]> {
    const { routes, slots } = this.#edges.space;
    const arrived = await this.#courier.exchange('toOwners', (owner) => {
      const first = slots.starts[owner];
      const values = stretchOf(column, first, first + (owner === this.partition ? 0 : slots.counts[owner]));
      return [Array.isArray(values) ? copyValue(values) : values];
    });
    return arrived.map(([values], from) => [routes[from], values]);
  }

  async #sendToMirrors<Columns extends Column[]>(what: string, own: Uint32Array, columns: Columns) {
    const { routes, slots } = this.#edges.space;
    const index = this.#once('mirrors', () => new MirrorIndex(routes, this.ownCount));
    const { starts, messages, positions } = index.copiesOf(own);
    const sent = [positions, ...columns.map((column) => picked(column, messages))];
    const parcels = await this.#courier.carry(what, { starts, columns: sent });
    const arrived = merged(parcels, sent) as Arrived<Columns>;
    let end = 0;
    parcels.forEach(([{ length }], owner) =>
      addTo(arrived[0].subarray(end, (end += length)), slots.starts[owner]),
    );
    return arrived;
  }

  #slotsIn(what: string, given: IndexList, limit: number): Uint32Array {
    const slots = indicesIn(what, given);
    const stranger = firstNotBelow(slots, limit);
    if (stranger >= 0) throw new Error(`${what} needs slots below ${limit}, and got ${slots[stranger]}`);
    return slots;
  }

  #once<T>(name: string, make: () => T): T {
    if (!this.#made.has(name)) this.#made.set(name, make());
    return this.#made.get(name) as T;
  }
}

function indicesIn(what: string, given: IndexList): Uint32Array {
  if (given instanceof Uint32Array) return given;
  const wrong = (found: unknown): Error =>
    new Error(`${what} needs a list of whole numbers from 0, and got ${showBriefly(found)}`);
  if (!Array.isArray(given) && !isTypedArray(given)) throw wrong(given);
  const indices = new Uint32Array(given);
  for (let i = 0; i < indices.length; i++) if (indices[i] !== given[i]) throw wrong(given[i]);
  return indices;
}

function checkLength(what: string, column: Column, least: number, each: string): void {
  if (!Array.isArray(column) && !isTypedArray(column))
    throw new Error(`${what} needs an array or a typed array as its column`);
  if (column.length < least)
    throw new Error(`${what} needs a value for each ${each}, ${least} here, and got ${column.length}`);
}

function within(slots: Uint32Array, first: number, end: number): Uint32Array {
  const kept = new Uint32Array(slots.length);
  let count = 0;
  for (let i = 0; i < slots.length; i++) if (slots[i] >= first && slots[i] < end) kept[count++] = slots[i];
  return kept.subarray(0, count);
}

function addTo(numbers: Uint32Array, amount: number): void {
  for (let i = 0; i < numbers.length; i++) numbers[i] += amount;
}

/** Lists each slot that changes, once, from `count` on, and returns the new count. An object may always have changed. */
function mergeInto(
  column: Column,
  slots: Uint32Array,
  values: Column,
  merge: Merge,
  isListed: Uint8Array,
  changed: Uint32Array,
  count: number,
): number {
  for (let i = 0; i < slots.length; i++) {
    const slot = slots[i];
    const before = column[slot];
    const after = merge(before, values[i]);
    if (after === undefined && before !== undefined)
      throw new Error('the merge of toOwners returned nothing');
    const isObject = typeof after === 'object' && after !== null;
    // A captured object would be shared with the other partitions on this thread.
    column[slot] = isObject && after !== before && after !== values[i] ? copyValue(after) : after;
    if (isListed[slot] || (!isObject && Object.is(column[slot], before))) continue;
    isListed[slot] = 1;
    changed[count++] = slot;
  }
  return count;
}
