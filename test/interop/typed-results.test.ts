import { createWriteStream } from 'node:fs';
import { join } from 'node:path';
import { writeResult } from '../../shared/results/write';
import { superstep, temporaryFolder } from '../support/command';
import { python } from './python';

/** `read` gives a file's or a folder's columns, types and rows, once pyarrow and DuckDB agree on its rows. */
const READER = `
import duckdb, glob, json, os, pyarrow as pa, pyarrow.parquet as pq
def read(path, format):
    files = sorted(glob.glob(path + '/part-*')) if os.path.isdir(path) else [path]
    if format == 'parquet':
        table = pa.concat_tables(pq.ParquetFile(file).read() for file in files)
        ducks = duckdb.read_parquet(files)
    else:
        table = pa.concat_tables(pa.ipc.open_file(file).read_all() for file in files)
        # What follows the mark is a whole stream too.
        assert table.equals(pa.concat_tables(pa.ipc.open_stream(open(file, 'rb').read()[8:]).read_all() for file in files))
        ducks = duckdb.from_arrow(table)
    table.validate(full=True)
    rows = list(zip(*(column.to_pylist() for column in table.columns)))
    assert rows == ducks.fetchall()
    return {'files': len(files), 'columns': table.column_names, 'types': [str(t) for t in table.schema.types], 'rows': [repr(row) for row in rows]}
`;

describe.each(['parquet', 'arrow'])('%s, as pyarrow and DuckDB read it', (format) => {
  const read = (folder: string, ...paths: string[]) =>
    python(`${READER}\nprint(json.dumps([read(p, '${format}') for p in ${JSON.stringify(paths)}]))`, folder);

  test('has any columns, with their types and gaps, and with no rows too', async () => {
    const folder = temporaryFolder();
    const shape = {
      columns: ['id', 'a.b, "c"', '__proto__', '2', 'src', 'value', ''],
      columnTypes: ['number', 'integer', 'boolean', 'string', 'json', 'number', 'integer'],
      idType: 'string',
    };
    const chunks = [
      [[0.5], [1 - 2 ** 53], [true], ['黛玉😀'], [{ k: [1] }], [null], Float64Array.of(1)],
      [[], [], [], [], [], [], []],
      [
        [null, -Infinity],
        [null, 2n ** 63n - 1n],
        [undefined, false],
        ['', null],
        ['x', null],
        [null, null],
        Float64Array.of(2, 3),
      ],
    ];
    await writeResult(shape, chunks, createWriteStream(join(folder, 'full')), { format });
    await writeResult(shape, [], createWriteStream(join(folder, 'empty')), { format });
    const types = ['double', 'int64', 'bool', 'string', 'string', 'double', 'int64'];
    const rows = [
      `(0.5, -9007199254740991, True, '黛玉😀', '{"k":[1]}', None, 1)`,
      `(None, None, None, '', '"x"', None, 2)`,
      '(-inf, 9223372036854775807, False, None, None, None, 3)',
    ];
    expect(read(folder, 'full', 'empty')).toEqual([
      { files: 1, columns: shape.columns, types, rows },
      { files: 1, columns: shape.columns, types, rows: [] },
    ]);
  });

  test('has the same types in all part files, though only the last row settles them', async () => {
    const folder = temporaryFolder({
      edges: '1 2\n3 4\n5 6\n',
      'job.js': `export default (g) => g.mapVertices((id) => id < 6 ? { n: id, x: id } : { n: id, x: 0.5, name: 'z' })`,
    });
    const args = `job.js --edges edges --columns --partitions 3 --data-dir . --out data://out --format ${format}`;
    expect(await superstep(['run', ...args.split(' ')], { cwd: folder })).toMatchObject({ status: 0 });
    expect(read(folder, 'out')).toEqual([
      {
        files: 3,
        columns: ['id', 'n', 'x', 'name'],
        types: ['int64', 'int64', 'double', 'string'],
        rows: [...[1, 2, 3, 4, 5].map((id) => `(${id}, ${id}, ${id}.0, None)`), "(6, 6, 0.5, 'z')"],
      },
    ]);
  });
});
