import { documentReader } from '../document/document-file';
import { DEEPEST_NESTING, DocumentError, TOO_DEEP, wholeText } from '../document/document-text';
import { GraphDocument, severalGraphs } from '../document/graph-document';
import { Scanner } from '../document/scanner';
import { numberOf } from '../document/values';
import { shown } from '../text/rows';

const GAP = /\s+|#.*/y;
const KEY = /[\p{L}_][\p{L}\d_.-]*/uy;
const WORD = /[^\s"[\]]+/y;
const STRING = /"[^"]*"/y;
/** NetworkX starts a list of one item with this, to tell it from a single value. */
const LIST_MARK = '_networkx_list_start';

const MARKUP = new Map(Object.entries({ quot: '"', amp: '&', lt: '<', gt: '>', apos: "'" }));
/** The names of the characters from U+00A0 to U+00FF, which GML takes from HTML. */
const LATIN =
  `nbsp iexcl cent pound curren yen brvbar sect uml copy ordf laquo not shy reg macr deg plusmn sup2 sup3
  acute micro para middot cedil sup1 ordm raquo frac14 frac12 frac34 iquest Agrave Aacute Acirc Atilde Auml Aring AElig
  Ccedil Egrave Eacute Ecirc Euml Igrave Iacute Icirc Iuml ETH Ntilde Ograve Oacute Ocirc Otilde Ouml times Oslash
  Ugrave Uacute Ucirc Uuml Yacute THORN szlig agrave aacute acirc atilde auml aring aelig ccedil egrave eacute ecirc
  euml igrave iacute icirc iuml eth ntilde ograve oacute ocirc otilde ouml divide oslash ugrave uacute ucirc uuml
  yacute thorn yuml`.split(/\s+/);

export const reader = documentReader('GML', async (text) => {
  const scanner = new Scanner(await wholeText(text), GAP);
  let document: GraphDocument | undefined;
  while (!scanner.isAtEnd) {
    if (keyOf(scanner) !== 'graph') valueOf(scanner, 1);
    else if (document) scanner.fail(severalGraphs().message);
    else document = graphOf(scanner);
  }
  if (!document) throw new DocumentError('this is not GML: it has no "graph ["');
  return document;
});

function graphOf(scanner: Scanner): GraphDocument {
  const document = new GraphDocument();
  document.direction = 'undirected';
  /** Gephi states each edge's direction. The graph's own may come after its edges. */
  const stated: unknown[] = [];
  if (!scanner.skip('[')) scanner.expected('"["');
  while (!scanner.skip(']')) {
    const start = scanner.at;
    const key = keyOf(scanner);
    if (key === 'directed') document.direction = directionOf(valueOf(scanner, 2));
    else if (key !== 'node' && key !== 'edge') valueOf(scanner, 2);
    else {
      const fields = fieldsOf(scanner, 2);
      const take = (name: string) => {
        const value = fields.get(name) ?? '';
        if (typeof value === 'object' || value === '') scanner.fail(`this ${key} needs one ${name}`, start);
        fields.delete(name);
        return String(value);
      };
      if (key === 'node') {
        const id = take('id');
        if (document.isDeclared(id)) scanner.fail(`two nodes have the id ${shown(id)}`, start);
        document.declare(id, fields);
      } else {
        stated.push(fields.get('directed'));
        fields.delete('directed');
        document.edge(document.vertex(take('source')), document.vertex(take('target')), fields);
      }
    }
  }
  stated.forEach(
    (own, edge) => (document.directions[edge] = own === undefined ? document.direction : directionOf(own)),
  );
  const { undeclared } = document;
  if (undeclared) throw new DocumentError(`an edge names ${shown(undeclared)}, but no node has that id`);
  return document;
}

function directionOf(directed: unknown) {
  return /^(0|false)$/i.test(String(directed)) ? 'undirected' : 'directed';
}

function keyOf(scanner: Scanner): string {
  return scanner.take(KEY) ?? scanner.expected('a key or "]"');
}

/** A key that repeats makes a list. */
function fieldsOf(scanner: Scanner, depth: number): Map<string, unknown> {
  if (depth > DEEPEST_NESTING) scanner.fail(TOO_DEEP);
  if (!scanner.skip('[')) scanner.expected('"["');
  const fields = new Map<string, unknown>();
  while (!scanner.skip(']')) {
    const key = keyOf(scanner);
    const value = valueOf(scanner, depth + 1);
    const earlier = fields.get(key);
    if (earlier === undefined) fields.set(key, value === LIST_MARK ? [] : value);
    else if (Array.isArray(earlier)) earlier.push(value);
    else fields.set(key, [earlier, value]);
  }
  return fields;
}

function valueOf(scanner: Scanner, depth: number): unknown {
  if (scanner.next === '[') return Object.fromEntries(fieldsOf(scanner, depth));
  if (scanner.next === '"') {
    const quoted = scanner.take(STRING) ?? scanner.fail('a quote opens here and is never closed');
    return quoted.slice(1, -1).replace(/&(#?\w{1,8});/g, (entity, name) => characterOf(name) ?? entity);
  }
  const word = scanner.take(WORD) ?? scanner.expected('a value');
  return /^[-+]?nan$/i.test(word) ? null : (numberOf(word) ?? word);
}

function characterOf(entity: string): string | undefined {
  if (LATIN.includes(entity)) return String.fromCharCode(0xa0 + LATIN.indexOf(entity));
  const code = /^#(\d+|x[\da-f]+)$/i.test(entity) ? Number(`0${entity.slice(1)}`) : Infinity;
  return code <= 0x10ffff ? String.fromCodePoint(code) : MARKUP.get(entity);
}
