import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { text } from 'node:stream/consumers';
import type { Json } from './api.js';

export interface Received {
  method: string;
  path: string;
  headers: Json;
  text: string;
  body: Json;
  at: number;
  /** What it was answered with. */
  status?: number;
}

type Answer = [status: number, headers?: Json, body?: string] | 'hang';

/** A server on loopback that notes what it gets, and answers as the test says. */
export async function startReceiver(answer: (request: Received) => Answer = () => [200]) {
  const server = createServer(async (request, response) => {
    const sent = await text(request).catch(() => '');
    const { method = '', url: path = '', headers } = request;
    const received: Received = {
      method,
      path,
      headers,
      text: sent,
      body: sent && JSON.parse(sent),
      at: Date.now(),
    };
    const reply = receiver.answer(received);
    receiver.requests.push(received);
    if (reply === 'hang') return;
    received.status = reply[0];
    response.writeHead(reply[0], reply[1]).end(reply[2]);
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  const receiver = {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
    requests: [] as Received[],
    answer,
    stop: () => server.close().closeAllConnections(),
  };
  return receiver;
}
