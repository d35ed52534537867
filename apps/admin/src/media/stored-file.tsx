import { Anchor, Button, FileButton, Group, Text } from '@mantine/core';
import type { ReactNode } from 'react';
import type { StoredFile as Stored } from '#contracts';
import { request, withQuery } from '../api/http.js';
import { type WidgetProps, useForm } from '../forms/model.js';
import { act } from '../ui/actions.js';

export function sizeOf({ size, width, height }: Stored): string {
  const bytes = size < 1e6 ? `${Math.ceil(size / 1e3)} kB` : `${(size / 1e6).toFixed(1)} MB`;
  return width ? `${width} × ${height}, ${bytes}` : bytes;
}

/** Only an upload changes it. */
export function StoredFile({ value, input }: WidgetProps<Stored>): ReactNode {
  const id = useForm().scope.__id as string;
  const replace = (file: File | null): void =>
    void (
      file &&
      act(
        () => request('PUT', withQuery(`/media/${id}/file`, { name: file.name }), file),
        'The file is replaced wherever it is used.',
      )
    );
  return (
    value && (
      <Group className="inset" justify="space-between">
        <div>
          <Anchor href={`/media/${id}`} target="_blank" size="sm">
            {value.name}
          </Anchor>
          <Text size="xs" c="dimmed">
            {value.mimeType}, {sizeOf(value)}
          </Text>
        </div>
        <FileButton onChange={replace}>
          {(props) => (
            <Button {...props} variant="default" size="xs" disabled={input.disabled}>
              Replace the file
            </Button>
          )}
        </FileButton>
      </Group>
    )
  );
}
