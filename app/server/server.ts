import { once } from 'node:events';
import { existsSync, mkdirSync } from 'node:fs';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import sirv from 'sirv';
import { WebSocketServer } from 'ws';
import { InputError } from '../../engine/errors.ts';
import { packagePath } from '../../engine/package-root.ts';
import { defaultHome } from './host/home.ts';
import { Host } from './host/host.ts';
import { receiveUpload } from './host/upload.ts';
import type { Broadcast } from './protocol.ts';
import { describeFailure } from './transport/failure.ts';
import { admit, createToken, securityHeaders } from './transport/guards.ts';
import { decode, encode, type Request } from './transport/wire.ts';

export interface ServerOptions {
  /** 0, the default, takes a free one. */
  port?: number;
  /** Files and folders that may be read and written, besides the app's own folder. */
  allow?: string[];
  home?: string;
  /** The folder of the built interface. */
  pages?: string;
}

export interface AppServer {
  /** Holds the token: whoever has it can use the app. */
  url: string;
  host: Host;
  close(): Promise<void>;
}

const LARGEST_MESSAGE = 64 << 20;

export async function startServer(options: ServerOptions = {}): Promise<AppServer> {
  const { port = 0, allow = [], home = defaultHome(), pages = packagePath('dist', 'app', 'ui') } = options;
  if (!existsSync(join(pages, 'index.html'))) {
    throw new InputError('The interface has not been built. Run "npm run build" first.');
  }
  mkdirSync(home, { recursive: true });
  const token = createToken();
  const sockets = new WebSocketServer({ noServer: true, maxPayload: LARGEST_MESSAGE });
  const broadcast = (): Uint8Array => encode({ tasks: host.queue.records } satisfies Broadcast);
  const host = new Host(home, allow, () => {
    for (const socket of sockets.clients) socket.send(broadcast());
  });
  const servePage = sirv(pages, { dev: true });

  async function respond(request: IncomingMessage, response: ServerResponse): Promise<void> {
    const sendText = (status: number, text: string): void => {
      response.writeHead(status, { 'Content-Type': 'text/plain; charset=utf-8' }).end(text);
    };
    const verdict = admit(request, token, request.method !== 'GET' && request.method !== 'HEAD');
    if ('refusal' in verdict) return sendText(403, verdict.refusal);
    response.setHeaders(new Map(Object.entries(securityHeaders(request.headers.host ?? ''))));
    if (!verdict.path.startsWith('/')) return void response.writeHead(302, { Location: `/${token}/` }).end();
    try {
      if (request.method === 'POST' && verdict.path.startsWith('/upload?')) {
        const query = new URLSearchParams(verdict.path.slice('/upload?'.length));
        return sendText(200, await receiveUpload(request, query, host.home));
      }
      request.url = verdict.path;
      servePage(request, response, () => sendText(404, 'Not found.'));
    } catch (error) {
      sendText(400, describeFailure(error));
    }
  }

  const server = createServer({ requestTimeout: 0 }, respond);
  server.on('upgrade', (request, stream, head) => {
    stream.on('error', () => stream.destroy());
    const verdict = admit(request, token, true);
    if ('refusal' in verdict || verdict.path !== '/socket') return void stream.end('HTTP/1.1 403 Forbidden\r\n\r\n');
    sockets.handleUpgrade(request, stream, head, (socket) => {
      socket.on('error', () => socket.terminate());
      socket.on('message', async (frame: Buffer) => {
        try {
          socket.send(encode(await host.answer(decode(frame) as Request)));
        } catch {
          socket.close(1007, 'The message could not be read.');
        }
      });
      socket.send(broadcast());
    });
  });

  try {
    await once(server.listen(port, '127.0.0.1'), 'listening');
  } catch (error) {
    const reason = (error as NodeJS.ErrnoException).code === 'EADDRINUSE' ? 'is in use' : 'cannot be used';
    throw new InputError(`Port ${port} ${reason}. Choose another with --port, or leave it out to take a free one.`);
  }
  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}/${token}/`,
    host,
    async close(): Promise<void> {
      host.close();
      for (const socket of sockets.clients) socket.terminate();
      server.closeAllConnections();
      await new Promise((resolve) => server.close(resolve));
    },
  };
}
