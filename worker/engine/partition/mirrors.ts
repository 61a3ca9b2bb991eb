import type { Partition } from '../../exchange/exchange';
import { NEIGHBOR, ROW, type Route, type Topology } from '../../storage/edges';
import { firstAtLeast } from '../../storage/index-set';
import {
  columnsOf,
  readerOf,
  resizedValues,
  sameShape,
  scatterValues,
  valuesFor,
  type Unboxed,
  type Values,
} from '../../storage/values';
import { membersOf, type Vertices } from '../../storage/vertices';
import { BatchMaker, valuesIn, type Batch } from './batches';
import { packPositions, unpackPositions, type Positions } from './positions';

/** Some owned vertices, in rising order, and the sides of an edge at which their mirrors care. */
export interface Selection {
  vertices: Uint32Array;
  sides: number;
}

/** A selection of fewer than one in this many of a route's vertices is searched for, and a larger one scanned for. */
const SEARCH_COST = 16;
const [CHANGED, ACTIVE] = [1, 2];

/** Without positions, the values are for the whole route. */
type Update = [changed: Positions | undefined, active: Positions | undefined, ...Batch];

/** The vertices of a route whose values are to be sent, and where on it they are. */
interface Sending {
  vertices: Uint32Array;
  positions?: Positions;
}

/** Keeps the values that a partition's edges read up to date with their owners. */
export class Mirrors {
  /** By owned vertex, and which marks have been made in this update. */
  private readonly marks: Uint8Array;
  private marked = 0;
  /** By route, what to send when every value is to go. */
  private readonly everything: Sending[] = [];
  /** For positions on any one route. A fresh array in each superstep would keep the garbage collector busy. */
  private readonly room: Uint32Array;

  /** `read` holds the vertices that have a value, and the sides at which it is read. */
  constructor(
    private readonly partition: Partition,
    private readonly topology: Topology,
    private readonly read: Selection,
    private readonly batchMakers = topology.routes.map(() => new BatchMaker()),
  ) {
    const { rowDegrees, routes, slots } = topology;
    this.marks = new Uint8Array(rowDegrees.length);
    this.room = new Uint32Array(Math.max(...slots.counts, ...routes.map(({ vertices }) => vertices.length)));
  }

  /**
   * Sends the `changed` vertices' values to their mirrors, and has the mirrors of the `active` ones handed to
   * `activate`. Returns `values`, which has room for every slot, with what arrived. A partition that owns no
   * vertex has no values until then.
   */
  async update(
    values: Values | undefined,
    changed: Uint32Array,
    active?: Selection,
    activate?: (slots: Uint32Array) => void,
  ): Promise<Values | undefined> {
    const { ids, slots } = this.topology;
    const updates = await this.partition.lend((to) => values && this.updateFor(to, values, changed, active));
    if (this.marked !== 0) this.marks.fill(0);
    this.marked = 0;
    updates.forEach((update, owner) => {
      if (!update) return;
      const [positions, activated, ...batch] = update;
      if (activated) activate?.(unpackPositions(activated, slots.starts[owner], this.room));
      const arrived = valuesIn(batch);
      if (arrived.length === 0) return;
      values = this.store(values ?? valuesFor(readerOf(arrived)(0), ids.length), owner, positions, arrived);
    });
    return values;
  }

  private store(values: Values, owner: number, positions: Positions | undefined, arrived: Values): Values {
    const first = this.topology.slots.starts[owner];
    if (positions) return scatterValues(values, unpackPositions(positions, first, this.room), arrived);
    if (!sameShape(values, arrived)) {
      const slots = this.room.subarray(0, arrived.length).map((_, position) => first + position);
      return scatterValues(values, slots, arrived);
    }
    const targets = columnsOf(values as Unboxed);
    columnsOf(arrived as Unboxed).forEach((column, field) => targets[field].set(column, first));
    return values;
  }

  private updateFor(
    to: number,
    values: Values,
    changed: Uint32Array,
    active?: Selection,
  ): Update | undefined {
    const route = this.topology.routes[to];
    if (route.vertices.length === 0) return undefined;
    const activated = active && this.find(route, active, ACTIVE);
    // Picking out the numbers that changed costs more than sending the few that did not.
    const sendsAll = changed.length >= this.read.vertices.length * (Array.isArray(values) ? 1 : 0.75);
    const { vertices, positions } = sendsAll ? this.everythingFor(to) : this.sending(route, changed);
    if (vertices.length === 0 && !activated?.length) return undefined;
    return [positions, activated, ...this.batchMakers[to].gather(values, vertices)];
  }

  private everythingFor(to: number): Sending {
    if (!this.everything[to]) {
      const route = this.topology.routes[to];
      if (this.read.vertices.length === this.marks.length && allAt(route.sides, this.read.sides))
        return (this.everything[to] = { vertices: route.vertices });
      const { vertices, positions } = this.sending(route, this.read.vertices);
      this.everything[to] = { vertices: vertices.slice(), positions };
    }
    return this.everything[to];
  }

  /** Its vertices are valid until the next call. */
  private sending(route: Route, vertices: Uint32Array): Sending {
    const positions = this.find(route, { vertices, sides: this.read.sides }, CHANGED);
    const found = unpackPositions(positions, 0, this.room);
    for (let i = 0; i < found.length; i++) found[i] = route.vertices[found[i]];
    return { vertices: found, positions };
  }

  /** The selection's positions on the route. Its vertices get the mark, once, if some route is scanned for them. */
  private find(route: Route, { vertices, sides }: Selection, mark: number): Positions {
    if (sides === 0) return new Uint32Array(0);
    if (vertices.length * SEARCH_COST < route.vertices.length)
      return packPositions(searchRoute(route, vertices, sides, this.room), 0, route.vertices.length);
    if ((this.marked & mark) === 0) markAll(this.marks, vertices, mark);
    this.marked |= mark;
    return scanRoute(route, this.marks, mark, sides);
  }
}

function allAt(sides: Uint8Array, wanted: number): boolean {
  return [0, ROW, NEIGHBOR, ROW | NEIGHBOR].every((side) => (side & wanted) !== 0 || !sides.includes(side));
}

function markAll(marks: Uint8Array, vertices: Uint32Array, mark: number): void {
  for (let i = 0; i < vertices.length; i++) marks[vertices[i]] |= mark;
}

function searchRoute(route: Route, vertices: Uint32Array, sides: number, room: Uint32Array): Uint32Array {
  let count = 0;
  for (let i = 0, at = 0; i < vertices.length; i++) {
    at = firstAtLeast(route.vertices, vertices[i], at);
    if (at === route.vertices.length) break;
    if (route.vertices[at] === vertices[i] && (route.sides[at] & sides) !== 0) room[count++] = at;
  }
  return room.subarray(0, count);
}

function scanRoute(route: Route, marks: Uint8Array, mark: number, sides: number): Int32Array {
  const bitmap = new Int32Array(Math.ceil(route.vertices.length / 32));
  for (let word = 0; word < bitmap.length; word++)
    bitmap[word] = scanWord(route, marks, mark, sides, 32 * word);
  return bitmap;
}

/** A function of its own is optimised after a few calls, where a long loop would go on slowly for a superstep. */
function scanWord(
  { vertices, sides }: Route,
  marks: Uint8Array,
  mark: number,
  wanted: number,
  first: number,
): number {
  const end = Math.min(first + 32, vertices.length);
  let bits = 0;
  // Written without a branch, which the processor could not predict: each term is 1 unless its flags are 0.
  for (let at = first; at < end; at++)
    bits |= ((((marks[vertices[at]] & mark) + 3) >> 2) & (((sides[at] & wanted) + 3) >> 2)) << at;
  return bits;
}

/** The values by slot, with the mirrors at the given sides filled in. */
export async function mirrorValues(
  partition: Partition,
  topology: Topology,
  vertices: Vertices,
  sides: number,
): Promise<Values> {
  const members = membersOf(vertices);
  const slotCount = topology.ids.length;
  const own = members.length > 0 ? resizedValues(vertices.values, slotCount) : undefined;
  const mirrors = new Mirrors(partition, topology, { vertices: members, sides });
  return (await mirrors.update(own, members)) ?? new Float64Array(slotCount);
}
