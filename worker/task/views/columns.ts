// The columns of the vertex file that a picture uses: a name, and a place.
import type { VertexSet } from '../../../shared/api/sets';
import type { Picture, PictureVertex } from '../../../shared/views/picture';

type Coordinates = NonNullable<Picture['coordinates']>;

const AXES: Record<Coordinates, RegExp[]> = {
  globe: [/^(longitude|long?|lng)$/i, /^(latitude|lat)$/i],
  plane: [/^x$/i, /^y$/i],
};

function cell(row: unknown, name: RegExp): unknown {
  return Object.entries(row ?? {}).find(([column]) => name.test(column))?.[1];
}

export function nameIn(row: unknown): string | undefined {
  const names = [cell(row, /^name$/i), cell(row, /^label$/i)];
  return names.find((name): name is string => typeof name === 'string' && name !== '');
}

export function placeIn(row: unknown, coordinates: Coordinates | undefined): PictureVertex['place'] {
  const place = coordinates && AXES[coordinates].map((axis) => cell(row, axis));
  return place?.every(Number.isFinite) ? (place as [number, number]) : undefined;
}

/** The coordinates that all of the rows have, and else how many lack those that the others have. */
export async function coordinatesOf(
  rows: VertexSet<unknown>,
): Promise<{ coordinates?: Coordinates; unplaced?: number }> {
  const count = await rows.count();
  let unplaced: number | undefined;
  for (const coordinates of ['globe', 'plane'] as const) {
    const placed = await rows.filter((_id, row) => placeIn(row, coordinates) !== undefined).count();
    if (placed === count && count > 0) return { coordinates };
    if (placed > 0) unplaced ??= count - placed;
  }
  return { unplaced };
}
