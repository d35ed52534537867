import { Button, Stack } from '@mantine/core';
import type { ReactNode } from 'react';
import { useLocation } from 'wouter';
import type { SettingsAnswer } from '#contracts';
import { request, withQuery } from '../api/http.js';
import { queryClient, useApi } from '../api/queries.js';
import { useSites } from '../api/trees.js';
import { useSaving } from '../editor/use-saving.js';
import { type Stored, useWorkingCopy } from '../editor/use-working-copy.js';
import { Fields } from '../forms/fields.js';
import { type ContentType, FormContext, objectIn } from '../forms/model.js';
import { useCan } from '../session/rights.js';
import { LocaleSwitch } from '../tree/in-tree.js';
import { tell } from '../ui/actions.js';
import { Card, Page } from '../ui/page.js';
import { Choice, useUrlState } from '../ui/params.js';
import { Empty, Loaded } from '../ui/states.js';

const storedOf = ({ _hash: hash, fields }: SettingsAnswer): Stored => ({
  hash,
  values: { fields },
});

export function Settings({ id: siteKey }: { id?: string }): ReactNode {
  const [, navigate] = useLocation();
  const [params] = useUrlState();
  const sites = useSites();
  const types = useApi<Record<'global' | 'site', ContentType>>('/settings-types');
  return (
    <Loaded query={types}>
      {({ global, site: ofSites }) => {
        const scopes = [
          ...(global.properties.length > 0 ? [{ key: '', name: 'For all sites' }] : []),
          ...(ofSites.properties.length > 0 ? sites : []),
        ];
        const key = siteKey ?? scopes[0]?.key;
        if (key === undefined)
          return (
            <Page title="Settings">
              <Card>
                <Empty>The project declares no settings.</Empty>
              </Card>
            </Page>
          );
        const locales = [
          ...new Set(
            sites.filter((site) => !key || site.key === key).flatMap((site) => site.locales),
          ),
        ];
        const locale = params.locale ?? locales[0] ?? 'en';
        const path = withQuery(key ? `/trees/${key}/settings` : '/settings', { locale });
        const switches = (
          <>
            <Choice
              label="Whose settings"
              value={key}
              options={scopes.map((each) => [each.key, each.name])}
              onChange={(next) => navigate(`/settings/${next}`)}
            />
            <LocaleSwitch scope={{ locale, locales }} />
          </>
        );
        return (
          <Page title="Settings" actions={switches}>
            <Read key={path} {...{ path, locale }} type={key ? ofSites : global} />
          </Page>
        );
      }}
    </Loaded>
  );
}

interface Props {
  path: string;
  locale: string;
  type: ContentType;
}

function Read(props: Props): ReactNode {
  return (
    <Loaded query={useApi<SettingsAnswer>(props.path)}>
      {(answer) => <Edit {...props} answer={answer} />}
    </Loaded>
  );
}

function Edit({ path, locale, type, answer }: Props & { answer: SettingsAnswer }): ReactNode {
  const copy = useWorkingCopy(path, storedOf(answer), () => false);
  const { save, busyWith, errors, notices } = useSaving<true>(copy, {
    async put({ fields = {} }, _hash) {
      const saved = await request<SettingsAnswer>('PUT', path, { fields, _hash });
      queryClient.setQueryData([path], saved);
      return storedOf(saved);
    },
    read: async () => storedOf(await request('GET', path)),
    onSaved: () => tell('The settings are in force.'),
  });
  const mayEdit = useCan()('settings', 'edit');
  const fields = objectIn(copy.values.fields);
  return (
    <Stack maw={920}>
      {notices}
      <Card>
        <FormContext
          value={{ errors, locale, scope: { ...fields, __locale: locale }, disabled: !mayEdit }}
        >
          <Fields
            set={type}
            values={fields}
            path="fields"
            onChange={(next) => copy.setValues({ fields: next })}
          />
        </FormContext>
        {mayEdit && (
          <Button mt="md" disabled={!copy.isDirty} loading={busyWith} onClick={() => save(true)}>
            Save
          </Button>
        )}
      </Card>
    </Stack>
  );
}
