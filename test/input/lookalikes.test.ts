import { readEdges } from './read-graph';

const lines = (count: number, line: (i: number) => string) =>
  Array.from({ length: count }, (_, i) => `${line(i)}\n`).join('');

test.each([
  ['lists of neighbours', '1\t2,3\n2\t3,4\n3\t1,2\n', '--input-format adjacency'],
  ['counts above the edges', '5 3\n1 2\n2 3\n3 4\n', 'count the vertices and edges'],
  [
    'counts above many edges',
    `50 2000\n${lines(2000, (i) => `${i % 50} ${i % 7}`)}`,
    'count the vertices and edges',
  ],
  ['a matrix with no banner', '5 5 3\n1 2 0.5\n2 3 1\n3 4 2\n', 'count the vertices and edges'],
])('%s are not taken for plain edges unless the user says so', async (_, content, advice) => {
  await expect(readEdges(content)).rejects.toThrow(advice);
  expect((await readEdges(content, { format: 'csv' })).edges).toHaveLength(content.split('\n').length - 1);
});

test.each([
  ['labelled edges', 'ann bob friend\nbob cy foe\n', ['ann', 'bob']],
  ['ratings', '1 B01 5\n5 B01 1\n2 B02 4\n', ['1', 'B01', 5]],
  ['a path written backwards', lines(2000, (i) => `${2000 - i} ${2001 - i}`), ['2000', '2001']],
  ['names in brackets', '(a),(b)\n(b),(c)\n', ['(a)', '(b)']],
])('%s are plain edges', async (_, content, first) => {
  expect((await readEdges(content)).edges[0]).toEqual(first);
});

test.each([
  ['names with spaces', 'Ann Lee Bob Ray\nBob Ray Cy Fox\n', 'the names may have spaces in them'],
  ['a matrix with labels', ',a,b,c\na,0,1,0\nb,1,0,1\nc,0,1,0\n', 'look like an adjacency matrix'],
  [
    'a matrix of correlations',
    ',a,b,c\na,1,0.2,0.3\nb,0.2,1,0.5\nc,0.3,0.5,1\n',
    'look like an adjacency matrix',
  ],
  ['a matrix in JSON', '[[0,1,0],[1,0,1],[0,1,0]]', 'look like an adjacency matrix'],
  ['edges in columns', '0 0 1 1 2 3\n1 2 2 3 3 0\n', 'a row of sources above a row of destinations'],
  ['paths', 'a -> b -> c\nc -> d -> e\n', 'its ids would be fragments'],
  ['first and last names', 'Ann Lee Acme\nBob Ray Acme\nCy Fox Zinc\n', 'the names may have spaces in them'],
  ['nodes without links', '{"nodes":[{"id":"a","group":1},{"id":"b","group":2}]}', 'neither a list of rows'],
  [
    'removals far down',
    `% sym unweighted\n${'1 2 1 5\n'.repeat(1500)}1 2 -1 7\n`,
    'removes edges with rows of -1',
  ],
  ['neighbours with weights', '1\t2:5,3:7\n2\t3:1,1:4\n', 'its ids would be fragments'],
  ['rows that are all too wide', 'src,dst,w\na,b,1,5\nb,c,2,5\n', 'most rows are no better'],
  [
    'a header again with its ends swapped',
    'src,dst\n1,2\n2,3\ndst,src\n4,3\n',
    'line 4: "dst,src" is the header',
  ],
])('%s are refused, even when bad rows may be skipped', async (_, content, message) => {
  await expect(readEdges(content, { skipBadRows: true })).rejects.toThrow(message);
});

test('a question about the ends shows the first rows under the numbers of their columns', async () => {
  await expect(readEdges('1700000020 11 12\n1700000040 12 13\n')).rejects.toThrow(
    'or name two others\n  1           2   3\n  1700000020  11  12\n  1700000040  12  13',
  );
});

test.each([
  ['dashes', 'a -- b\nb -- c\n'],
  ['a dash between names', 'Ann Lee - Bo Ray\nCy Fox - Di Orr\n'],
  ["Gephi's Type in JSON Lines", '{"Source":"a","Target":"b","Type":"Undirected"}\n'.repeat(2)],
  ['a key beside the links', '{"directed":false,"links":[["a","b"],["b","c"]]}'],
])('%s make a graph undirected', async (_, content) => {
  const { undirected, edges } = await readEdges(content);
  expect([undirected, edges.length]).toEqual([true, 2]);
});

test.each([
  ['JSON', '{"nodes":[{"id":1},{"id":2}],"links":[{"source":1,"target":2}]}'],
  ['JSON Lines', '{"src":1,"dst":2}\n{"src":1,"dst":2}'],
  ['GraphML', '<?xml version="1.0"?>\n<graphml><graph><edge source="1" target="2"/></graph></graphml>'],
  ['Pajek', '*Vertices 2\n*Arcs\n1 2'],
  ['Matrix Market', '%%MatrixMarket matrix coordinate pattern general\n2 2 1\n1 2'],
  ['DIMACS', 'p edge 2 1\ne 1 2'],
  ['METIS', '3 2\n2\n1 3\n2'],
])('%s is read inside a Markdown fence', async (format, content) => {
  const { description, edges } = await readEdges(`\`\`\`text\n${content}\n\`\`\`\n`);
  expect([description, edges[0]]).toEqual([expect.stringContaining(format), ['1', '2']]);
});
