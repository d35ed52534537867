import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { freePort } from '../../libs/local-stack/src/system/ports.js';
import { eventually, http } from './api.js';
import { scratchFolder } from './platform.js';

/** A real Varnish with the shipped VCL, in front of a gateway. */
export async function startVarnish(gatewayUrl: string, port?: number) {
  const folder = scratchFolder();
  const file = join(folder, 'default.vcl');
  const vcl = readFileSync('deploy/varnish/default.vcl', 'utf8');
  writeFileSync(file, vcl.replace('"3000"', `"${new URL(gatewayUrl).port}"`));

  const address = `127.0.0.1:${port ?? (await freePort())}`;
  const args = ['-F', '-j', 'none', '-n', join(folder, 'work'), '-T', 'none', '-a', address];
  const varnish = spawn('varnishd', [...args, '-f', file, '-s', 'malloc,64m'], {
    stdio: 'ignore',
    env: { ...process.env, PATH: `${process.env.PATH}:/usr/sbin` },
  });
  await once(varnish, 'spawn');
  const url = `http://${address}`;
  await eventually(() => http(`${url}/health/live`));

  return {
    url,
    async get(path: string) {
      const reply = await http(url + path);
      return { ...reply, hit: reply.headers.get('x-cache') === 'HIT' };
    },
    async stop() {
      varnish.kill();
      await once(varnish, 'exit');
      rmSync(folder, { recursive: true, force: true });
    },
  };
}
