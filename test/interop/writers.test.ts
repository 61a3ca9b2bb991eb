// Each script writes files with another program, and prints the graph that it put into each.
import { openIn, readAll } from '../input/read-graph';
import { startCluster } from '../support/cluster';
import { temporaryFolder } from '../support/command';
import { python } from './python';

interface Written {
  undirected?: boolean;
  edges: [src: string, dst: string, weight?: number][];
  ages?: Record<string, number>;
}

const PRELUDE = `
import json, os, random, warnings
warnings.simplefilter('ignore')
random.seed(1)
written = {}
def wrote(name, edges, **more):
    written[name] = dict(edges=[[str(a), str(b), *rest] for a, b, *rest in edges], **more)
NAMES = ['Ann Lee', 'Zoë', '黛玉', 'a&b<c>', '007', 'x,y', "O'Neil", 'graph', 'a"q', '😀']
AGES = {name: i for i, name in enumerate(NAMES)}
EDGES = [(*random.choices(NAMES[1:], k=2), random.choice([1.0, 2.5, 1e-7, -3.0, 1.234])) for _ in range(30)]
`;

async function expectAsWritten(script: string, count: number): Promise<string> {
  const folder = temporaryFolder();
  const written: Record<string, Written> = python(`${PRELUDE}${script}\nprint(json.dumps(written))`, folder);
  expect(Object.keys(written)).toHaveLength(count);
  for (const [name, { undirected = false, edges, ages }] of Object.entries(written)) {
    const graph = await readAll(await openIn(folder, { edges: [name] }), 3);
    const sorted = (list: unknown[][]) =>
      list.map(([a, b, ...rest]) => JSON.stringify([undirected ? [a, b].sort() : [a, b], rest])).sort();
    const records = graph.vertices as [string, { age: number }][];
    expect({
      name,
      undirected: graph.undirected,
      edges: sorted(graph.edges),
      ages: ages && Object.fromEntries(records.map(([id, { age }]) => [id, age])),
    }).toEqual({ name, undirected, edges: sorted(edges), ages });
  }
  return folder;
}

test("NetworkX's graphs", () =>
  expectAsWritten(
    `
import networkx as nx
as_json = lambda form: lambda graph, name: json.dump(form(graph), open(name, 'w'))
for kind in [nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph]:
    graph = kind()
    graph.add_nodes_from((name, {'age': str(age)}) for name, age in AGES.items())
    graph.add_weighted_edges_from(EDGES)
    nx.write_pajek(graph, f'{kind.__name__}.net')
    nx.set_node_attributes(graph, AGES, 'age')
    writers = dict(graphml=nx.write_graphml, gexf=nx.write_gexf, gml=nx.write_gml, links=as_json(nx.node_link_data),
        adjacency=as_json(nx.adjacency_data), cytoscape=as_json(nx.cytoscape_data), net=lambda *_: None)
    for ending, write in writers.items():
        write(graph.copy(), f'{kind.__name__}.{ending}')
        wrote(f'{kind.__name__}.{ending}', graph.edges(data='weight'), undirected=not graph.is_directed(), ages=AGES)`,
    28,
  ));

test("igraph's graphs", () =>
  expectAsWritten(
    `
import igraph
for directed in [False, True]:
    graph = igraph.Graph(len(NAMES), [(AGES[a], AGES[b]) for a, b, _ in EDGES], directed,
        vertex_attrs={'name': NAMES, 'age': list(AGES.values())}, edge_attrs={'weight': [w for *_, w in EDGES]})
    for form in ['graphml', 'graphmlz', 'gml', 'dot', 'pajek']:
        graph.write(f'{directed}.{form}', format=form)
        wrote(f'{directed}.{form}', EDGES, undirected=not directed, **({} if form == 'pajek' else {'ages': AGES}))`,
    10,
  ));

test("openpyxl's workbook, and Python's archives", () =>
  expectAsWritten(
    `
import openpyxl, tarfile, zipfile
book = openpyxl.Workbook()
for row in [('from', 'to', 'weight'), *EDGES]: book.active.append(row)
book.create_sheet('Hidden').append([1, 2])
book['Hidden'].sheet_state = 'hidden'
book.save('book.xlsx')
wrote('book.xlsx', EDGES)
long_name = 'é' * 60 + '/' + 'x' * 90 + '.xlsx'
for packing, form in [('', tarfile.GNU_FORMAT), ('gz', tarfile.PAX_FORMAT), ('bz2', tarfile.USTAR_FORMAT), ('xz', tarfile.PAX_FORMAT)]:
    with tarfile.open(f'tar-{packing}', f'w:{packing}', format=form) as archive: archive.add('book.xlsx', long_name)
    wrote(f'tar-{packing}', EDGES)
for method in [zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED, zipfile.ZIP_BZIP2]:
    with zipfile.ZipFile(f'zip-{method}', 'w', method) as archive, archive.open(long_name, 'w', force_zip64=True) as member:
        member.write(open('book.xlsx', 'rb').read())
    wrote(f'zip-{method}', EDGES)`,
    8,
  ));

test("pyarrow's decimals, UUIDs, fixed-length binary and half floats, in Parquet and Arrow", () =>
  expectAsWritten(
    `
import decimal, uuid, pyarrow as pa, pyarrow.parquet as pq
def write(name, src, dst, weight, ids):
    table = pa.table({'src': src, 'dst': dst, 'weight': weight})
    pq.write_table(table, f'{name}.parquet')
    pq.write_table(table, f'{name}.plain', store_decimal_as_integer=True, use_dictionary=False)
    for form, start, codec in [('file', pa.ipc.new_file, 'lz4'), ('stream', pa.ipc.new_stream, 'zstd')]:
        with start(f'{name}.{form}', table.schema, options=pa.ipc.IpcWriteOptions(compression=codec)) as out:
            out.write_table(table, 2)
    for ending in ['parquet', 'plain', 'file', 'stream']:
        wrote(f'{name}.{ending}', [(*ends, float(w)) for ends, w in zip(ids, weight.to_pylist())])
weights = pa.array(map(decimal.Decimal, ['-0.25', '1.1', '3']), pa.decimal128(7, 3))
for kind, ids in [(pa.decimal128(9, 0), [1, 2, -3]), (pa.decimal128(18, 0), [2**53 + 1, 2**53 + 2, -7]),
        (pa.decimal128(38, 2), [10**30 + 1, -10**30 - 2, 5]), (pa.decimal256(50, 0), [10**45 + 1, 2, 3])]:
    column = pa.array(map(decimal.Decimal, ids), kind)
    write(kind.precision, column, column[::-1], weights, list(zip(ids, ids[::-1])))
keys = [uuid.UUID(int=i * 2**100 + 7) for i in range(3)]
raw = [key.bytes for key in keys]
halves = pa.array([0.5, -2, 65504]).cast(pa.float16())
write('keys', pa.array(raw, pa.uuid()), pa.array(raw, pa.binary(16)), halves, [(key, '0x' + key.hex) for key in keys])`,
    20,
  ));

test("Polars's Arrow, whose dictionaries follow the rows, and the intervals of DuckDB and pyarrow", async () => {
  const folder = await expectAsWritten(
    `
import duckdb, polars, pyarrow as pa
frame = polars.DataFrame(EDGES, {'src': polars.String, 'dst': polars.Categorical, 'weight': polars.Float64}, orient='row')
frame.write_ipc('file', compression='zstd')
frame.write_ipc_stream('stream')
for name in ['file', 'stream']: wrote(name, EDGES)
duckdb.sql("copy (select 1 src, 2 dst, interval '1 month 2 days 3 seconds' gap) to 'gap.parquet'")
table = pa.table({'src': [1], 'dst': [2], 'gap': [pa.MonthDayNano([1, 2, 3 * 10**9])]})
with pa.ipc.new_file('gap.arrow', table.schema) as out: out.write_table(table)`,
    2,
  );
  const { edges } = await readAll(
    await openIn(folder, { edges: ['gap.parquet', 'gap.arrow'], edgeRecord: true }),
  );
  expect(edges).toEqual(Array(2).fill(['1', '2', { gap: { months: 1, days: 2, milliseconds: 3000 } }]));
});

test("deltalake's tables as it reads them back, and pyarrow's Hive folders", () =>
  expectAsWritten(
    `
import pyarrow as pa, pyarrow.dataset
from deltalake import DeltaTable, write_deltalake
table = pa.table(dict(zip(['src', 'dst', 'weight'], zip(*EDGES))))
for name, partitions in [('plain', None), ('partitioned', ['src'])]:
    write_deltalake(name, table, partition_by=partitions, configuration={'delta.enableChangeDataFeed': 'true'})
    write_deltalake(name, table.slice(5, 5), mode='append')
    DeltaTable(name).delete('weight < 0')
    DeltaTable(name).create_checkpoint()
    DeltaTable(name).update({'weight': '9.0'}, predicate='weight > 2')
    DeltaTable(name).optimize.compact()
    os.remove(f'{name}/_delta_log/{0:020}.json')
    wrote(name, [row.values() for row in DeltaTable(name).to_pyarrow_table().to_pylist()])
for form in ['parquet', 'ipc']:
    pa.dataset.write_dataset(table, form, format=form, partitioning=['src'], partitioning_flavor='hive')
    wrote(form, EDGES)`,
    4,
  ));

test('a cluster reads a Delta table that is uploaded, or that its workers hold', async () => {
  const cluster = await startCluster();
  python(
    `
import pyarrow as pa
from deltalake import DeltaTable, write_deltalake
write_deltalake('t', pa.table({'src': [1, 2, 3], 'dst': [2, 3, 4]}))
DeltaTable('t').delete('src = 2')`,
    cluster.folder,
  );
  for (const edges of ['t', 'data://t']) {
    expect(await cluster.run(['run', 'wcc', '--edges', edges])).toMatchObject({
      stdout: 'id,value\n1,1\n2,1\n3,3\n4,3\n',
    });
  }
});
