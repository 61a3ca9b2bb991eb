import { readEdges } from './read-graph';

const edgesOf = async (content: string, options = {}) => (await readEdges(content, options)).edges;

describe('a header is not an edge', () => {
  test.each([
    ['source,target', 'a,b'],
    ['TARGET,Source', 'b,a'],
    ['src,dst', 'a,b'],
    ['tgt\tsrc', 'b\ta'],
    ['to from', 'b a'],
    ['head,relation,tail', 'a,likes,b'],
    ['Id,Source,Target,Label', '7,a,b,x'],
    ['~id,~to,~from,~label', 'e1,b,a,route'],
    [':END_ID(Person),:TYPE,:START_ID(Person)', 'b,KNOWS,a'],
    ['Person.id|Person.id|creationDate', 'a|b|2010-01-01'],
    ['creationDate|Person1Id|Person2Id', '2010-01-01|a|b'],
    ['target_id,source_id', 'b,a'],
    ['source_name,target_name,source_id,target_id', 'Ann,Bo,a,b'],
    ['node2,node1', 'b,a'],
    ['parent,child', 'a,b'],
    [',source,target', '0,a,b'],
    [',0,1', '0,a,b'],
    ['0,1', 'a,b'],
    ['Hero,Comic,Year', 'a,b,1984'],
    ['# ToNodeId\tFromNodeId', 'b\ta'],
    ['#,source,target', '1,a,b'],
    ['终点,起点', 'b,a'],
    ['Ziel;Quelle', 'b;a'],
    ['origen,destino', 'a,b'],
    ['_c0,_c1', 'a,b'],
    ['V1,V2', 'a,b'],
    ['source,target\n------,------', 'a,b'],
    [' src | dst\n-----+-----', ' a   | b'],
    ['| source | target |\n|:---|---|', '| a | b |'],
    ['employee,manager,start_date,end_date', 'a,b,2020-01-01,2021-01-01'],
    ['hero,comic,valid_from,valid_to', 'a,b,2020-01-01,2021-01-01'],
    ['node1,node2,start,end', 'a,b,100,200'],
    ['id,name,start,end', '1,x,a,b'],
    ['src_port,dst_port,src_ip,dst_ip', '80,443,a,b'],
    ['ship,captain,to_port,from_port', 'x,y,b,a'],
  ])('%s', async (header, row) => {
    expect(await edgesOf(`${header}\n${row}\n`)).toEqual([['a', 'b']]);
  });

  test('when files were joined and it comes again', async () => {
    expect(await edgesOf('src,dst\na,b\nsrc,dst\nb,c\n')).toEqual([
      ['a', 'b'],
      ['b', 'c'],
    ]);
  });

  test('when it is the first array of JSON Lines', async () => {
    const content = '["source","target"]\n["a","b"]\n';
    await expect(readEdges(content)).rejects.toThrow('g, line 1: JSON Lines has no header');
    expect(await edgesOf(content, { header: false })).toHaveLength(2);
  });

  test('when its names are unusual but the ids below are integers', async () => {
    expect(await edgesOf('userId,movieId\n1,2\n')).toEqual([['1', '2']]);
  });

  test('when --src and --dst name its columns', async () => {
    expect(await edgesOf('Report\nhat,Cap,boot\nx,b,a\n', { src: 'boot', dst: 'cap' })).toEqual([['a', 'b']]);
  });
});

describe('the first edge is not a header', () => {
  test.each([
    'Alice,Bob\nBob,Carol',
    'Aa x\nBB y',
    'source,a\na,sink',
    'user1,user2\nuser3,user4',
    'root,1\n1,2',
    'from,here\nhere,there',
    'go,from\nfrom,to\nto,go',
    'a,b,NA\nc,d,2',
  ])('%j', async (content) => {
    const rows = content.split('\n').map((row) => row.split(/[ ,]/).slice(0, 2));
    expect((await edgesOf(content)).map((edge) => edge.slice(0, 2))).toEqual(rows);
  });
});

describe('a first row that could be either needs --header or --no-header', () => {
  const ring = Array.from({ length: 30 }, (_, i) => `n${i},n${(i + 1) % 30}`).join('\n');
  test.each([
    'foo,bar\n1,2\n2,3',
    'head,tail\ntail,wag',
    'from,to,3\nx,y,4',
    'person,pet\nAnn,Rex',
    `Hero,Comic\n${ring}`,
  ])('%#', async (content) => {
    const rows = content.split('\n').length;
    await expect(readEdges(content)).rejects.toThrow(/g, line 1: .* say --header or --no-header/);
    expect(await edgesOf(content, { header: true })).toHaveLength(rows - 1);
    expect(await edgesOf(content, { header: false })).toHaveLength(rows);
  });
});

describe('the ends of an edge', () => {
  test('are not guessed when the first column may number the edges', async () => {
    const content = '0 0 1 0.5\n1 0 6 0.5\n2 1 2 0.5\n3 2 3 0.5\n4 3 4 2\n';
    await expect(readEdges(content)).rejects.toThrow('say --src 2 --dst 3');
    expect((await edgesOf(content, { src: '2', dst: '3', weight: '4' }))[4]).toEqual(['3', '4', 2]);
  });

  test('must be columns that exist', async () => {
    await expect(readEdges('from,to\na,b', { src: 'form' })).rejects.toThrow(
      '--src form: g has the columns "from", "to"',
    );
    await expect(readEdges('1 2', { weight: '3' })).rejects.toThrow('the columns 1 to 2');
    await expect(readEdges('1 2', { src: '2', dst: '2' })).rejects.toThrow('the same column');
  });

  test('of two kinds of vertex bring a warning that their ids may clash', async () => {
    expect((await readEdges('Person.id|Post.id\n1|1\n')).warnings).toEqual([
      expect.stringContaining('from Person to Post'),
    ]);
  });
});

describe('the weight', () => {
  test.each([
    ['src,dst,year\n1,2,1999', undefined],
    ['src,dst,weight_class\n1,2,3', undefined],
    ['src,dst,year,Weight\n1,2,1999,3', 3],
    ['src,dst,cost,weight\n1,2,9,3', 3],
    ['~from,~to,dist:int\n1,2,3', 3],
    ['src,dst,Distance (km)\n1,2,3', 3],
    ['1 2 3 1700000000', 3],
    ['1 2 friend', undefined],
    ["1 2 {'color': 'red', 'weight': 3}", 3],
    ['1 2 {}', undefined],
    ['1 2 -.5e1 # steep', -5],
    ['1 2 0,5', 0.5],
    ['1\t2 0.5', 0.5],
    ['1;2;1,250', 1.25],
    ['1;2;1.250,5', 1250.5],
    ['1,2,"1,250.5"', 1250.5],
    ['1,2,Infinity', Infinity],
  ])('of %j is %s', async (content, weight) => {
    expect(await edgesOf(content)).toEqual([weight === undefined ? ['1', '2'] : ['1', '2', weight]]);
  });

  test('is the column that --weight names', async () => {
    expect(await edgesOf('src,dst,weight,year\n1,2,3,1999', { weight: 'year' })).toEqual([['1', '2', 1999]]);
  });

  test('is in doubt, for jobs that read it, when two columns could be it', async () => {
    await expect(readEdges('src,dst,cost,length\n1,2,3,4', { weightUse: 'needed' })).rejects.toThrow(
      /"cost" or "length".*--weight/,
    );
  });

  test.each(['1,2,', '1,2', '1,2,NA'])('of the row %j is missing, with its line', async (row) => {
    expect(await readEdges(`src,dst,weight\n3,4,5\n${row}\n`)).toMatchObject({
      edges: [
        ['3', '4', 5],
        ['1', '2', NaN],
      ],
      missingWeight: expect.stringContaining('g, line 3: the weight is empty'),
    });
  });

  test.each(['1;2;0,5\n2;3;1.250', '1;2;900\n2;3;1.250', '1,2,3\n2,3,"1,250"'])(
    'is refused where a mark could group thousands: %j',
    async (content) => {
      await expect(readEdges(content)).rejects.toThrow(/line 2: .* a decimal mark or a thousands mark/);
    },
  );

  test('is not passed over when the first one comes after the sample', async () => {
    await expect(readEdges(`${'1,2,\n'.repeat(1100)}1,2,5\n`)).rejects.toThrow(
      'line 1101: "1,2,5" has 3 columns',
    );
  });

  test('is not passed over in silence when its numbers carry a unit', async () => {
    expect((await readEdges('src,dst,cost\na,b,$5\n')).warnings).toEqual([
      'g: the column "cost" is not the weight, since "$5" is not a number; write bare numbers, or say --weight none',
    ]);
  });

  test('is refused when it is a word', async () => {
    await expect(readEdges('a,b,heavy\nb,c,2\n')).rejects.toThrow(
      'g, line 1: the weight "heavy" is not a number',
    );
  });
});

test('further columns become a typed record on request', async () => {
  expect(
    await edgesOf('kind,src,dst,since:int,code\nfriend,1,2,2019,07\n,2,3,,12\n', { edgeRecord: true }),
  ).toEqual([
    ['1', '2', { kind: 'friend', since: 2019, code: '07' }],
    ['2', '3', { kind: null, since: null, code: '12' }],
  ]);
});

test('one line says how the file was read', async () => {
  expect(
    (await readEdges('Roads\nTo;From;Cost;Year\na;b;0,5;1999\n', { undirected: true })).description,
  ).toBe(
    'g: semicolon-separated, UTF-8, a title skipped, header, "From" → "To", weight "Cost", decimal commas, ' +
      '1 other column not read, undirected',
  );
});

describe('a row with a missing id is not passed over', () => {
  test('as a title', async () => {
    await expect(readEdges(',2\n2,3\n3,1\n')).rejects.toThrow('g, line 1: an id is empty');
  });

  test.each(['#N/A', '#DIV/0!', '#NAME?'])('as a comment, when it starts with %s', async (id) => {
    expect(await readEdges(`src,dst\n1,2\n${id},3\n`)).toMatchObject({
      edges: [
        ['1', '2'],
        [id, '3'],
      ],
      warnings: [expect.stringContaining(`g, line 3: the id "${id}" may stand for a missing value`)],
    });
  });

  test.each(['NULL', '#N/A'])('as a vertex named %s', async (id) => {
    expect((await readEdges(`src,dst\n${id},a\na,b\n`)).warnings).toEqual([
      expect.stringContaining(
        `g, line 2: the id "${id}" may stand for a missing value; it is read as a vertex`,
      ),
    ]);
  });
});

test('an unknown separator gets a message that says how to name it', async () => {
  await expect(readEdges('a~b\nb~c\n')).rejects.toThrow('a first line such as sep=:');
  expect(await edgesOf('sep=:\na:b\n')).toEqual([['a', 'b']]);
});
