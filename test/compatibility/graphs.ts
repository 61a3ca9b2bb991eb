const VERTICES = 120;
const ids = Array.from({ length: VERTICES }, (_, id) => id);

/** A ring with chords, loops and parallel edges, and a tail that is on no cycle. */
const edges = [
  ...ids.flatMap((id) => [id + 1, id * id, 7 * id + 3].map((dst) => [id, dst % VERTICES])),
  ...[0, 1, 2, 3].map((step) => [VERTICES - 1 + step, VERTICES + step]),
];

function table(header: string, row: (src: number, dst: number, position: number) => unknown[]): string {
  return [header, ...edges.map(([src, dst], position) => row(src, dst, position).join(',')), ''].join('\n');
}

const weightAt = (position: number): number => 0.1 * (1 + (position % 17));

/** Input files, by name. */
export const GRAPHS = {
  'plain.csv': table('src,dst', (src, dst) => [src, dst]),
  'weighted.csv': table('src,dst,weight', (src, dst, position) => [src, dst, weightAt(position)]),
  'gaps.csv': table('src,dst,weight', (src, dst, position) => [
    src,
    dst,
    position % 50 ? weightAt(position) : '',
  ]),
  'named.csv': table('src,dst,kind,since', (src, dst, position) => [
    `é${src}`,
    `é${dst}`,
    'ab'[position % 2],
    position,
  ]),
  'names.csv': ['id,age,town', ...[...ids, 500].map((id) => `é${id},${id % 70},t${id % 3}`), ''].join('\n'),
  'values.csv': [
    'id,value',
    ...[...ids, 120, 121, 122, 123].map((id) => `${id},${(id * 37) % 101}`),
    '',
  ].join('\n'),
  // Enough for several blocks of edges in each of two partitions.
  'large.csv': [
    'src,dst,weight',
    ...Array.from({ length: 160_000 }, (_, i) => [i % 997, (i * i) % 1009, 1 + (i % 7)]),
    '',
  ].join('\n'),
  // A label or a distance needs many supersteps to go round.
  'ring.csv': ['src,dst,weight', ...ids.slice(0, 24).map((id) => [id, (id + 1) % 24, weightAt(id)]), ''].join(
    '\n',
  ),
  'tasks.csv': 'src,dst,weight\n1,2,3\n1,3,2\n2,4,4\n3,4,1\n4,5,2.5\n',
};
