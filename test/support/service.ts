import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { BIN, cleanEnv } from './platform.js';

/** One `coppice serve`, once it listens. */
export async function serve(name: string, env: NodeJS.ProcessEnv, project: string, port = 0) {
  const child = spawn(process.execPath, [BIN, 'serve', name, '--port', String(port)], {
    cwd: project,
    env: { ...cleanEnv(), ...env },
  });
  const ended = once(child, 'close').then(([code]) => code);
  const service = {
    url: '',
    output: '',
    signal: (signal: NodeJS.Signals) => child.kill(signal),
    /** Gives the exit code. */
    stop() {
      for (const signal of ['SIGTERM', 'SIGCONT'] as const) child.kill(signal);
      return ended;
    },
  };
  service.url = await new Promise((started, failed) => {
    for (const stream of [child.stdout, child.stderr]) {
      stream.on('data', (chunk) => {
        const url = /listens on (\S+)\n/.exec((service.output += chunk))?.[1];
        if (url) started(url);
      });
    }
    void ended.then(() => failed(new Error(service.output)));
  });
  return service;
}

export type Service = Awaited<ReturnType<typeof serve>>;
