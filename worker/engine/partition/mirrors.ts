import { gather, resized, scatter, type Column } from '../../../shared/values/column';
import type { Partition } from '../../exchange/exchange';
import type { Route, Topology } from '../../storage/edges';
import { firstAtLeast, IndexSet } from '../../storage/index-set';
import { packPlaces, unpackPlaces, type Places } from './places';
import { membersOf, type Vertices } from '../../storage/vertices';

/** Some owned vertices, in rising order, and the sides of an edge at which their mirrors care. */
export interface Selection {
  vertices: Uint32Array;
  sides: number;
}

/** A selection of fewer than one in this many of a route's vertices is searched for, and a larger one scanned for. */
const SEARCH_COST = 8;

type Batch = [changed: Places, values: Column, active: Places | undefined];

/** Keeps a partition's mirrors up to date with their owners. */
export class Mirrors {
  private readonly changedMarks: Marks;
  private readonly activeMarks: Marks;
  /** For places on any one route. A fresh array in each superstep would keep the garbage collector busy. */
  private readonly room: Uint32Array;

  constructor(
    private readonly partition: Partition,
    private readonly topology: Topology,
  ) {
    const { rowDegrees, routes, slots } = topology;
    this.changedMarks = new Marks(rowDegrees.length);
    this.activeMarks = new Marks(rowDegrees.length);
    this.room = new Uint32Array(Math.max(...slots.counts, ...routes.map(({ vertices }) => vertices.length)));
  }

  /**
   * Sends the `changed` vertices' values to their mirrors, and has the mirrors of the `active` ones added to
   * `activeSlots`. Returns `values`, which has a place for every slot, with what arrived.
   */
  async update(
    values: Column,
    changed: Selection,
    active?: Selection,
    activeSlots?: IndexSet,
  ): Promise<Column> {
    const { routes, slots } = this.topology;
    const batches = await this.partition.swap((to) => this.batchFor(routes[to], values, changed, active));
    this.changedMarks.clear();
    this.activeMarks.clear();
    batches.forEach((batch, owner) => {
      if (!batch) return;
      const [places, arrived, activated] = batch;
      values = scatter(values, unpackPlaces(places, slots.starts[owner], this.room), arrived);
      if (activated) activeSlots?.addAll(unpackPlaces(activated, slots.starts[owner], this.room));
    });
    return values;
  }

  private batchFor(route: Route, values: Column, changed: Selection, active?: Selection): Batch | undefined {
    const { vertices } = route;
    const activated = active && packPlaces(this.find(route, active, this.activeMarks), 0, vertices.length);
    const places = this.find(route, changed, this.changedMarks);
    if (places.length === 0 && !activated?.length) return undefined;
    const packed = packPlaces(places, 0, vertices.length);
    return [packed, gather(values, verticesAt(places, vertices)), activated];
  }

  /** The selection's places on the route. They are valid until the next call. */
  private find(route: Route, { vertices, sides }: Selection, marks: Marks): Uint32Array {
    const { room } = this;
    if (sides === 0 || route.vertices.length === 0) return room.subarray(0, 0);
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

/** Overwrites the places. */
function verticesAt(places: Uint32Array, vertices: Uint32Array): Uint32Array {
  for (let i = 0; i < places.length; i++) places[i] = vertices[places[i]];
  return places;
}

// These two fill `places` and return how many there are.

function searchRoute(route: Route, vertices: Uint32Array, sides: number, places: Uint32Array): number {
  let count = 0;
  for (let i = 0, place = 0; i < vertices.length; i++) {
    place = firstAtLeast(route.vertices, vertices[i], place);
    if (place === route.vertices.length) break;
    if (route.vertices[place] === vertices[i] && (route.sides[place] & sides) !== 0) places[count++] = place;
  }
  return count;
}

function scanRoute(
  { vertices, sides }: Route,
  marks: Int32Array,
  wantedSides: number,
  places: Uint32Array,
): number {
  let count = 0;
  for (let place = 0; place < vertices.length; place++) {
    // Written without a branch, which the processor could not predict.
    const wanted = ((sides[place] & wantedSides) + 3) >> 2;
    places[count] = place;
    count += (marks[vertices[place] >>> 5] >>> vertices[place]) & wanted;
  }
  return count;
}

/** The values by slot, with the mirrors at the given sides filled in. */
export function mirrorValues(
  partition: Partition,
  topology: Topology,
  vertices: Vertices,
  sides: number,
): Promise<Column> {
  const values = resized(vertices.values, topology.ids.length);
  return new Mirrors(partition, topology).update(values, { vertices: membersOf(vertices), sides });
}
