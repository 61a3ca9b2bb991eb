import { readFileSync } from 'node:fs';
import { SaxesParser } from 'saxes';

/** The texts of a picture, and the labels and dots of its graph. Throws if the file is not well-formed XML. */
export function readSvg(path: string) {
  const found = { texts: [] as string[], labels: [] as string[], colors: [] as string[] };
  const parser = new SaxesParser();
  let group: string | undefined;
  parser.on('opentag', ({ name, attributes }) => {
    if (name === 'g') group = attributes.class;
    if (name === 'circle' && group === 'dots') found.colors.push(attributes.fill);
  });
  parser.on('text', (text) => {
    if (text.trim() !== '') (group === 'labels' ? found.labels : found.texts).push(text);
  });
  parser.write(readFileSync(path, 'utf8')).close();
  return found;
}
