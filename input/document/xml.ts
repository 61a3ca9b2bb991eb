import { SaxesParser } from 'saxes';
import { DEEPEST_NESTING, DocumentError, TOO_DEEP } from './document-text';

export interface Element {
  /** Without its namespace prefix. */
  name: string;
  attributes: Record<string, string | undefined>;
  parent?: Element;
  /** Its own text, up to the first element inside it. */
  text: string;
  hasChildren: boolean;
}

export interface XmlVisitor {
  open?(element: Element): void;
  close?(element: Element): void;
}

/** Streams a well-formed document past a visitor. Nothing that the document refers to is ever fetched. */
export async function readXml(pieces: AsyncIterable<string>, visitor: XmlVisitor): Promise<void> {
  const parser = new SaxesParser();
  let current: Element | undefined;
  let depth = 0;
  const addText = (text: string) => {
    if (current && !current.hasChildren) current.text += text;
  };
  parser.on('text', addText);
  parser.on('cdata', addText);
  parser.on('doctype', (doctype) => {
    if (/<!ENTITY/i.test(doctype)) {
      throw new DocumentError(
        'the file defines XML entities, and the limit is none: they can expand without end',
      );
    }
  });
  parser.on('opentag', ({ name, attributes }) => {
    if (++depth > DEEPEST_NESTING) throw new DocumentError(TOO_DEEP);
    if (current) current.hasChildren = true;
    current = {
      name: name.slice(name.indexOf(':') + 1),
      attributes,
      parent: current,
      text: '',
      hasChildren: false,
    };
    visitor.open?.(current);
  });
  parser.on('closetag', () => {
    visitor.close?.(current!);
    current = current!.parent;
    depth--;
  });
  parser.on('error', ({ message }) => {
    const fault = message.replace(/^\d+:\d+: |\.$/g, '').slice(0, 100);
    const cause = /^unclosed|unexpected end/.test(fault) ? '; it may be truncated' : '';
    throw new DocumentError(`the XML is malformed (${fault})${cause}`);
  });
  let linesBefore: number | undefined;
  try {
    for await (const piece of pieces) {
      // XML allows nothing before its declaration, but an empty line there does no harm.
      const start = linesBefore === undefined ? /^\s*/.exec(piece)![0] : '';
      linesBefore ??= start.split('\n').length - 1;
      parser.write(piece.slice(start.length));
    }
    parser.close();
  } catch (error) {
    if (error instanceof DocumentError) error.line ??= parser.line + (linesBefore ?? 0);
    throw error;
  }
}

export function required({ name, attributes }: Element, attribute: string): string {
  const value = attributes[attribute];
  if (!value) throw new DocumentError(`<${name}> has no ${attribute}`);
  return value;
}
