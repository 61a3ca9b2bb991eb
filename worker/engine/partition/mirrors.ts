import type { Partition } from '../../exchange/exchange';
import type { Route, Topology } from '../../storage/edges';
import { firstAtLeast, IndexSet } from '../../storage/index-set';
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
const SEARCH_COST = 8;

/** Without positions, the values are for the whole route. */
type Update = [changed: Positions | undefined, active: Positions | undefined, ...Batch];

/** The vertices of a route whose values are to be sent, and where on it they are. */
interface Sending {
  vertices: Uint32Array;
  positions: Positions | undefined;
}

/** Keeps the values that a partition's edges read up to date with their owners. */
export class Mirrors {
  private readonly changedMarks: Marks;
  private readonly activeMarks: Marks;
  private readonly batchMakers: BatchMaker[];
  /** By route, what to send when every value is to go. */
  private readonly everything: Sending[] = [];
  /** For positions on any one route. A fresh array in each superstep would keep the garbage collector busy. */
  private readonly room: Uint32Array;

  /** `read` holds the vertices that have a value, and the sides at which it is read. */
  constructor(
    private readonly partition: Partition,
    private readonly topology: Topology,
    private readonly read: Selection,
  ) {
    const { rowDegrees, routes, slots } = topology;
    this.changedMarks = new Marks(rowDegrees.length);
    this.activeMarks = new Marks(rowDegrees.length);
    this.batchMakers = routes.map(() => new BatchMaker());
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
    this.changedMarks.clear();
    this.activeMarks.clear();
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
    const { length } = route.vertices;
    if (length === 0) return undefined;
    const activated = active && packPositions(this.find(route, active, this.activeMarks), 0, length);
    // Picking out the numbers that changed costs more than sending the few that did not.
    const sendsAll = changed.length >= this.read.vertices.length * (Array.isArray(values) ? 1 : 0.75);
    const { vertices, positions } = sendsAll ? this.everythingFor(to) : this.sending(route, changed);
    if (vertices.length === 0 && !activated?.length) return undefined;
    return [positions, activated, ...this.batchMakers[to].gather(values, vertices)];
  }

  private everythingFor(to: number): Sending {
    if (!this.everything[to]) {
      const route = this.topology.routes[to];
      const { vertices, positions } = this.sending(route, this.read.vertices);
      this.everything[to] =
        vertices.length === route.vertices.length
          ? { vertices: route.vertices, positions: undefined }
          : { vertices: vertices.slice(), positions };
    }
    return this.everything[to];
  }

  /** Its vertices are valid until the next search. */
  private sending(route: Route, vertices: Uint32Array): Sending {
    const found = this.find(route, { vertices, sides: this.read.sides }, this.changedMarks);
    const positions = packPositions(found, 0, route.vertices.length);
    for (let i = 0; i < found.length; i++) found[i] = route.vertices[found[i]];
    return { vertices: found, positions };
  }

  /** The selection's positions on the route. They are valid until the next call. */
  private find(route: Route, { vertices, sides }: Selection, marks: Marks): Uint32Array {
    const { room } = this;
    if (sides === 0) return room.subarray(0, 0);
    const few = vertices.length * SEARCH_COST < route.vertices.length;
    return room.subarray(
      0,
      few ? searchRoute(route, vertices, sides, room) : scanRoute(route, marks.of(vertices), sides, room),
    );
  }
}

/** A selection as bits, made only if some route is scanned, and then only once. */
class Marks {
  private readonly set: IndexSet;
  private filled = false;

  constructor(capacity: number) {
    this.set = new IndexSet(capacity);
  }

  of(vertices: Uint32Array): Int32Array {
    if (!this.filled) this.set.addAll(vertices);
    this.filled = true;
    return this.set.words;
  }

  clear(): void {
    if (this.filled) this.set.clear();
    this.filled = false;
  }
}

// These two fill `positions` and return how many there are.

function searchRoute(route: Route, vertices: Uint32Array, sides: number, positions: Uint32Array): number {
  let count = 0;
  for (let i = 0, at = 0; i < vertices.length; i++) {
    at = firstAtLeast(route.vertices, vertices[i], at);
    if (at === route.vertices.length) break;
    if (route.vertices[at] === vertices[i] && (route.sides[at] & sides) !== 0) positions[count++] = at;
  }
  return count;
}

function scanRoute(
  { vertices, sides }: Route,
  marks: Int32Array,
  wantedSides: number,
  positions: Uint32Array,
): number {
  let count = 0;
  for (let at = 0; at < vertices.length; at++) {
    // Written without a branch, which the processor could not predict.
    const wanted = ((sides[at] & wantedSides) + 3) >> 2;
    positions[count] = at;
    count += (marks[vertices[at] >>> 5] >>> vertices[at]) & wanted;
  }
  return count;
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
