import { load } from './load-files';

const undirected = (g: string, options = {}) => load({ g }, { undirected: true, ...options });

describe('an undirected graph', () => {
  const PATH = ['a b 1', 'b a 1', 'b c 1', 'c b 1', 'c c 1'];

  test.each([
    ['once', 'a b\nb c\nc c\n'],
    ['both ways', 'a b\nb c\nc c\nc b\nb a\n'],
  ])('whose file lists each edge %s has each edge once', async (_, g) => {
    expect(await undirected(g)).toMatchObject({ edges: PATH, edgeCount: 3, warnings: [] });
  });

  test('that the file itself declares is not doubled either', async () => {
    const { edges } = await load({ g: '# Undirected graph\n1 2\n2 1\n' });
    expect(edges).toEqual(['1 2 1', '2 1 1']);
  });

  test('keeps every row of a cycle, in which each vertex has as many rows in as out', async () => {
    expect(await undirected('a b\nb c\nc a\n')).toMatchObject({ edgeCount: 3, warnings: [] });
  });

  test('keeps every row where only some pairs repeat, and says how many do', async () => {
    const { edgeCount, warnings } = await undirected('a b\nb a\na b\nb c\nc d\nc d\n');
    expect(edgeCount).toBe(6);
    expect(warnings).toEqual([expect.stringMatching(/^2 pairs .*--simple/)]);
  });

  test('pairs rows only if their weights are equal', async () => {
    expect((await undirected('a b 2\nb a 2\n')).edges).toEqual(['a b 2', 'b a 2']);
    const { edges, warnings } = await undirected('a b 2\nb a 3\n');
    expect(edges).toEqual(['a b 2', 'a b 3', 'b a 2', 'b a 3']);
    expect(warnings).toEqual([expect.stringMatching(/^1 pair /)]);
  });

  test('pairs rows only if their records are equal', async () => {
    const count = async (kind: string) =>
      (await undirected(`src,dst,kind\na,b,road\nb,a,${kind}\n`, { edgeRecord: true })).edgeCount;
    expect([await count('road'), await count('rail')]).toEqual([1, 2]);
  });

  test('keeps parallel edges that are each listed both ways', async () => {
    expect((await undirected('a b 2\na b 3\nb a 3\nb a 2\n')).edges).toEqual([
      'a b 2',
      'a b 3',
      'b a 2',
      'b a 3',
    ]);
  });

  test('pairs rows across the spellings of an id', async () => {
    expect((await undirected('src,dst\n1,2.0\n2,1.0\n')).edges).toEqual(['1 2 1', '2 1 1']);
  });
});

describe('--simple', () => {
  const g = 'a b 5\na b 2\na b 7\nb a 1\nc c 1\n';

  test('drops loops but not their vertices, and keeps the lightest of parallel edges', async () => {
    expect(await load({ g }, { simple: true })).toMatchObject({
      ids: ['a', 'b', 'c'],
      edges: ['a b 2', 'b a 1'],
      edgeCount: 2,
    });
  });

  test('takes both directions together in an undirected graph', async () => {
    const graph = await undirected(g, { simple: true });
    expect(graph).toMatchObject({ edges: ['a b 1', 'b a 1'], edgeCount: 1, warnings: [] });
  });

  test('keeps the same record in both directions', async () => {
    const rows = 'src,dst,kind,weight\na,b,road,2\nb,a,rail,2\na,b,air,3\n';
    const { edges } = await undirected(rows, { simple: true, edgeRecord: true });
    expect(edges).toEqual(['a b rail,2', 'b a rail,2']);
  });

  test('does not know the lightest of edges if one has no weight', async () => {
    const { edges } = await load({ g: 'src,dst,weight\na,b,2\na,b,\na,b,1\n' }, { simple: true });
    expect(edges).toEqual(['a b NaN']);
  });
});

describe('--min-weight', () => {
  test('drops lighter edges and keeps their ends', async () => {
    expect(await load({ g: 'a b 2\nb c 1.5\nd e -3\n' }, { minWeight: 2 })).toMatchObject({
      ids: ['a', 'b', 'c', 'd', 'e'],
      edges: ['a b 2'],
      edgeCount: 1,
    });
  });

  test('comes before --simple', async () => {
    expect(
      (await load({ g: 'src dst weight\na b 1\na b 4\na b 3\n' }, { minWeight: 2, simple: true })).edges,
    ).toEqual(['a b 3']);
  });

  test('stops at an empty weight', async () => {
    await expect(load({ g: 'src,dst,weight\na,b,2\nb,c,\n' }, { minWeight: 1 })).rejects.toThrow(/line 3/);
  });
});
