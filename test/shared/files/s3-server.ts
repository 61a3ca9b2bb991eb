import { once } from 'node:events';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { buffer } from 'node:stream/consumers';
import { onCleanup } from '../../support/cleanup';

export interface Reply {
  status: number;
  headers?: Record<string, string>;
  body?: Buffer | string;
}

/** Answers in the server's place. `serve` carries the request out, and gives the reply that is due. */
export type Fault = (request: IncomingMessage, response: ServerResponse, serve: () => Reply) => void;

export const refusal = (status: number, code: string): Reply => ({
  status,
  body: `<Error><Code>${code}</Code><Message>${code}</Message></Error>`,
});

export function answer(response: ServerResponse, { status, headers, body = '' }: Reply): void {
  response.writeHead(status, { 'content-length': Buffer.byteLength(body), ...headers }).end(body);
}

/** As much of S3 as Superstep uses, on loopback, with one bucket and faults on demand. */
export class S3Server {
  readonly objects = new Map<string, { bytes: Buffer; headers?: Record<string, string> }>();
  readonly requests: IncomingMessage[] = [];
  fault?: Fault;
  private upload?: { parts: Buffer[]; headers: Record<string, string> };

  /** Returns the endpoint. */
  async listen(): Promise<string> {
    const server = createServer(async (request, response) => {
      const body = await buffer(request);
      this.requests.push(request);
      const serve = () => this.serve(request, body);
      if (this.fault) this.fault(request, response, serve);
      else answer(response, serve());
    });
    await once(server.listen(0, '127.0.0.1'), 'listening');
    onCleanup(() => server.close().closeAllConnections());
    return `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  }

  private serve(request: IncomingMessage, body: Buffer): Reply {
    const { pathname, searchParams: query } = new URL(request.url!, 'http://127.0.0.1');
    const key = keyOf(pathname);
    if (query.has('list-type')) return this.list(query);
    if (query.has('uploads') || query.has('uploadId')) return this.multipart(request, key, query, body);
    if (request.method === 'GET' || request.method === 'HEAD') return this.get(key, request.headers.range);
    if (request.method === 'DELETE') {
      this.objects.delete(key);
      return { status: 204 };
    }
    const source = request.headers['x-amz-copy-source'] as string | undefined;
    this.objects.set(key, source ? this.objects.get(keyOf(source))! : { bytes: body });
    return { status: 200, body: source && '<CopyObjectResult></CopyObjectResult>' };
  }

  private get(key: string, range?: string): Reply {
    const object = this.objects.get(key);
    if (!object) return refusal(404, 'NoSuchKey');
    const { bytes } = object;
    const headers = { ...object.headers, etag: `size-${bytes.length}` };
    if (!range) return { status: 200, headers, body: bytes };
    const [first, last] = range.match(/\d+/g)!.map(Number);
    return {
      status: 206,
      headers: { ...headers, 'content-range': `bytes ${first}-${last}/${bytes.length}` },
      body: bytes.subarray(first, last + 1),
    };
  }

  /** One object a page. */
  private list(query: URLSearchParams): Reply {
    const after = query.get('continuation-token') ?? '';
    const [key, next] = [...this.objects.keys()]
      .filter((key) => key.startsWith(query.get('prefix')!) && key > after)
      .sort();
    const size = this.objects.get(key)?.bytes.length;
    const contents = `<Contents><Key>${key}</Key><Size>${size}</Size><ETag>size-${size}</ETag></Contents>`;
    const more = `<NextContinuationToken>${key}</NextContinuationToken>`;
    return {
      status: 200,
      body: `<ListBucketResult>${key ? contents : ''}${next ? more : ''}</ListBucketResult>`,
    };
  }

  private multipart(request: IncomingMessage, key: string, query: URLSearchParams, body: Buffer): Reply {
    if (query.has('uploads')) {
      const metadata = Object.entries(request.headers).filter(([name]) => name.startsWith('x-amz-meta-'));
      this.upload = { parts: [], headers: Object.fromEntries(metadata) as Record<string, string> };
      return { status: 200, body: '<Result><UploadId>1</UploadId></Result>' };
    }
    if (!this.upload) return refusal(404, 'NoSuchUpload');
    const { parts, headers } = this.upload;
    if (request.method === 'PUT') {
      parts[Number(query.get('partNumber')) - 1] = body;
      return { status: 200, headers: { etag: 'part' } };
    }
    if (request.method === 'POST') this.objects.set(key, { bytes: Buffer.concat(parts), headers });
    this.upload = undefined;
    return { status: 200, body: '<Result></Result>' };
  }
}

const keyOf = (path: string) => decodeURIComponent(path).replace(/^\/?[^/]+\/?/, '');
