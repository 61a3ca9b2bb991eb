import iconv from 'iconv-lite';
import { KONECT_EVENTS, LABELLED, METIS, TNTP } from './format-samples';
import { readEdges, readFiles, readVertices } from './read-graph';

const graphml = (body: string, keys = '') =>
  `<graphml>${keys}<graph edgedefault="directed">${body}</graph></graphml>`;
const gexf = (edges: string, type = 'directed') =>
  `<gexf><graph defaultedgetype="${type}"><edges>${edges}</edges></graph></gexf>`;
const pairsOf = async (content: string, options = {}) =>
  (await readEdges(content, options, 2)).edges.map((edge) => edge.join(' '));
const idsOf = async (content: string) => (await readEdges(content)).vertices.map(([id]) => id);

describe.each(Object.entries(LABELLED))('%s', (format, content) => {
  const edges = [
    ['Ann', 'Bob', 2.5],
    ['Bob', 'Zoë', 1],
  ];

  test.each([1, 3, 7])('gives labels, weights, direction and attributes in %i shares', async (shares) => {
    expect(await readEdges(content, {}, shares)).toMatchObject({
      undirected: true,
      edges,
      vertices: [
        ['Ann', { age: 31 }],
        ['Bob', { age: null }],
        ['Zoë', {}],
        ['Cy', {}],
      ],
      warnings: [],
      bytes: Buffer.byteLength(content),
    });
  });

  test('is read by its name, and as Windows saves it', async () => {
    const saved = iconv.encode(content.replaceAll('\n', '\r\n'), 'utf16le', { addBOM: true });
    expect((await readEdges(saved)).edges).toEqual(edges);
    expect((await readEdges(content, { format })).edges).toEqual(edges);
  });

  test("gives way to a vertex file's records", async () => {
    const { vertices } = await readVertices('id,age\nAnn,5\n', content);
    expect(vertices.filter(([, record]) => record)).toEqual([['Ann', { id: 'Ann', age: 5 }]]);
  });

  test('has no ends to choose', async () => {
    await expect(readEdges(content, { src: '2' })).rejects.toThrow('--src does not apply');
  });
});

test.each(['graphml', 'gml', 'dot', 'net', 'graph', 'json'])(
  'an edge list named .%s is an edge list',
  async (ending) => {
    const { edges } = await readFiles({ [`g.${ending}`]: '3 1\n1 2\n2 3\n' }, { edges: [`g.${ending}`] });
    expect(edges).toHaveLength(3);
  },
);

test.each(['graph node\nnode edge\n', 'graph,{x}\n{x},y\n', '<a> <b>\n<b> <c>\n'])(
  '%j is an edge list',
  async (content) => {
    expect((await readEdges(content, { header: false })).edges).toHaveLength(2);
  },
);

describe('labels', () => {
  const gml = (...nodes: string[]) => `graph [ ${nodes.map((node) => `node [ ${node} ]`).join(' ')} ]`;

  test.each([
    [gml('id 1 label "a"', 'id 2 label "a"'), 'two vertices have "a"'],
    [gml('id 1 label "a"', 'id 2'), 'vertex 2 has none'],
  ])('are not the ids where they would merge or lose a vertex: %s', async (content, cause) => {
    expect(await readEdges(content)).toMatchObject({
      vertices: [
        ['1', { label: 'a' }],
        ['2', {}],
      ],
      warnings: [expect.stringContaining(cause)],
    });
  });

  test('leave ids that are no numbers alone, as names leave numbers that are no positions', async () => {
    expect(await idsOf('digraph { a [label=x]; b [label=y] }')).toEqual(['a', 'b']);
    expect(await idsOf(gml('id 70 name "a"', 'id 80 name "b"'))).toEqual(['70', '80']);
  });
});

describe('direction', () => {
  const edge = (ends: string, type: string) =>
    `<edge source="${ends[0]}" target="${ends[1]}" type="${type}"/>`;

  test.each([
    gexf(edge('ab', 'directed') + edge('bc', 'mutual') + edge('cc', 'mutual')),
    gexf(edge('ab', 'directed') + edge('bc', '') + edge('cc', ''), 'undirected'),
    graphml(
      '<edge source="a" target="b"/><edge source="b" target="c" directed="false"/><edge source="c" target="c" directed="false"/>',
    ),
    '*Vertices 3\n1 a\n2 b\n3 c\n*Arcs\n1 2\n*Edgeslist\n2 3\n3 3\n',
  ])('a mixed graph has its undirected edges both ways, and a loop once: %#', async (content) => {
    expect((await readEdges(content)).undirected).toBe(false);
    expect(await pairsOf(content)).toEqual(['a b', 'b c', 'c b', 'c c']);
    expect(await pairsOf(content, { undirected: true })).toEqual(['a b', 'b c', 'c c']);
  });

  test('GML may state it after the edges', async () => {
    const content = 'graph [ node [ id 1 ] edge [ source 1 target 1 ] directed 1 ]';
    expect((await readEdges(content)).undirected).toBe(false);
  });
});

describe('GraphML', () => {
  test("takes yEd's labels and groups", async () => {
    const node = (id: string, label: string, inner = '') =>
      `<node id="${id}"><data key="g"><y:ShapeNode><y:Geometry x="1.5" y="2"/><y:NodeLabel>${label}<y:LabelModel/></y:NodeLabel><y:NodeLabel>more</y:NodeLabel></y:ShapeNode></data>${inner}</node>`;
    const content = graphml(
      `${node('n0', 'Team', `<graph>${node('n0::n0', 'Ann')}</graph>`)}${node('n1', 'Bob')}<edge source="n0::n0" target="n1"/>`,
    );
    expect(await readEdges(content)).toMatchObject({
      edges: [['Ann', 'Bob']],
      vertices: [
        ['Team', { parent: null }],
        ['Ann', { parent: 'n0', x: 1.5 }],
        ['Bob', {}],
      ],
    });
  });

  test('is read in the encoding that it declares', async () => {
    const content = `<?xml version="1.0" encoding="ISO-8859-2"?>${graphml('<edge source="Łódź" target="b"/>')}`;
    expect((await readEdges(iconv.encode(content, 'iso-8859-2'))).edges).toEqual([['Łódź', 'b']]);
  });

  test('names the edge that lacks a weight, and keeps all attributes on request', async () => {
    const content = graphml(
      '<edge source="a" target="b" id="e"><data key="w">2</data></edge><edge source="b" target="c"/>',
      '<key id="w" attr.name="weight" attr.type="long"/>',
    );
    expect((await readEdges(content)).missingWeight).toContain('g, the edge "b" → "c": the weight is empty');
    expect((await readEdges(content, { edgeRecord: true })).edges[0]).toEqual([
      'a',
      'b',
      { id: 'e', weight: 2 },
    ]);
  });
});

test('dynamic GEXF keeps its times, and says that it is read as one graph', async () => {
  const content = gexf('<edge source="a" target="b"><spells><spell start="1" end="2"/></spells></edge>');
  expect(await readEdges(content, { edgeRecord: true })).toMatchObject({
    edges: [['a', 'b', { spells: [{ start: 1, end: 2 }] }]],
    warnings: [expect.stringContaining('dynamic')],
  });
});

test.each([
  ['digraph { a -> {b c} -> d }', ['a b', 'a c', 'b d', 'c d']],
  ['digraph { a, b -> c; a -> c }', ['a c', 'b c', 'a c']],
  ['strict graph { a -- b [weight=2]; b -- a [weight=3] }', ['a b 3']],
  ['digraph { a -> b; { edge [weight=5]; b -> c } c -> d }', ['a b 1', 'b c 5', 'c d 1']],
  ['digraph { "a\\"" -> "b\\\nc" -> -1.5 }', ['a" bc', 'bc -1.5']],
  ['*Vertices 3\n*Matrix\n0 2 0\n0 0 3\n0 0 0\n', ['1 2 2', '2 3 3']],
  ['*Vertices 3 1\n*Matrix\n0 4\n', ['1 3 4']],
  ['*vertices 3\n*arcslist\n1 2 3\n', ['1 2', '1 3']],
  ['{"nodes":[{"id":5},{"id":0}],"edges":[{"source":0,"target":5}]}', ['0 5']],
  ['{"nodes":[{"id":"a"},{"id":"b"}],"links":[{"source":1,"target":0}]}', ['b a']],
  ['{"nodes":[{"name":"a"},{"name":"b"}],"links":[{"source":{"name":"b"},"target":"a"}]}', ['b a']],
  ['{"elements":{"nodes":[{"data":{"id":"a"}}],"edges":[{"data":{"source":"a","target":"a"}}]}}', ['a a']],
  ['{"nodes":[{"name":"a"},{"name":"b"}],"links":[{"source":"1","target":"0"}]}', ['b a']],
  ['```dot\ndigraph G // a note\n{ a\u00a0->\u00a0b }\n```\n', ['a b']],
  ['// a note\n[{"src":1,"dst":2}]', ['1 2']],
  ['[{"from":9007199254740993,"to":"NaN 1"}]', ['9007199254740993 NaN 1']],
  ['[\n  [1, 2, 0.5],\n  [2, 3, 4]\n]', ['1 2 0.5', '2 3 4']],
  ['[["to","from"],["a","b"]]', ['b a']],
  ['{"source":{"0":"a"},"target":{"0":"b"}}', ['a b']],
  ['{"src":1,"dst":2,"nodes":[{"id":3}]}', ['1 2']],
  ['%%MatrixMarket matrix coordinate unsigned-integer general\n2 2 1\n1 2 7\n', ['1 2 7']],
  [KONECT_EVENTS, ['1 2', '3 4']],
  ['% asym positive\n1 2 1 5\n2 3 1 6\n1 2 -1 7\n', ['2 3']],
  ['% asym signed\n1 2 1 5\n1 2 -1 7\n', ['1 2 1', '1 2 -1']],
  [TNTP, ['1 2 6', '2 1 4']],
])('%j has the edges %j', async (content, pairs) => {
  expect(await pairsOf(content)).toEqual(pairs);
});

test("a Pajek project's partitions, and a JSON list's rows, are records of vertices", async () => {
  const project = '*Network a\n*Vertices 2\n*Edges\n1 2\n*Partition club\n*Vertices 2\n7\n8\n';
  expect((await readEdges(project)).vertices).toEqual([
    ['1', { id: 1, club: 7 }],
    ['2', { id: 2, club: 8 }],
  ]);
  expect((await readVertices('[{"id":1,"club":7}]')).vertices).toEqual([['1', { id: 1, club: 7 }]]);
});

test("a bipartite dynamic network's removals count once its ids are confirmed", async () => {
  const content = KONECT_EVENTS.replace('sym', 'bip');
  await expect(readEdges(content)).rejects.toThrow('say --input-format csv');
  expect(await pairsOf(content, { format: 'csv' })).toEqual(['1 2', '2 3', '4 3']);
});

test('TNTP declares its nodes, and any column can be the weight', async () => {
  expect(await idsOf(TNTP)).toEqual(['1', '2', '3']);
  expect(await pairsOf(TNTP, { weight: 'free_flow_time' })).toEqual(['1 2 7', '2 1 5']);
});

describe('METIS', () => {
  test.each([1, 2, 9])('gives each edge once, and the weights of vertices, in %i shares', async (shares) => {
    expect(await readEdges(METIS, {}, shares)).toMatchObject({
      undirected: true,
      edges: [
        ['1', '2', 4],
        ['1', '3', 5],
        ['2', '3', 6],
      ],
      vertices: [7, 8, 9, 1, 2].map((weight, i) => [String(i + 1), { id: i + 1, weight }]),
    });
  });

  test('has an empty line for a vertex without neighbours', async () => {
    expect(await readEdges('5 2\r\n3\r\n\r\n1 4\r\n3\r\n', {}, 2)).toMatchObject({
      edges: [
        ['1', '3'],
        ['3', '4'],
      ],
      vertices: [['1'], ['2'], ['3'], ['4'], ['5']],
    });
  });

  test('is recognised by the start of a long file', async () => {
    const lines = Array.from({ length: 3000 }, (_, i) => `${i || 3000} ${((i + 1) % 3000) + 1}\n`);
    expect((await readEdges(`3000 3000\n${lines.join('')}`, {}, 3)).edges).toHaveLength(3000);
  });

  test.each([
    ['4 2\n2\n1 3\n', 'declares 4 vertices but has lines for 2'],
    ['3 2\n2\n1 3\n1\n', 'lists each edge at both ends'],
    ['2 1\n2\n3\n', 'g, line 3: 3 is not among the declared vertices'],
    ['2 1 1\n2\n1\n', 'lacks a weight'],
  ])('refuses %j', async (content, message) => {
    await expect(readEdges(content, { format: 'metis' }, 2)).rejects.toThrow(message);
  });
});

test.each([
  ['XML entities', `<!DOCTYPE graphml [<!ENTITY a "b">]>${graphml('')}`, 'defines XML entities'],
  ['deep XML', graphml('<node id="a"><graph>'.repeat(5000)), 'limit of 100 levels'],
  ['deep GML', `graph [ ${'a [ '.repeat(50_000)}`, 'limit of 100 levels'],
  ['deep DOT', `graph ${'{'.repeat(50_000)}`, 'limit of 100 levels'],
  [
    'deep JSON',
    `{"nodes":[{"id":1,"a":${'['.repeat(50_000)}${']'.repeat(50_000)}}],"links":[]}`,
    'limit of 100 levels',
  ],
  ['JSON of nothing but brackets', '['.repeat(50_000), 'limit of 100 levels'],
  [
    'a product of subgraphs',
    `graph { {${[...Array(6000).keys()].join(' ')}} -- {${[...Array(6000).keys()].join(' ')}} }`,
    '30 million edges',
  ],
  ['too many declared vertices', '*Vertices 4000000000\n', '16 million vertices'],
  ['hyperedges', graphml('<hyperedge/>'), 'g, line 1: hyperedges'],
  ['two graphs in GraphML', '<graphml><graph/><graph/></graphml>', 'a second graph'],
  ['two graphs in DOT', 'graph { a }\ngraph { b }', 'g, line 2: the file holds a second graph'],
  ['truncated GraphML', LABELLED.graphml.slice(0, -20), 'may be truncated'],
  ['truncated GML', LABELLED.gml.slice(0, -3), 'may be truncated'],
  ['truncated DOT', LABELLED.dot.slice(0, -3), 'may be truncated'],
  ['truncated JSON', LABELLED.json.slice(0, -3), 'may be truncated'],
  ['truncated TNTP', TNTP.slice(0, TNTP.indexOf('\t2\t1')), 'declares 2 links but has 1'],
  [
    'a value of another type',
    graphml('<node id="a"><data key="k">x</data></node>', '<key id="k" attr.type="int"/>'),
    '"x" in the attribute "k"',
  ],
  ['an edge to no node', 'graph [ node [ id 1 ] edge [ source 1 target 2 ] ]', 'no node has that id'],
  [
    'a link to no position',
    '{"nodes":[{},{}],"links":[{"source":0,"target":2}]}',
    "no node's id, name or position",
  ],
  [
    'a vertex beyond the count',
    '*Vertices 2\n*Arcs\n1 3\n',
    'g, line 3: "3" is not among the declared vertices',
  ],
  [
    'links that count from 1',
    '{"nodes":[{"name":"a"},{"name":"b"}],"links":[{"source":1,"target":2}]}',
    "no node's id",
  ],
  ['a relation without its edge', '*Vertices 2\n*Arcs\n1:\n', 'not among the declared vertices'],
  ['JSON that is no graph', '{\n"a": 1\n}', 'neither a list of rows'],
  ['TNTP trips', '<NUMBER OF ZONES> 2\nOrigin 1\n2 : 5;\n', 'table of trips'],
])('%s: refused by name', async (_, content, message) => {
  await expect(readEdges(content)).rejects.toMatchObject({
    kind: 'input',
    message: expect.stringContaining(message),
  });
});
