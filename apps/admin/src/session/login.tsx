import { Alert, Anchor, Button, Checkbox, PasswordInput, Stack, TextInput } from '@mantine/core';
import { type ReactNode, useState } from 'react';
import { ApiError, request } from '../api/http.js';

interface Challenge {
  challenge: string;
  method?: string;
}

/** Single sign-on comes back with it for a user who has a second factor. */
function challengeInUrl(): Challenge | null {
  const { challenge, method } = Object.fromEntries(new URLSearchParams(location.hash.slice(1)));
  return challenge ? { challenge, method } : null;
}

export function Login({ onDone, known = '' }: { onDone: () => void; known?: string }): ReactNode {
  const [username, setUsername] = useState(known);
  const [password, setPassword] = useState('');
  const [code, setCode] = useState('');
  const [trustDevice, setTrustDevice] = useState(false);
  const [asked, setAsked] = useState(challengeInUrl);
  const [message, setMessage] = useState<{ text: string; isFault: boolean }>();
  const [isBusy, setBusy] = useState(false);

  function attempt(work: () => Promise<void>): void {
    setBusy(true);
    setMessage(undefined);
    work()
      .catch((error: Error) => {
        const { challenge, method } = error instanceof ApiError ? error.problem : {};
        if (challenge) setAsked({ challenge, method });
        else setMessage({ text: error.message, isFault: true });
      })
      .finally(() => setBusy(false));
  }

  async function logIn(): Promise<void> {
    if (asked)
      await request('POST', '/login/second-factor', {
        challenge: asked.challenge,
        code,
        trustDevice,
      });
    else await request('POST', '/login', { username, password });
    if (location.hash) history.replaceState(null, '', location.pathname + location.search);
    onDone();
  }

  async function signOn(): Promise<void> {
    if (!username.includes('@')) throw new Error('Type your mail address first.');
    const returnTo = location.pathname + location.search;
    location.assign(
      (await request<{ url: string }>('POST', '/login/sso', { email: username, returnTo })).url,
    );
  }

  async function reset(): Promise<void> {
    if (username === '') throw new Error('Type your name or mail address first.');
    await request('POST', '/password-resets', { username });
    setMessage({
      text: 'If that account has a mail address, a link is on its way.',
      isFault: false,
    });
  }

  return (
    <form onSubmit={(event) => (event.preventDefault(), attempt(logIn))}>
      <Stack>
        {message && <Alert color={message.isFault ? 'red' : undefined}>{message.text}</Alert>}
        {asked ? (
          <>
            <TextInput
              label="Code"
              description={`From ${asked.method === 'mail' ? 'the mail that was just sent' : 'your app'}, or a recovery code`}
              autoComplete="one-time-code"
              autoFocus
              value={code}
              onChange={({ target }) => setCode(target.value)}
            />
            <Checkbox
              label="Trust this device for 30 days"
              checked={trustDevice}
              onChange={({ target }) => setTrustDevice(target.checked)}
            />
          </>
        ) : (
          <>
            <TextInput
              label="Name or mail address"
              autoComplete="username"
              autoFocus={!known}
              value={username}
              onChange={({ target }) => setUsername(target.value)}
            />
            <PasswordInput
              label="Password"
              autoComplete="current-password"
              data-autofocus
              value={password}
              onChange={({ target }) => setPassword(target.value)}
            />
          </>
        )}
        <Button type="submit" loading={isBusy}>
          Log in
        </Button>
        {!asked && (
          <Button variant="default" onClick={() => attempt(signOn)}>
            Use single sign-on
          </Button>
        )}
        <Anchor
          component="button"
          type="button"
          size="sm"
          onClick={() => (asked ? setAsked(null) : attempt(reset))}
        >
          {asked ? 'Start again' : 'Forgot your password?'}
        </Anchor>
      </Stack>
    </form>
  );
}
