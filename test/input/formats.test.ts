import { parquetWriteBuffer } from 'hyparquet-writer';
import { readEdges, readVertices } from './read-graph';

const upTo = (count: number) => Array.from({ length: count }, (_, i) => [String(i + 1)]);
const matrix = (kind: string, rest: string) => `%%MatrixMarket matrix coordinate ${kind}\n% note\n${rest}`;

describe('a file that declares its shape', () => {
  test.each([
    [
      'symmetric Matrix Market',
      matrix('pattern symmetric', '5 5 2\n2 1\n3 2\n'),
      true,
      [
        ['2', '1'],
        ['3', '2'],
      ],
    ],
    ['general Matrix Market', matrix('real general', ' 5 5 1\n 2  1 -.25\n'), false, [['2', '1', -0.25]]],
    [
      'skew-symmetric Matrix Market',
      matrix('integer skew-symmetric', '5 5 1\n2 1 3\n'),
      false,
      [
        ['2', '1', 3],
        ['1', '2', -3],
      ],
    ],
    [
      'DIMACS arcs',
      'c roads\nc\np sp 5 2\na 1 2 7\nc more\na 2 3 8\n',
      false,
      [
        ['1', '2', 7],
        ['2', '3', 8],
      ],
    ],
    ['DIMACS edges', 'p edge 5 1\ne 1 2\n', true, [['1', '2']]],
    [
      'symmetric KONECT',
      '% sym posweighted\n% 2 5 5\n1 2  1.5\n2 3  2 1700000000\n',
      true,
      [
        ['1', '2', 1.5],
        ['2', '3', 2],
      ],
    ],
  ])('%s keeps its direction and its isolated vertices', async (_, content, undirected, edges) => {
    expect(await readEdges(content, {}, 3)).toMatchObject({ undirected, edges, vertices: upTo(5) });
  });

  test.each([
    [matrix('pattern general', '3 3 3\n1 2\n2 3\n'), 'g declares 3 edges but has 2; it may be truncated'],
    [
      matrix('pattern general', '3 3 2\n1 2\n0 3\n'),
      'g, line 5: "0" is not among the declared vertices, 1 to 3',
    ],
    [matrix('real general', '3 3 1\n1 2\n'), 'g, line 4: "1 2" has 2 columns instead of 3'],
    [matrix('pattern general', '2 3 1\n1 3\n'), 'the matrix is not square'],
    [matrix('complex general', '2 2 1\n1 2 0 1\n'), 'is not the banner of a graph'],
    [matrix('pattern general', '9999999999 9999999999 0\n'), 'the limit is 4294967295'],
    ['p sp 2 1\na 1 3 1\n', '"3" is not among the declared vertices'],
    ['p sp 2 1\nv 1 2 1\n', 'is not an edge, which starts with "a"'],
    ['% bip unweighted\n1 1\n', 'say --input-format csv'],
  ])('is refused when it breaks it: %#', async (content, message) => {
    await expect(readEdges(content, {}, 2)).rejects.toThrow(message);
  });

  test.each([
    ['% asym unweighted\n% 3 4 4\n1 2\n2 3\n', ['g declares 3 edges but has 2; it may be truncated']],
    ['p edge 4 3\ne 1 2\ne 2 3\n', ['g declares 3 edges but has 2; it may be truncated']],
    ['% asym unweighted\n% 2 4 4\n1 2\n2 3\n', []],
    ['p edge 4 4\ne 1 2\ne 2 3\n', []],
  ])('is only warned of where counts are loose: %j', async (content, warnings) => {
    expect((await readEdges(content)).warnings).toEqual(warnings);
  });

  test('has no columns to choose', async () => {
    await expect(readEdges('p sp 2 1\na 1 2 1\n', { weight: '2' })).rejects.toThrow(
      '--weight does not apply',
    );
  });

  test('SNAP says its direction, but its node count declares no vertices', async () => {
    expect(await readEdges('# Undirected graph: x\n# Nodes: 2 Edges: 1\n5\t9\n')).toMatchObject({
      undirected: true,
      vertices: [],
    });
    expect((await readEdges('# Directed graph (each unordered pair once)\n5\t9\n')).undirected).toBe(false);
  });

  test("Gephi's Type column makes the graph, or single edges, undirected", async () => {
    expect(await readEdges('Source,Target,Type\na,b,Undirected\n')).toMatchObject({
      undirected: true,
      edges: [['a', 'b']],
    });
    expect(await readEdges('Source,Target,Type\na,b,Undirected\nb,c,Directed\n')).toMatchObject({
      undirected: false,
      edges: [
        ['a', 'b'],
        ['b', 'a'],
        ['b', 'c'],
      ],
    });
    const late = `Source,Target,Type\n${'a,b,Undirected\n'.repeat(1100)}b,c,Directed\n`;
    await expect(readEdges(late)).rejects.toThrow('g, line 1102: this edge is Directed');
  });
});

describe('adjacency lists', () => {
  const graph = {
    edges: [
      ['1', '2'],
      ['1', '3'],
      ['2', '3'],
    ],
    vertices: [['4']],
  };

  test.each(['1 2 3\n2 3\n4\n', '1,2,3\n2,3\n4\n', '1: 2, 3\n2: 3\n4:\n'])(
    '%j is recognised',
    async (content) => {
      expect(await readEdges(content)).toMatchObject(graph);
    },
  );

  test.each(['1\t2,3\n2\t3\n4\t\n', 'vertex neighbours\n1 2 3\n2 3\n4\n', '1,2,3\n2,3,\n4,,\n'])(
    '%j is read on request',
    async (content) => {
      expect(await readEdges(content, { format: 'adjacency' })).toMatchObject(graph);
    },
  );

  test('of names keep the spaces in them', async () => {
    const { edges } = await readEdges('New York,El Paso,Reno\nReno,El Paso\n', { format: 'adjacency' });
    expect(edges).toEqual([
      ['New York', 'El Paso'],
      ['New York', 'Reno'],
      ['Reno', 'El Paso'],
    ]);
  });

  test.each(['1 2 3\n2 3\n', 'a b c\nb c\nc a\n', 'a,b,c\nb,c\nc,a,b\n', '1 2 3 4\n2 3\n3 1\n'])(
    '%j is not taken for edges',
    async (content) => {
      await expect(readEdges(content)).rejects.toThrow('--input-format adjacency');
    },
  );
});

test.each([
  ['3 3\n1 2 7\n1 3 8\n2 3 9\n', 'this row may count the vertices and edges'],
  ['0,1,1,0\n1,0,0,1\n1,0,0,0\n0,1,0,0\n', 'look like an adjacency matrix'],
])('%j is read as edges only on request', async (content, message) => {
  await expect(readEdges(content)).rejects.toThrow(message);
  expect((await readEdges(content, { format: 'csv' })).edges).toHaveLength(4);
});

describe('JSON Lines', () => {
  test('keeps long integer ids exact, and digits within strings as they are', async () => {
    const { edges } = await readEdges(
      '{"from":9007199254740993,"to":"a\\" 12345678901234567","w":0.12345678901234567}',
    );
    expect(edges).toEqual([['9007199254740993', 'a" 12345678901234567', 0.12345678901234566]]);
  });

  test('takes arrays as rows', async () => {
    expect((await readEdges('[1, 2, 0.5]\n["a", "b", "Infinity"]\n')).edges).toEqual([
      ['1', '2', 0.5],
      ['a', 'b', Infinity],
    ]);
  });

  test('reports an absent weight with its line', async () => {
    expect((await readEdges('{"src":1,"dst":2}\n{"src":1,"dst":2,"weight":3}\n')).missingWeight).toContain(
      'g, line 1',
    );
  });

  test('does not drop a weight that first appears beyond the sample', async () => {
    const content = `${'{"src":1,"dst":2}\n'.repeat(1100)}{"src":1,"dst":2,"weight":3}\n`;
    await expect(readEdges(content)).rejects.toThrow(/line 1101: .* say --weight weight/);
    expect((await readEdges(content, { weight: 'weight' })).edges.at(-1)).toEqual(['1', '2', 3]);
  });

  test.each([
    ['{"src":1,"dst":2}\n{"src":1}', 'g, line 2: an id is empty'],
    ['{"src":1,"dst":2}\n{"src":1,"dst":2.5}', 'neither text nor an exact integer'],
    ['{"src":1,"dst":"\\ud800"}', 'half of a surrogate pair'],
    ['{"src":1,"dst":2}\n{"src":1,', 'g, line 2: "{\\"src\\":1," is not valid JSON'],
  ])('refuses %j', async (content, message) => {
    await expect(readEdges(content)).rejects.toThrow(message);
  });

  test('may be empty when it is asked for by name', async () => {
    expect((await readEdges('', { format: 'jsonl' })).edges).toEqual([]);
  });

  test('gives vertex records and edge records as they are', async () => {
    const graph = await readVertices('{"zip":"01234","id":1,"tags":["a"]}', '{"src":1,"dst":2,"kind":"x"}', {
      edgeRecord: true,
    });
    expect(graph).toMatchObject({
      vertices: [['1', { id: 1, zip: '01234', tags: ['a'] }]],
      edges: [['1', '2', { kind: 'x' }]],
    });
  });
});

describe('Parquet', () => {
  const parquet = (columns: Record<string, unknown[]>) =>
    new Uint8Array(
      parquetWriteBuffer({
        columnData: Object.entries(columns).map(([name, data]) => ({ name, data })),
        rowGroupSize: 2,
      }),
    );

  test.each([1, 2, 7])('gives its rows once in %i shares', async (shares) => {
    const content = parquet({
      weight: [0.5, 1.5, null],
      dst: ['a', 'b', 'c'],
      src: [1n, 2n ** 53n + 1n, -3n],
    });
    expect(await readEdges(content, {}, shares)).toMatchObject({
      edges: [
        ['1', 'a', 0.5],
        ['9007199254740993', 'b', 1.5],
        ['-3', 'c', NaN],
      ],
      missingWeight: expect.stringContaining('g, row 3: the weight is empty'),
    });
  });

  test('gives dates and times as ids in ISO form', async () => {
    const [day, noon, fine] = ['2020-01-31', '2020-02-01T12:00:00Z', '2020-02-01T12:00:00.001Z'];
    const between = (src: string, dst: string) => parquet({ src: [new Date(src)], dst: [new Date(dst)] });
    expect((await readEdges(between(day, noon))).edges).toEqual([[day, noon]]);
    await expect(readEdges(between(day, fine))).rejects.toThrow('which are no ids');
  });

  test('names the row of a null id', async () => {
    await expect(readEdges(parquet({ src: [1n, 2n, null], dst: [1n, 2n, 3n] }), {}, 2)).rejects.toThrow(
      'g, row 3: an id is empty',
    );
  });

  test('gives vertex records', async () => {
    expect((await readVertices(parquet({ name: ['Ann'], id: [1n] }))).vertices).toEqual([
      ['1', { id: 1, name: 'Ann' }],
    ]);
  });
});
