import { Button, FileButton } from '@mantine/core';
import { Upload } from 'lucide-react';
import { type DragEvent, type ReactNode, useState } from 'react';
import type { NodeAnswer } from '#contracts';
import { request, withQuery } from '../api/http.js';
import { refresh } from '../api/queries.js';
import { tell, tellFailure } from '../ui/actions.js';
import { count } from '../ui/text.js';

export interface Destination {
  folderId: string;
  locale?: string;
  onUploaded?: (node: NodeAnswer) => void;
}

/** One file that is refused does not stop the others. */
export async function uploadAll(
  files: File[],
  { folderId: parentId, locale, onUploaded }: Destination,
): Promise<void> {
  let last: NodeAnswer | undefined;
  let done = 0;
  for (const file of files) {
    try {
      last = await request<NodeAnswer>(
        'POST',
        withQuery('/media', { name: file.name, parentId, locale }),
        file,
      );
      done++;
      await refresh('/trees/media/');
    } catch (error) {
      tellFailure(new Error(`${file.name}: ${(error as Error).message}`));
    }
  }
  if (last && onUploaded) onUploaded(last);
  else if (done > 0) tell(`Uploaded ${count(done, 'file')}.`);
}

export function UploadButton(destination: Destination): ReactNode {
  const [isBusy, setBusy] = useState(false);
  const upload = (files: File[]): void => {
    setBusy(true);
    void uploadAll(files, destination).finally(() => setBusy(false));
  };
  return (
    <FileButton key={Number(isBusy)} multiple onChange={upload}>
      {(props) => (
        <Button {...props} loading={isBusy} leftSection={<Upload size={15} />}>
          Upload
        </Button>
      )}
    </FileButton>
  );
}

export function DropZone({
  onDrop,
  children,
}: {
  onDrop?: (files: File[]) => void;
  children: ReactNode;
}): ReactNode {
  const [isOver, setOver] = useState(false);
  const take = (event: DragEvent, isDrop: boolean): void => {
    if (!onDrop || !event.dataTransfer.types.includes('Files')) return;
    event.preventDefault();
    setOver(!isDrop);
    if (isDrop) onDrop([...event.dataTransfer.files]);
  };
  return (
    <div
      className="drop-zone"
      style={{ flex: 1 }}
      data-over={isOver || undefined}
      onDragOver={(event) => take(event, false)}
      onDragLeave={() => setOver(false)}
      onDrop={(event) => take(event, true)}
    >
      {children}
    </div>
  );
}
