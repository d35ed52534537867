import { Button, Code, Group, Stack, Text } from '@mantine/core';
import { type ReactNode, useState } from 'react';
import { renderSVG } from 'uqr';
import { request } from '../api/http.js';
import { useList } from '../api/queries.js';
import { Form, ask } from '../forms/form.js';
import { field } from '../forms/model.js';
import { useUser } from '../session/rights.js';
import { ActButton, showSecret, tell } from '../ui/actions.js';
import { Card, Page } from '../ui/page.js';
import { Rows } from '../ui/table.js';
import { timeOf } from '../ui/text.js';

interface Enrolment {
  challenge: string;
  secret?: string;
  uri?: string;
}

export function Profile(): ReactNode {
  const { name, username, email, hasPassword } = useUser();
  // The form begins anew after a save, so that it does not keep the passwords.
  const [saves, setSaves] = useState(0);
  const fields = [
    field('name', 'text_line', { title: 'Full name' }),
    ...(hasPassword
      ? [
          field('currentPassword', 'password', { colspan: 6 }),
          field('password', 'password', { title: 'New password', colspan: 6 }),
        ]
      : []),
  ];
  return (
    <Page title="Your profile">
      <Stack maw={720}>
        <Card title={email ? `${username} (${email})` : username}>
          <Form
            key={`${saves} ${name}`}
            fields={fields}
            initial={{ name }}
            onSubmit={(values) =>
              request('PUT', '/me', { name: '', ...values }).then(
                () => (tell('Saved.'), setSaves(saves + 1)),
              )
            }
          />
        </Card>
        {hasPassword && <SecondFactor />}
        <Devices />
      </Stack>
    </Page>
  );
}

function showCodes({ recoveryCodes }: { recoveryCodes: string[] }): void {
  showSecret(
    'Recovery codes',
    recoveryCodes.join('\n'),
    'Each lets you in once without your second factor. Keep them safe; they are not shown again.',
  );
}

function SecondFactor(): ReactNode {
  const { secondFactor, email } = useUser();
  const [enrolment, setEnrolment] = useState<Enrolment>();
  const proved = <Answer,>(
    label: string,
    path: string,
    then: (answer: Answer) => void,
    more = {},
  ): ReactNode => (
    <Button
      variant="default"
      onClick={() =>
        ask(label, {
          fields: [field('password', 'password', { title: 'Your password' })],
          label: 'Go on',
          onSubmit: (values) =>
            request<Answer>('POST', `/me/second-factor${path}`, { ...values, ...more }).then(then),
        })
      }
    >
      {label}
    </Button>
  );
  const finish = async (values: object): Promise<void> => {
    showCodes(
      await request('POST', '/me/second-factor/confirm', {
        challenge: enrolment?.challenge,
        ...values,
      }),
    );
    setEnrolment(undefined);
  };
  return (
    <Card title="Second factor">
      {enrolment ? (
        <Stack>
          {enrolment.uri ? (
            <Group>
              <img
                width={160}
                height={160}
                alt="QR code for your authenticator app"
                src={`data:image/svg+xml,${encodeURIComponent(renderSVG(enrolment.uri))}`}
              />
              <Text size="sm" flex={1}>
                Scan this with your app, or type in <Code>{enrolment.secret}</Code>
              </Text>
            </Group>
          ) : (
            <Text size="sm">A code is on its way to {email}.</Text>
          )}
          <Form
            fields={[field('code', 'text_line', { colspan: 4 })]}
            label="Turn on"
            onSubmit={finish}
          />
        </Stack>
      ) : (
        <Stack>
          <Text size="sm">
            {secondFactor
              ? `Logging in takes a code from ${secondFactor === 'totp' ? 'your app' : 'a mail'}.`
              : 'Your password alone lets you in.'}
          </Text>
          <Group>
            {secondFactor
              ? proved('New recovery codes', '/recovery-codes', showCodes)
              : proved('Use an app', '', setEnrolment, { method: 'totp' })}
            {secondFactor
              ? proved('Turn off', '/remove', () => tell('The second factor is off.'))
              : email && proved('Use mail', '', setEnrolment, { method: 'mail' })}
          </Group>
        </Stack>
      )}
    </Card>
  );
}

function Devices(): ReactNode {
  const devices =
    useList<{ id: string; name: string; expiresAt: string }>('/me/devices').data?.items ?? [];
  return (
    devices.length > 0 && (
      <Card title="Trusted devices">
        <Rows
          rows={devices}
          columns={[
            { title: 'Device', cell: ({ name }) => name },
            { title: 'Until', cell: ({ expiresAt }) => timeOf(expiresAt) },
            {
              title: '',
              cell: ({ id }) => (
                <ActButton size="compact-xs" work={() => request('DELETE', `/me/devices/${id}`)}>
                  Forget
                </ActButton>
              ),
            },
          ]}
        />
      </Card>
    )
  );
}
