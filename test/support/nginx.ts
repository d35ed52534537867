import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { freePort } from '#local-stack';
import { eventually, http } from './api.js';
import { scratchFolder } from './platform.js';

/** A real nginx with its default buffers, in front of a gateway. */
export async function startNginx(gatewayUrl: string) {
  const folder = scratchFolder();
  const address = `127.0.0.1:${await freePort()}`;
  const temporary = ['client_body', 'proxy', 'fastcgi', 'uwsgi', 'scgi'].map(
    (name) => `${name}_temp_path ${folder};`,
  );
  writeFileSync(
    join(folder, 'nginx.conf'),
    `daemon off; master_process off; pid ${folder}/pid; events {}
    http { access_log off; ${temporary.join(' ')} server { listen ${address}; location / { proxy_pass ${gatewayUrl}; } } }`,
  );
  const nginx = spawn('nginx', ['-e', join(folder, 'log'), '-p', folder, '-c', 'nginx.conf'], {
    stdio: 'ignore',
    env: { ...process.env, PATH: `${process.env.PATH}:/usr/sbin` },
  });
  await once(nginx, 'spawn');
  const url = `http://${address}`;
  await eventually(() => http(`${url}/health/live`));
  return {
    url,
    async stop() {
      nginx.kill();
      await once(nginx, 'exit');
      rmSync(folder, { recursive: true, force: true });
    },
  };
}
