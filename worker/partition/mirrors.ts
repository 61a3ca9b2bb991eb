import { gather, resized, scatter, type Column } from '../../shared/values/column';
import type { Partition } from '../exchange/exchange';
import type { Route, Topology } from './edges';
import { countBits, firstAtLeast, IndexSet, listBits, pick } from './index-set';
import { membersOf, type Vertices } from './vertices';

/** Places on a route, which stand in for ids on the wire: a list when they are few, otherwise a bitmap. */
export type Places = Uint32Array | Int32Array;

/** Packs `indices`, less `first`, for a route of the given length. */
export function packPlaces(indices: Uint32Array, first: number, length: number): Places {
  if (indices.length * 32 <= length) return indices.map((index) => index - first);
  const bitmap = new Int32Array(Math.ceil(length / 32));
  for (let i = 0; i < indices.length; i++) bitmap[(indices[i] - first) >>> 5] |= 1 << (indices[i] - first);
  return bitmap;
}

/** The places, plus `first`, in rising order. */
export function unpackPlaces(places: Places, first: number): Uint32Array {
  if (places instanceof Uint32Array) return places.map((place) => place + first);
  let count = 0;
  for (let word = 0; word < places.length; word++) count += countBits(places[word]);
  const indices = new Uint32Array(count);
  count = 0;
  for (let word = 0; word < places.length; word++)
    count = listBits(places[word], first + word * 32, indices, count);
  return indices;
}

/** Some owned vertices, in rising order, and the sides of an edge at which their mirrors care. */
export interface Selection {
  vertices: Uint32Array;
  sides: number;
}

/** Keeps a partition's mirrors up to date with their owners. */
export class Mirrors {
  private readonly marks: IndexSet;

  constructor(
    private readonly partition: Partition,
    private readonly topology: Topology,
  ) {
    this.marks = new IndexSet(topology.rowDegrees.length);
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
    const changedPlaces = this.placesOnRoutes(changed);
    const activePlaces = active && this.placesOnRoutes(active);
    const batches = await this.partition.swap((to) => {
      if (changedPlaces[to].length === 0 && !activePlaces?.[to].length) return undefined;
      const { vertices } = routes[to];
      return [
        packPlaces(changedPlaces[to], 0, vertices.length),
        gather(values, pick(vertices, changedPlaces[to])),
        activePlaces && packPlaces(activePlaces[to], 0, vertices.length),
      ] as const;
    });
    batches.forEach((batch, owner) => {
      if (!batch) return;
      const [places, arrived, activated] = batch;
      values = scatter(values, unpackPlaces(places, slots.starts[owner]), arrived);
      if (activated) activeSlots?.addAll(unpackPlaces(activated, slots.starts[owner]));
    });
    return values;
  }

  private placesOnRoutes({ vertices, sides }: Selection): Uint32Array[] {
    let marked = false;
    const places = this.topology.routes.map((route) => {
      if (sides === 0 || route.vertices.length === 0) return new Uint32Array(0);
      if (vertices.length * 8 < route.vertices.length) return searchRoute(route, vertices, sides);
      if (!marked) this.marks.addAll(vertices);
      marked = true;
      return scanRoute(route, this.marks.words, sides);
    });
    if (marked) this.marks.clear();
    return places;
  }
}

function searchRoute(route: Route, vertices: Uint32Array, sides: number): Uint32Array {
  const places = new Uint32Array(vertices.length);
  let count = 0;
  for (let i = 0, place = 0; i < vertices.length; i++) {
    place = firstAtLeast(route.vertices, vertices[i], place);
    if (place === route.vertices.length) break;
    if (route.vertices[place] === vertices[i] && (route.sides[place] & sides) !== 0) places[count++] = place;
  }
  return places.subarray(0, count);
}

function scanRoute({ vertices, sides }: Route, marks: Int32Array, wantedSides: number): Uint32Array {
  const places = new Uint32Array(vertices.length);
  let count = 0;
  for (let place = 0; place < vertices.length; place++) {
    // Written without a branch, which the processor could not predict.
    const wanted = ((sides[place] & wantedSides) + 3) >> 2;
    places[count] = place;
    count += (marks[vertices[place] >>> 5] >>> vertices[place]) & wanted;
  }
  return places.subarray(0, count);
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
