import iconv from 'iconv-lite';
import { readVertices } from './read-graph';

const verticesOf = async (...args: Parameters<typeof readVertices>) => (await readVertices(...args)).vertices;
const column = async (name: string, cells: string[]) => {
  const vertices = await verticesOf(
    `id,${name}\n${cells.map((cell, i) => `${i},${cell}\n`).join('')}`,
    '1 2',
    {},
    3,
  );
  return vertices.map(([, record]) => Object.values(record as object).at(-1));
};

describe('a column has one type', () => {
  test.each([
    ['age', ['31', '', 'NA', '-1.5e1'], [31, null, null, -15]],
    ['member', ['TRUE', 'false', ''], [true, false, null]],
    ['area', ['212', '020'], ['212', '020']],
    ['contact', ['+4420794600', '5551234'], ['+4420794600', '5551234']],
    ['contact', ['13812345678', '15900001111'], ['13812345678', '15900001111']],
    ['Home Phone', ['5551234'], ['5551234']],
    ['card', ['1', '12345678901234567890'], ['1', '12345678901234567890']],
    ['host', ['192.168.100.200'], ['192.168.100.200']],
    ['country', ['NA', 'US'], ['NA', 'US']],
    ['room:string', ['12'], ['12']],
    ['floor:int', ['012'], [12]],
  ])('%s: %j', async (name, cells, values) => {
    expect(await column(name, cells)).toEqual(values);
  });

  test('even when the row that decides it is in another share', async () => {
    expect((await column('area', [...Array(2000).fill('212'), '020']))[0]).toBe('212');
  });

  test('and a word among its numbers is a warning', async () => {
    expect((await readVertices('id,age\n1,unknown\n2,30\n3,40\n')).warnings).toEqual([
      'v: the column "age" is text, since "unknown" is not clearly a number',
    ]);
  });
});

test.each([
  ['name:ID(Person),:LABEL\nAnn,Person', { name: 'Ann', ':LABEL': 'Person' }],
  ['~label,~id\nperson,Ann', { '~label': 'person', '~id': 'Ann' }],
  ['name,city\nAnn,Rome', { name: 'Ann', city: 'Rome' }],
  ['id,name\n7,Ann', { id: 7, name: 'Ann' }],
  ['Who,,Where\nid,age,city\nAnn,3,Rome', { id: 'Ann', age: 3, city: 'Rome' }],
  ['id,a,a,__proto__\nAnn,1,2,3', JSON.parse('{"id":"Ann","a":1,"a_3":2,"__proto__":3}')],
  ['Ann,Boise,ID', { id: 'Ann', 2: 'Boise', 3: 'ID' }],
])('the id and the record of %j', async (content, record) => {
  expect(await verticesOf(content, 'Ann,Bo')).toEqual([['Ann', record]]);
});

test.each([
  'name,user_id\nAnn,10\nBo,20',
  'age,uid\n31,10\n45,20',
  ',name\n10,Ann\n20,Bo',
  'id,team_id\n10,7\n20,8',
])('the id column of %j is the one with the integers of the edges', async (content) => {
  expect((await verticesOf(content, '10 20\n')).map(([id]) => id)).toEqual(['10', '20']);
});

test('a bare list only declares vertices, and its names may have spaces', async () => {
  expect(await verticesOf('1\n2\n3')).toEqual([['1'], ['2'], ['3']]);
  expect(await verticesOf('El Paso\nNew York\n', 'New York,Reno')).toEqual([['El Paso'], ['New York']]);
});

test('a GBK file of people with no header keeps its phone numbers as text', async () => {
  const people = iconv.encode(
    'P9\t13800000000\t010-62751234\t北京\t海淀区 中关村 1 号\nP1\t13900000000\t\t上海\t浦东\n',
    'gbk',
  );
  expect((await verticesOf(people, 'P1\tP2\t朋友\n'))[0]).toEqual([
    'P9',
    { id: 'P9', 2: '13800000000', 3: '010-62751234', 4: '北京', 5: '海淀区 中关村 1 号' },
  ]);
});

test('a first row that could be a header or an isolated vertex needs a word from the user', async () => {
  const read = (options: object) => verticesOf('Hero,Home\nThor,Asgard\n', 'src,dst\nThor,Loki', options);
  await expect(read({})).rejects.toThrow('v, line 1: "Hero,Home" could be a header or a vertex');
  expect(await read({ header: true })).toEqual([['Thor', { Hero: 'Thor', Home: 'Asgard' }]]);
});

test.each([
  ['id,name\n1,Ann\n,Bo\n', 'v, line 3: the id is empty'],
  ['id,name\n1,Smith, Ann\n', 'v, line 2: "1,Smith, Ann" has 3 columns instead of 2'],
  ['id,age:int\n1,old\n', 'v, line 2: "old" in the column "age" is not a number'],
  ['', 'v is empty'],
])('%j is refused', async (content, message) => {
  await expect(readVertices(content)).rejects.toThrow(message);
});
