import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { type AddressInfo, connect, createServer } from 'node:net';
import { resolve } from 'node:path';
import { PROJECT, fetchOk } from './platform.js';

const DELAY_MS = 25;

/**
 * How often a gateway waits for Redis to answer a request. It is one of its own, which is given no
 * MongoDB, behind a proxy that holds answers back so that commands sent together count once.
 */
export async function roundTripsFor(redisUrl: string, path: string): Promise<number> {
  const redis = new URL(redisUrl);
  let [trips, isAnswered] = [0, true];
  const proxy = createServer((client) => {
    const server = connect(Number(redis.port), redis.hostname);
    const held: Buffer[] = [];
    const release = (): void => {
      isAnswered = true;
      client.write(Buffer.concat(held.splice(0)));
    };
    client.on('data', (chunk) => {
      if (isAnswered) trips++;
      isAnswered = false;
      server.write(chunk);
    });
    server.on('data', (chunk) => held.push(chunk) === 1 && setTimeout(release, DELAY_MS));
    client.on('error', () => undefined).on('close', () => server.destroy());
  }).listen(0, '127.0.0.1');
  await once(proxy, 'listening');

  const proxied = new URL(redisUrl);
  proxied.port = String((proxy.address() as AddressInfo).port);
  const args = [resolve('bin/coppice.js'), 'serve', 'gateway', '--port', '0', '--project', PROJECT];
  const env = { REDIS_URL: proxied.href, COPPICE_MEMORY_CACHE_BYTES: '0' };
  const gateway = spawn(process.execPath, args, { env, stdio: ['ignore', 'pipe', 'inherit'] });
  try {
    const [line] = (await once(gateway.stdout, 'data')) as [Buffer];
    const url = `${/http\S+/.exec(line.toString())?.[0]}${path}`;
    // The first request also loads the catalog and the policy.
    await fetchOk(url);
    trips = 0;
    await fetchOk(url);
    return trips;
  } finally {
    gateway.kill();
    await once(gateway, 'exit');
    proxy.close();
  }
}
