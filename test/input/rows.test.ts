import { randomBytes } from 'node:crypto';
import { gzipSync } from 'node:zlib';
import iconv from 'iconv-lite';
import { openEdgeFile } from '../../input/detect';
import { plainFile } from '../../input/input-file';
import { readOptions } from '../../input/options';
import { inputSpec, readEdges, readVertices } from './read-graph';

const pathRows = (count: number) => Array.from({ length: count }, (_, i) => `${i},${i + 1}\n`).join('');

describe('ids are kept as written', () => {
  test.each([
    [
      '007 7\n-1 9007199254740993\n+5 123456789012345678901',
      [
        ['007', '7'],
        ['-1', '9007199254740993'],
        ['+5', '123456789012345678901'],
      ],
    ],
    [
      'src,dst\n" a ","b\r\nc"\n5" disk,C#',
      [
        [' a ', 'b\r\nc'],
        ['5" disk', 'C#'],
      ],
    ],
    [
      'Smith, J;Doe, J\nDoe, J;Li, X',
      [
        ['Smith, J', 'Doe, J'],
        ['Doe, J', 'Li, X'],
      ],
    ],
    [
      'New York,San Jose\nSan Jose,El Paso',
      [
        ['New York', 'San Jose'],
        ['San Jose', 'El Paso'],
      ],
    ],
    [
      '"Weird Al" Yankovic\tUHF\nUHF\tTV',
      [
        ['"Weird Al" Yankovic', 'UHF'],
        ['UHF', 'TV'],
      ],
    ],
    [
      '#rust #go\n# a comment\n#go #zig',
      [
        ['#rust', '#go'],
        ['#go', '#zig'],
      ],
    ],
    ['src,dst\n#rust,ann\n#note\n', [['#rust', 'ann']]],
    ['src,dst\n1,2\n#2,3\n', [['1', '2']]],
    [
      'PAR1,F2\nF2,PAR1',
      [
        ['PAR1', 'F2'],
        ['F2', 'PAR1'],
      ],
    ],
  ])('%j', async (content, edges) => {
    expect((await readEdges(content)).edges).toEqual(edges);
  });
});

describe('a doubt is a warning', () => {
  test.each([
    ['1,2\n2,3\nRest,5', 'g, line 3: the id "Rest" is not an integer'],
    ['1,2\n2,3\nTotal,5', 'g, line 3: "Total,5" was taken for a row of totals'],
    ['a,b\nb,c\n#c,d', 'g, line 3: "#c,d" was skipped as a comment'],
    ['src,dst\n#c,d', 'g, line 2: "#c,d" was read as a row'],
    ['a,b|c\nb|c,a', 'split evenly at "|" and at ","'],
    ['Hero,Comic\nThor,X\nLoki,X', 'if it is a header, say --header'],
  ])('%j', async (content, warning) => {
    expect((await readEdges(content)).warnings).toEqual([expect.stringContaining(warning)]);
  });
});

describe('a bad row is an error with its line', () => {
  test.each([
    ['3,', 'an id is empty'],
    ['3', 'has 1 column instead of 2'],
    ['Smith, Ann,4', 'has 3 columns instead of 2'],
    ['"open,4', 'never closed'],
    ['"a"b,4', 'text after its closing quote'],
    ['3,\0', 'zero byte'],
  ])('%j, early or in a late share', async (row, cause) => {
    for (const before of [3, 3000]) {
      const content = `src,dst\r\n# note\n"1\n",2\n${pathRows(before)}${row}\n8,9\n`;
      await expect(readEdges(content, {}, 4)).rejects.toThrow(
        new RegExp(`^g, line ${before + 5}: .*${cause}`),
      );
    }
  });

  test('also in a packed UTF-16 file', async () => {
    const content = gzipSync(iconv.encode(`${pathRows(3000)}3,\n`, 'utf16be', { addBOM: true }));
    await expect(readEdges(content, {}, 3)).rejects.toThrow('g, line 3001: an id is empty');
  });
});

describe('a file that is no graph is refused', () => {
  test.each([
    ['an empty file', '', 'g is empty'],
    ['only comments', '\ufeff# nothing\n\n', 'g is empty'],
    ['random bytes', Buffer.concat([Buffer.from('xx'), randomBytes(5000)]), 'g is a binary file'],
    ['zeros', Buffer.alloc(5000), 'g is a binary file'],
    ['an old workbook', Buffer.from('d0cf11e0a1b1', 'hex'), 'save it as xlsx or CSV'],
    ['a truncated gzip', gzipSync(pathRows(1000)).subarray(0, -20), 'g is a truncated gzip file'],
    [
      'a gzip cut off after the sample',
      gzipSync(`${'\n'.padStart(999, '# ').repeat(4000)}1 2\n`).subarray(0, -4),
      'truncated gzip',
    ],
    ['truncated Parquet', Buffer.from('PAR1\x15\x04\x15\x10\x15\x14'), 'truncated or damaged'],
    ['other XML', '<?xml version="1.0"?>\n<svg>', 'g is XML or HTML'],
    ['GDF', 'nodedef>name\na\nb\n', 'g is GDF'],
    ["igraph's LGL", '# a\nb 2\nc 4\n# b\nc 1\n# c\nd 5\n', 'g is LGL'],
    ['TGF', '1 ann\n2 bob\n#\n1 2\n', 'g is Trivial Graph Format'],
    ['multiline lists', "a 1\nb {'weight': 2}\nb 0\n", "g is NetworkX's multiline"],
    ['Mermaid', 'graph TD\n  a --> b\n  b --> c\n', 'g is a Mermaid diagram'],
    ['Cypher', 'CREATE (a)-[:KNOWS]->(b)\nCREATE (b)-[:KNOWS]->(c)\n', 'g is Cypher'],
    ['SQL', 'INSERT INTO e VALUES (1,2);\n', 'g is SQL'],
    ['a pivot table', 'from,b,c,d\nb,,1,2\nc,3,,\nd,,4,\ne,1,,\n', 'look like a cross table'],
    [
      'an incidence matrix',
      'who,E1,E2,E3\nann,0,1,0\nbob,1,0,0\ncy,0,1,1\ndi,0,0,1\n',
      'look like a cross table',
    ],
    [
      'a printout that leaves rows out',
      '│ src ┆ dst │\n│ a ┆ b │\n│ … ┆ … │\n│ b ┆ c │\n',
      'line 3: this is a printout',
    ],
    ['lists as ends', '{"src":[1,2],"dst":3}\n{"src":[4],"dst":5}\n', 'which are no ids'],
  ])('%s', async (_, content, message) => {
    await expect(readEdges(content)).rejects.toMatchObject({
      kind: 'input',
      message: expect.stringContaining(message),
    });
  });

  test('an endless line, after reading little more than the limit', async () => {
    let furthest = 0;
    const read = async (start: number, end: number) => {
      furthest = Math.max(furthest, end);
      return Buffer.alloc(end - start, 'a');
    };
    const endless = { name: 'g', size: 2 ** 40, version: '', chunkBytes: 4 << 20, read };
    await expect(openEdgeFile(plainFile(endless), await readOptions(inputSpec({}), 1))).rejects.toThrow(
      'g, line 1: the line is longer than the limit of 16 MiB',
    );
    expect(furthest).toBeLessThanOrEqual(24 << 20);
  });
});

describe('encodings', () => {
  const names = '黛玉,贾母\n贾母,宝玉\n';

  test('GBK is detected, and its names equal those of a UTF-8 vertex file', async () => {
    const graph = await readVertices('id,age\n黛玉,16\n', iconv.encode(names, 'gbk'));
    expect(graph.description).toContain('GB18030');
    expect([graph.edges[0], graph.vertices[0][0]]).toEqual([['黛玉', '贾母'], '黛玉']);
  });

  test('a GBK character whose second byte is a pipe is not split', async () => {
    expect(iconv.encode('東', 'gbk')[1]).toBe('|'.charCodeAt(0));
    expect((await readEdges(iconv.encode('東京|京都\n', 'gbk'), { encoding: 'gbk' })).edges).toEqual([
      ['東京', '京都'],
    ]);
  });

  test('two accented letters in a row are not taken for Chinese', async () => {
    expect((await readEdges(iconv.encode('Conceição,Assunção\n', 'latin1'))).edges).toEqual([
      ['Conceição', 'Assunção'],
    ]);
  });

  test.each([
    ['windows-1251', 'Москва', 'Тула'],
    ['shift_jis', 'とうきょう', '大阪'],
    ['big5', '台北市', '高雄市'],
    ['euc-kr', '서울특별시', '부산광역시'],
    ['macintosh', 'José', 'Müller'],
    ['windows-1250', 'Łódź', 'Wrocław'],
  ])('%s is asked for, not guessed', async (encoding, src, dst) => {
    const content = iconv.encode(`src,dst\n${src},${dst}\n`, encoding);
    await expect(readEdges(content)).rejects.toThrow(/g, line 2: .*--encoding/);
    expect((await readEdges(content, { encoding })).edges).toEqual([[src, dst]]);
  });

  test('--encoding leaves the UTF-8 file of a pair alone', async () => {
    const graph = await readVertices('id\nТула\n', iconv.encode('Тула,Омск\n', 'cp1251'), {
      encoding: 'cp1251',
    });
    expect([graph.edges[0][0], graph.vertices[0][0]]).toEqual(['Тула', 'Тула']);
  });

  test('a stray byte beyond the sample is an error, not a replacement character', async () => {
    const content = Buffer.from(`${`${'a'.repeat(998)},b\n`.repeat(1500)}Jos\xe9,b\n`, 'latin1');
    await expect(readEdges(content, {}, 2)).rejects.toThrow('g, line 1501: the text is not valid UTF-8');
  });

  test('an unknown name is refused', async () => {
    await expect(readEdges('1 2', { encoding: 'klingon' })).rejects.toThrow('unknown encoding "klingon"');
  });
});
