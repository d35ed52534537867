import { fork } from 'node:child_process';
import { once } from 'node:events';
import type { Setup } from './server.js';

export async function withBaselines<Result>(
  setup: Setup,
  use: (url: string) => Promise<Result>,
): Promise<Result> {
  const env = { ...process.env, BASELINE: JSON.stringify(setup) };
  const child = fork(new URL('server.js', import.meta.url), { env, execArgv: [] });
  try {
    const [url] = (await once(child, 'message')) as [string];
    return await use(url);
  } finally {
    child.kill();
  }
}
