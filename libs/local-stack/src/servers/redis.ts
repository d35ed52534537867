import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { writePrivate } from '../system/files.js';
import { answers, LOOPBACK } from '../system/ports.js';
import { waitUntil } from '../system/wait.js';
import type { Recipe } from './recipe.js';
import { secretIn } from './secret.js';

export function redisRecipe(folder: string, binary: string): Recipe {
  const password = secretIn(join(folder, 'password'));
  return {
    portCount: 1,

    prepare({ ports: [port] }) {
      mkdirSync(join(folder, 'data'), { recursive: true, mode: 0o700 });
      writePrivate(join(folder, 'redis.conf'), configuration(port, password));
      return { file: binary, args: ['./redis.conf'] };
    },

    async whenReady([port], signal) {
      // PING is refused while the data is loading.
      const request = Buffer.from(`AUTH ${password}\r\nPING\r\n`);
      await waitUntil(() => answers(port, request, ['+OK\r\n+PONG']), { signal });
    },

    address: ([port]) => `redis://:${password}@${LOOPBACK}:${port}`,
  };
}

function configuration(port: number, password: string): string {
  return `bind ${LOOPBACK}
port ${port}
requirepass ${password}
dir data
appendonly yes
save ""
maxmemory-policy noeviction
`;
}
