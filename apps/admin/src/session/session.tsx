import { Modal } from '@mantine/core';
import { type ReactNode, useState, useSyncExternalStore } from 'react';
import type { ProfileAnswer } from '#contracts';
import { onNoSession, request } from '../api/http.js';
import { refresh, useApi } from '../api/queries.js';
import { Loaded } from '../ui/states.js';
import { Login } from './login.js';
import { UserContext } from './rights.js';

const listeners = new Set<() => void>();
let waiting: (() => void)[] = [];

function setWaiting(next: typeof waiting): void {
  waiting = next;
  for (const listener of listeners) listener();
}

onNoSession(() => new Promise((resume) => setWaiting([...waiting, resume])));

function subscribe(listener: () => void): () => void {
  listeners.add(listener);
  return () => void listeners.delete(listener);
}

export async function logOut(): Promise<void> {
  await request('POST', '/logout').catch(() => undefined);
  sessionStorage.clear();
  location.assign('/admin');
}

/** When a session ends, the login is laid over the app, so that nothing in it is lost. */
export function Session({ children }: { children: ReactNode }): ReactNode {
  const isShut = useSyncExternalStore(subscribe, () => waiting.length > 0);
  const me = useApi<ProfileAnswer>('/me');
  const [hasRun, setHasRun] = useState(false);
  if (me.data && !hasRun) setHasRun(true);

  const onDone = (): void => {
    for (const resume of waiting) resume();
    setWaiting([]);
    if (hasRun) void refresh();
  };
  if (isShut && !hasRun)
    return (
      <main className="login">
        <div className="card">
          <h1>Coppice</h1>
          <Login onDone={onDone} />
        </div>
      </main>
    );
  return (
    <Loaded query={me}>
      {(user) => (
        <UserContext value={user}>
          {children}
          <Modal
            opened={isShut}
            onClose={() => undefined}
            withCloseButton={false}
            title="Your session has ended"
            zIndex={1000}
            centered
          >
            <p>Log in again to go on. Your work is still here.</p>
            <Login onDone={onDone} known={user.username} />
          </Modal>
        </UserContext>
      )}
    </Loaded>
  );
}
