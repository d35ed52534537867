import { mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, resolve } from 'node:path';

/** How commands find the platform that runs from the same folder. */
export interface ServerFile {
  url: string;
  token: string;
  pid: number;
  /** In a cluster, each service's own process. */
  services?: Record<string, { url: string; pid: number | undefined }>;
}

const path = (): string => resolve('.coppice', 'server.json');

export function writeServerFile(server: ServerFile): void {
  const draft = `${path()}.${process.pid}`;
  mkdirSync(dirname(draft), { recursive: true, mode: 0o700 });
  writeFileSync(draft, JSON.stringify(server, null, 2), { mode: 0o600 });
  renameSync(draft, path());
}

/** Null also if its process has gone: the token must not be sent to whatever has the port now. */
export function readServerFile(): ServerFile | null {
  try {
    const server = JSON.parse(readFileSync(path(), 'utf8')) as ServerFile;
    process.kill(server.pid, 0);
    return server;
  } catch {
    return null;
  }
}

export function removeServerFile(): void {
  if (readServerFile()?.pid === process.pid) rmSync(path());
}
