import { PATH, edges, lines, type Awkward } from './case';

/** Frames, footers and broken rows among the edges. */
export const OTHER_ROWS: Record<string, Awkward> = {
  'totals of a rolled-up report': {
    input: 'from,to,w\na,b,1\nb,c,2\nTotal,All,3\n',
    graph: 'a>b:1 b>c:2',
    warns: 'totals',
  },
  "pandas's 0,1 above large ids": {
    input: '0,1\n101,102\n102,103\n',
    say: '--header',
    graph: '101>102 102>103',
  },
  "pandas's 0,1 above small ids": { input: '0,1\n3,1\n1,2\n', say: '--header', graph: '3>1 1>2' },
  "psql's footer": { input: ' src | dst\n-----+-----\n a   | b\n b   | c\n(2 rows)\n', graph: PATH },
  "psql's footer, between spaces": { input: 'src dst\na b\nb c\n(2 rows)\n', graph: PATH },
  "SQL Server's footer": { input: 'src  dst\n---- ----\na    b\nb    c\n\n(2 rows affected)\n', graph: PATH },
  "MySQL's box": {
    input: '+---+---+\n| src | dst |\n+---+---+\n| a | b |\n| b | c |\n+---+---+\n2 rows in set (0.00 sec)\n',
    graph: PATH,
  },
  "DuckDB's box": {
    input: '┌───┬───┐\n│ src │ dst │\n│ varchar │ varchar │\n├───┼───┤\n│ a │ b │\n│ b │ c │\n└───┴───┘\n',
    graph: PATH,
  },
  "Polars's box": {
    input:
      'shape: (2, 2)\n┌──┬──┐\n│ src ┆ dst │\n│ --- ┆ --- │\n│ str ┆ str │\n╞══╪══╡\n│ a ┆ b │\n│ b ┆ c │\n└──┴──┘\n',
    graph: PATH,
  },
  'a count that is as wide as the rows': { input: 'a b\nb c\n2 rows\n', graph: PATH },
  'a note that is as wide as the rows': {
    input: 'a b\nb c\nSource: Eurostat\n',
    graph: PATH,
    warns: 'or a note',
  },
  'a Markdown fence': { input: '```csv\nsrc,dst\na,b\nb,c\n```\n', graph: PATH },
  'prose around a fence': {
    input: 'Here it is:\n```csv\nsrc,dst\na,b\nb,c\n```\nThanks, Ann\n',
    say: '--skip-bad-rows',
    graph: PATH,
    warns: 'outside the fenced block',
  },
  'a count of the edges': { input: 'a b\nb c\n2 edges\n', graph: PATH },
  'a table of vertices below': {
    input: 'from,to\na,b\nid,name\na,Al\n',
    graph: 'a>b id>name a>Al',
    warns: 'a table of vertices',
  },
  'a fence around bare edges': { input: '```\n1 2\n2 3\n```\n', graph: '1>2 2>3' },
  'a Markdown table with odd names': {
    input: '| giver | taker |\n|---|---|\n| a | b |\n| b | c |\n',
    graph: PATH,
  },
  'a row of totals': {
    input: 'from,to,cost\na,b,1\nb,c,2\nTotal,,3\n',
    graph: 'a>b:1 b>c:2',
    warns: 'a row of totals',
  },
  'a row of totals below names': {
    input: 'from,to\na,b\nb,c\nTotal,2\n',
    graph: PATH,
    warns: 'a row of totals',
  },
  'a firm called Total': {
    input: 'firm,year\nShell,7\nTotal,2\n',
    options: { header: true },
    graph: 'Shell>7 Total>2',
  },
  'a note at the end': {
    input: 'src,dst\na,b\nb,c\nExported by Ann\n',
    say: '--skip-bad-rows',
    graph: PATH,
    warns: '1 row skipped',
  },
  'an empty end': {
    input: 'src,dst\n1,2\n5,\n3,4\n',
    say: '--skip-bad-rows',
    graph: '1>2 3>4 5',
    warns: '1 row skipped: g, line 3',
  },
  'a row too wide': {
    input: 'src,dst\na,b\nx,y,z\nb,c\n',
    say: '--skip-bad-rows',
    graph: PATH,
    warns: '1 row skipped',
  },
  'a quote that never closes': {
    input: 'src,dst\na,b\n"x,y\nb,c\n',
    say: '--skip-bad-rows',
    graph: PATH,
    warns: '1 row skipped',
  },
  'text after a quote': {
    input: 'src,dst\n"a",b\n"x"y,z\nb,"c"\n',
    say: '--skip-bad-rows',
    graph: PATH,
    warns: '1 row skipped',
  },
  'a broken line of JSON': {
    input: '{"src":"a","dst":"b"}\n{"src":\n{"src":"b","dst":"c"}\n',
    say: '--skip-bad-rows',
    graph: PATH,
    warns: '1 row skipped',
  },
  'a directed edge after many undirected': {
    input: `Source,Target,Type\n${lines(1000, () => 'a,b,Undirected')}b,c,Directed\n`,
    say: '--undirected',
    graph: `${edges(1000, () => 'a>b')} b>c`,
  },
  'page numbers': {
    input: 'from,to\na,b\nPage 1,of 2\nb,c\nAcme report,Page 12 of 20\n',
    graph: PATH,
    warns: 'or a note',
  },
  'pages that are vertices': { input: 'from,to\nPage 1,Page 2\n', graph: 'Page_1>Page_2' },
  'a second table': {
    input: 'from,to\r\na,b\r\nb,c\r\n,\r\nPeople,\r\nname,age\r\na,30\r\nb,41\r\n',
    say: '--skip-bad-rows',
    graph: PATH,
    warns: 'is in a second table',
  },
  ...Object.fromEntries(
    Object.entries({ LF: '\n', CRLF: '\r\n' }).map(([name, end]) => [
      `a second table after the rows that are judged, with ${name}`,
      {
        input: `from,to\n${lines(1500, (i) => `u${i},v${i}`)}\nwho,town\nu1,Oslo\n`.replaceAll('\n', end),
        graph: `${edges(1500, (i) => `u${i}>v${i}`)} who>town u1>Oslo`,
        warns: 'line 1503: "who,town", below an empty line, may be a header',
      },
    ]),
  ),
  'more edges below a late empty line': {
    input: lines(1500, (i) => `${i === 1200 ? '\n' : ''}u${i},v${i}`),
    graph: edges(1500, (i) => `u${i}>v${i}`),
  },
  'edges that look like a second table': {
    input: 'a,b\n\nsource,target\nb,c\n',
    say: '--input-format csv',
    graph: 'a>b source>target b>c',
    warns: 'looks like a header',
  },
  'a note that may be an edge': {
    input: 'a,b\nb,c\n\nPrinted by,Ann\n',
    graph: 'a>b b>c Printed_by>Ann',
    warns: 'may be a header or a note',
  },
  'edges in groups': { input: 'a,b\nb,c\n\nx,y\ny,z\n', graph: 'a>b b>c x>y y>z' },
};
