import { Alert, Button, FileInput, Group, Stack } from '@mantine/core';
import { type ReactNode, useState } from 'react';
import type { JobAnswer } from '#contracts';
import { API, type Query, request, withQuery } from '../api/http.js';
import { useJob } from '../api/queries.js';
import { useOverview, useTrees } from '../api/trees.js';
import { Fields } from '../forms/fields.js';
import { type FieldSet, FormContext, type Values, choice, field } from '../forms/model.js';
import { DropZone } from '../media/upload.js';
import { NodeOfTree } from '../forms/widgets/node-of-tree.js';
import { allows } from '../session/rights.js';
import { languageOf } from '../tree/in-tree.js';
import { ActButton } from '../ui/actions.js';
import { Card, Page } from '../ui/page.js';
import { useUrlState } from '../ui/params.js';
import { Loaded } from '../ui/states.js';
import { JobReport } from './job-report.js';

const third = { colspan: 4 };
const flagOf = (name: string): string =>
  `--${name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;

/** A refusal names them by their flags. */
const OPTIONS = [
  choice('shape', [
    'parent',
    'pairs',
    'path',
    'levels',
    'dotted',
    'indented',
    'nested',
    'nested-sets',
    'flat',
  ]),
  choice('fileFormat', ['csv', 'xlsx', 'json', 'jsonl', 'yaml', 'text']),
  ...[
    'encoding',
    'delimiter',
    'sheet',
    'headerLine',
    'idColumn',
    'parentColumn',
    'titleColumn',
    'pathColumn',
    'pathSeparator',
    'levelColumns',
    'depthColumn',
    'leftColumn',
    'rightColumn',
    'childrenKey',
  ].map((name) => field(name, 'text_line')),
  choice('decimal', ['point', 'comma']),
  choice('dateOrder', ['dmy', 'mdy', 'ymd']),
].map((option) => ({ ...option, ...third, info: flagOf(option.name), placeholder: 'Detected' }));

export function ImportView(): ReactNode {
  const trees = useTrees().filter(({ key }) => !['settings', 'media'].includes(key));
  const [{ job: jobId, dry }, set] = useUrlState();
  const [file, setFile] = useState<File | null>(null);
  const [given, setValues] = useState<Values>({});
  const [showsOptions, setShowsOptions] = useState(false);
  const tree = trees.find(({ key }) => key === given.tree) ?? trees[0];
  const locale = tree?.locales.find((each) => each === given.locale) ?? tree?.locales[0];
  const values: Values = { ...given, tree: tree?.key, locale };
  const rights = useOverview(tree?.key, locale).data ?? { permissions: 0 };
  const job = useJob(jobId ?? null);

  const fields: FieldSet = {
    properties: [
      choice(
        'tree',
        trees.map(({ key, name }) => ({ name: key, title: name })),
        { title: 'Into', mandatory: true, colspan: 6 },
      ),
      choice(
        'locale',
        (tree?.locales ?? []).map((name) => ({ name, title: languageOf(name) })),
        { title: 'Language', mandatory: true, colspan: 6 },
      ),
      field('parentId', 'node', {
        title: 'Below',
        info: 'The top of the tree, unless you choose',
        params: { widget: NodeOfTree },
      }),
      ...(allows(rights, 'live')
        ? [
            field('publish', 'checkbox', {
              title: 'Publish the rows',
              info: 'Else titles and fields are saved as drafts',
            }),
          ]
        : []),
      ...(showsOptions ? OPTIONS : []),
    ],
  };
  // A preview holds only for the file and the choices that it was made with.
  const forget = (): void => set({ job: null, dry: null });
  const choose = (next: File | null): void => (setFile(next), forget());
  const change = (next: Values): void => (
    setValues(next.tree === values.tree ? next : { ...next, parentId: undefined }),
    forget()
  );
  const start = (dryRun: boolean) => async (): Promise<void> => {
    const { id } = await request<JobAnswer>(
      'POST',
      withQuery(`/trees/${tree?.key}/imports`, { ...(values as Query), tree: null, dryRun }),
      file,
    );
    set({ job: id, dry: dryRun || null });
  };
  const isChecked = dry && job.data?.state === 'completed';
  const exportAs = (format: string, label: string): ReactNode => (
    <Button
      variant="subtle"
      component="a"
      download
      href={withQuery(`${API}/trees/${tree?.key}/export`, {
        format,
        locale,
        root: values.parentId as string,
      })}
    >
      {label}
    </Button>
  );

  return (
    <Page
      title="Import"
      actions={
        tree && (
          <>
            {exportAs('csv', `Export ${tree.name} as CSV`)}
            {exportAs('jsonl', 'As JSON Lines')}
          </>
        )
      }
    >
      <DropZone onDrop={([dropped]) => choose(dropped ?? null)}>
        <Stack maw={920}>
          <Card>
            <Stack>
              <FileInput
                label="File"
                description="A spreadsheet, CSV, JSON, YAML, an outline or a WordPress export"
                placeholder="Choose one, or drop it here"
                value={file}
                onChange={choose}
              />
              <FormContext value={{ errors: new Map(), scope: values, tree: tree?.key, locale }}>
                <Fields set={fields} values={values} onChange={change} path="" />
              </FormContext>
              {tree && rights.permissions > 0 && !allows(rights, 'add') && (
                <Alert color="yellow">You may not add anything to {tree.name}.</Alert>
              )}
              <Group>
                <ActButton
                  variant={isChecked ? 'default' : 'filled'}
                  disabled={!file || !allows(rights, 'add')}
                  work={start(true)}
                >
                  Preview
                </ActButton>
                <ActButton variant="filled" disabled={!file || !isChecked} work={start(false)}>
                  Import
                </ActButton>
                <Button
                  ml="auto"
                  variant="subtle"
                  aria-expanded={showsOptions}
                  onClick={() => setShowsOptions(!showsOptions)}
                >
                  How to read it
                </Button>
              </Group>
            </Stack>
          </Card>
          {jobId && (
            <Card title={dry ? 'What would change' : 'Report'}>
              <Loaded query={job}>{(found) => <JobReport job={found} />}</Loaded>
            </Card>
          )}
        </Stack>
      </DropZone>
    </Page>
  );
}
