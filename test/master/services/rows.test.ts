import { rowMessages } from '../../../master/services/rows';

/** `header` is `name:type name:type …`, and there is one row. */
function rowOf(header: string, ...cells: unknown[]) {
  const [columns, columnTypes] = [0, 1].map((i) => header.split(' ').map((column) => column.split(':')[i]));
  const shape = { columns, columnTypes, rows: 1, idType: 'number' };
  const [{ rows }] = rowMessages(
    shape,
    cells.map((cell) => [cell]),
  );
  return rows[0];
}

test("the columns beside the graph's ids are one object, in their order", () => {
  expect(rowOf('id:id b:number 1:string __proto__:json', 7, Infinity, null, [1])).toEqual({
    id: '7',
    json: '{"b":"Infinity","1":null,"__proto__":[1]}',
  });
  expect(rowOf('size:integer', 3)).toEqual({ json: '{"size":3}' });
  expect(rowOf('id:id', 7)).toEqual({ id: '7', json: '{}' });
});

test('a column that is named like the ids but holds none is a value', () => {
  expect(rowOf('id:number src:string value:integer', 0.5, null, 2)).toEqual({
    json: '{"id":0.5,"src":null,"value":2}',
  });
  expect(rowOf('id:id dst:boolean', 1, true)).toEqual({ id: '1', json: '{"dst":true}' });
});
