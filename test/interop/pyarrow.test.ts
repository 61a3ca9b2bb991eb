import { superstep, temporaryFolder } from '../support/command';
import { openIn, readAll } from '../input/read-graph';
import { python } from './python';

const IMPORTS = 'import datetime, decimal, json, pyarrow as pa, pyarrow.csv, pyarrow.parquet as pq\n';
const CODECS = ['none', 'snappy', 'gzip', 'brotli', 'zstd', 'lz4'];

describe("pyarrow's Parquet opens here", () => {
  let folder: string;
  beforeAll(() => {
    folder = temporaryFolder();
    python(
      `${IMPORTS}
n = 5000
table = pa.table({'weight': [i / 4 for i in range(n)], 'src': range(n), 'dst': [f'é{i % 7}' for i in range(n)]})
for codec in ${JSON.stringify(CODECS)}:
    for version in ['1.0', '2.0']:
        pq.write_table(table, f'{codec}-{version}', compression=codec, data_page_version=version, row_group_size=1500, data_page_size=2000)
pq.write_table(table.slice(0, 0), 'no-rows')
pq.write_table(pa.table({
    'src': pa.array([2**64 - 1, 1], pa.uint64()),
    'dst': pa.array([b'\\xff\\x01', b'\\xfe\\x01']),
    'cost': [decimal.Decimal('1.25'), None]}), 'types')
pq.write_table(pa.table({
    'id': pa.array([1], pa.int32()), 'tags': [['a', 'b']], 'home': [{'zip': '01234', 'floor': 3}],
    'member': [True], 'seen': [datetime.datetime(2020, 1, 2)]}), 'people')`,
      folder,
    );
  });

  test.each(CODECS)('compressed with %s', async (codec) => {
    for (const version of ['1.0', '2.0']) {
      const { edges } = await readAll(await openIn(folder, { edges: [`${codec}-${version}`] }), 3);
      expect(edges).toEqual(Array.from({ length: 5000 }, (_, i) => [String(i), `é${i % 7}`, i / 4]));
    }
  });

  test('with unsigned, binary, decimal and nested columns, and a part without rows', async () => {
    const graph = await readAll(await openIn(folder, { edges: ['no-rows', 'types'], vertices: ['people'] }));
    expect(graph.edges).toEqual([
      ['18446744073709551615', '0xff01', 1.25],
      ['1', '0xfe01', NaN],
    ]);
    expect(graph.vertices).toEqual([
      [
        '1',
        {
          id: 1,
          tags: ['a', 'b'],
          home: { zip: '01234', floor: 3 },
          member: true,
          seen: '2020-01-02T00:00:00.000Z',
        },
      ],
    ]);
  });
});

describe('what the command writes opens in pyarrow', () => {
  const run = async (cwd: string, ...args: string[]) =>
    expect(await superstep(['run', ...args, '--edges', 'g', '--workers', '2'], { cwd })).toMatchObject({
      status: 0,
    });

  test('a Parquet file of several row groups', async () => {
    const folder = temporaryFolder({
      g: Array.from({ length: 300_000 }, (_, i) => `0 ${i + 1} ${i / 2}\n`).join(''),
    });
    await run(folder, 'sssp', '--param', 'source=0', '--out', 'out.parquet');
    const script = `${IMPORTS}
table = pq.read_table('out.parquet')
expected = {'id': list(range(300001)), 'value': [0] + [i / 2 for i in range(300000)]}
print(json.dumps([[str(t) for t in table.schema.types], pq.ParquetFile('out.parquet').num_row_groups > 1, table.to_pydict() == expected]))`;
    expect(python(script, folder)).toEqual([['int64', 'double'], true, true]);
  });

  test('a folder of Parquet parts, and a CSV file, with awkward ids', async () => {
    const folder = temporaryFolder({ g: 'src,dst\n007,"a,""b""\nc"\n黛玉,😀\n' });
    await run(
      folder,
      'wcc',
      '--data-dir',
      '.',
      '--out',
      'data://parts',
      '--format',
      'parquet',
      '--partitions',
      '7',
    );
    await run(folder, 'wcc', '--out', 'out.csv');
    const script = `${IMPORTS}
csv = pyarrow.csv.read_csv('out.csv', parse_options=pyarrow.csv.ParseOptions(newlines_in_values=True))
print(json.dumps([pq.read_table('parts').to_pydict(), csv.to_pydict()]))`;
    const expected = { id: ['007', 'a,"b"\nc', '黛玉', '😀'], value: ['007', '007', '黛玉', '黛玉'] };
    expect(python(script, folder)).toEqual([expected, expected]);
  });
});
