import { crc32, deflateRawSync } from 'node:zlib';

type Files = Record<string, string | Uint8Array>;

/** A zip archive, written from the format's description so that its names may be anything. */
export function zipOf(files: Files, { method = 8, flags = 0 } = {}): Buffer {
  const [entries, directory]: Buffer[][] = [[], []];
  let offset = 0;
  for (const [path, content] of Object.entries(files)) {
    const [name, bytes] = [Buffer.from(path), Buffer.from(content)];
    const packed = method === 8 ? deflateRawSync(bytes) : bytes;
    const shared = Buffer.concat([
      shorts(20, flags, method, 0, 33),
      longs(crc32(bytes), packed.length, bytes.length),
      shorts(name.length, 0),
    ]);
    directory.push(longs(0x02014b50), shorts(20), shared, shorts(0, 0, 0), longs(0, offset), name);
    offset += entries[entries.push(Buffer.concat([longs(0x04034b50), shared, name, packed])) - 1].length;
  }
  const listing = Buffer.concat(directory);
  const end = [
    longs(0x06054b50),
    shorts(0, 0, entries.length, entries.length),
    longs(listing.length, offset),
    shorts(0),
  ];
  return Buffer.concat([...entries, listing, ...end]);
}

export function tarOf(files: Files): Buffer {
  const blocks = Object.entries(files).flatMap(([path, content]) => {
    const bytes = Buffer.from(content);
    const header = Buffer.alloc(512);
    header.write(path);
    header.write(bytes.length.toString(8).padStart(11, '0'), 124);
    header.write('        0', 148);
    header.write('ustar\x0000', 257);
    header.write(`${header.reduce((sum, byte) => sum + byte).toString(8)}\0`, 148);
    return [header, bytes, Buffer.alloc(-bytes.length & 511)];
  });
  return Buffer.concat([...blocks, Buffer.alloc(1024)]);
}

/** A workbook from the content of each sheet's <sheetData>. Style 1 shows a date. */
export function xlsxOf(sheets: Record<string, string>, strings: string[] = []): Buffer {
  const names = Object.keys(sheets);
  const link = (id: string, kind: string, path: string) =>
    `<Relationship Id="${id}" Type="x/${kind}" Target="${path}"/>`;
  const links = [
    ...names.map((_, i) => link(`r${i}`, 'worksheet', `worksheets/sheet${i}.xml`)),
    link('s', 'sharedStrings', '/xl/sharedStrings.xml'),
    link('t', 'styles', 'styles.xml'),
  ];
  const parts = {
    '[Content_Types].xml': '<Types/>',
    'xl/workbook.xml': `<workbook><sheets>${names.map((name, i) => `<sheet name="${name}" r:id="r${i}"/>`).join('')}</sheets></workbook>`,
    'xl/_rels/workbook.xml.rels': `<Relationships>${links.join('')}</Relationships>`,
    'xl/sharedStrings.xml': `<sst>${strings.map((text) => `<si>${text}</si>`).join('')}</sst>`,
    'xl/styles.xml': '<styleSheet><cellXfs><xf numFmtId="0"/><xf numFmtId="14"/></cellXfs></styleSheet>',
    ...Object.fromEntries(
      names.map((name, i) => [
        `xl/worksheets/sheet${i}.xml`,
        `<worksheet><sheetData>${sheets[name]}</sheetData></worksheet>`,
      ]),
    ),
  };
  return zipOf(parts, { method: 0 });
}

export function sheetOf(...rows: (string | number)[][]): string {
  const cell = (value: string | number) =>
    typeof value === 'number' ? `<c><v>${value}</v></c>` : `<c t="inlineStr"><is><t>${value}</t></is></c>`;
  return rows.map((cells) => `<row>${cells.map(cell).join('')}</row>`).join('');
}

function shorts(...values: number[]): Buffer {
  return Buffer.from(Uint16Array.from(values).buffer);
}

function longs(...values: number[]): Buffer {
  return Buffer.from(Uint32Array.from(values).buffer);
}
