import { randomInt } from 'node:crypto';
import { connect, createServer } from 'node:net';
import { StackError } from '../stack-error.js';

export const LOOPBACK = '127.0.0.1';

// Below the ports that systems lend to outgoing connections, so that none of those can take the
// port of a server that is down for a moment.
const FIRST_PORT = 15_000;
const PORT_COUNT = 15_000;

let cursor = randomInt(PORT_COUNT);

/** A loopback port that is free now. Calls walk a range, so parallel ones get different ports. */
export async function freePort(): Promise<number> {
  for (let tried = 0; tried < PORT_COUNT; tried++) {
    const port = FIRST_PORT + (cursor++ % PORT_COUNT);
    if (await isFree(port)) return port;
  }
  throw new StackError(`Cannot listen on any port of ${LOOPBACK}.`);
}

export function isFree(port: number): Promise<boolean> {
  return new Promise((resolve) => {
    // A client that is retrying this port must not hold the probe open.
    const probe = createServer((socket) => socket.destroy());
    probe.once('error', () => resolve(false));
    probe.listen({ port, host: LOOPBACK, exclusive: true }, () => probe.close(() => resolve(true)));
  });
}

/** Sends a request, and tells whether the reply contained every expected text. */
export function answers(port: number, request: Buffer, expected: string[]): Promise<boolean> {
  return new Promise((resolve) => {
    const socket = connect({ port, host: LOOPBACK, timeout: 500 }, () => socket.write(request));
    const finish = (result: boolean): void => {
      socket.destroy();
      resolve(result);
    };
    let reply = '';
    socket.on('data', (chunk: Buffer) => {
      reply += chunk.toString('latin1');
      if (expected.every((text) => reply.includes(text))) finish(true);
    });
    for (const event of ['error', 'timeout', 'close']) socket.on(event, () => finish(false));
  });
}
