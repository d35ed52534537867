import { Alert, Group } from '@mantine/core';
import { useDebouncedValue, useElementSize } from '@mantine/hooks';
import { Monitor, Share2, Smartphone, Tablet } from 'lucide-react';
import { type ReactNode, useEffect, useEffectEvent, useRef, useState } from 'react';
import type { NodeAnswer, ProblemDetails } from '#contracts';
import { API, withQuery } from '../api/http.js';
import { type Scope, useRevision } from '../api/trees.js';
import type { Values } from '../forms/model.js';
import { allows } from '../session/rights.js';
import { IconButton } from '../ui/actions.js';
import { sharePreview } from './more-menu.js';

const DEVICES = [
  ['Phone', Smartphone, 390],
  ['Tablet', Tablet, 820],
  ['Desktop', Monitor, 1280],
] as const;

/** The real page with what is typed. Each rendering loads in a frame of its own, so nothing flickers. */
export function Preview({
  scope,
  node,
  values: { title, type, fields },
}: {
  scope: Scope;
  node: NodeAnswer;
  values: Values;
}): ReactNode {
  const [device, setDevice] = useState<number>(1280);
  const [changes] = useDebouncedValue(JSON.stringify({ title, type, fields }), 300);
  const minRevision = useRevision(scope.tree.key);
  const [{ shown, latest }, setFrames] = useState({ shown: 0, latest: 0 });
  const [fault, setFault] = useState<string>();
  const { ref, width, height } = useElementSize<HTMLDivElement>();
  const form = useRef<HTMLFormElement>(null);

  const request = useEffectEvent(() => setFrames({ shown, latest: latest + 1 }));
  useEffect(() => request(), [changes, minRevision]);
  useEffect(() => void (latest > 0 && form.current?.submit()), [latest]);

  function loaded(frame: HTMLIFrameElement, number: number): void {
    const page = frame.contentDocument;
    if (!page || page.URL === 'about:blank' || number !== latest) return;
    if (page.contentType.includes('json'))
      return setFault(
        (JSON.parse(page.querySelector('pre')?.textContent ?? '{}') as ProblemDetails).detail,
      );
    const before = frame.parentElement?.querySelector<HTMLIFrameElement>('iframe[title=Preview]');
    frame.contentWindow?.scrollTo({
      top: before?.contentDocument?.scrollingElement?.scrollTop ?? 0,
      behavior: 'instant',
    });
    setFault(undefined);
    setFrames({ shown: number, latest });
  }

  const scale = Math.min(1, width / device) || 1;
  const size = { width: device, height: height / scale, left: (width - device * scale) / 2, scale };
  return (
    <section className="preview" aria-label="Live preview">
      <Group gap={4} p={6} justify="center">
        {DEVICES.map(([label, icon, pixels]) => (
          <IconButton
            key={label}
            {...{ label, icon }}
            isOn={device === pixels}
            onClick={() => setDevice(pixels)}
          />
        ))}
        {node.reachable && allows(node, 'edit') && (
          <IconButton
            label="Share a preview link"
            icon={Share2}
            onClick={() => void sharePreview(scope, node)}
          />
        )}
      </Group>
      {fault && (
        <Alert color="yellow" m="xs" flex="none">
          There is no preview: {fault}
        </Alert>
      )}
      <div className="stage" ref={ref}>
        {[...new Set([shown, latest])].filter(Boolean).map((number) => (
          <iframe
            key={number}
            name={`preview-${number}`}
            title={number === shown ? 'Preview' : 'Next preview'}
            sandbox="allow-same-origin allow-scripts"
            style={{ ...size, visibility: number === shown ? 'visible' : 'hidden' }}
            onLoad={({ currentTarget }) => loaded(currentTarget, number)}
          />
        ))}
      </div>
      <form
        ref={form}
        hidden
        method="post"
        target={`preview-${latest}`}
        action={withQuery(`${API}/live-preview/${scope.tree.key}/${node.id}`, {
          locale: scope.locale,
          minRevision,
        })}
      >
        <input type="hidden" name="changes" value={changes} />
      </form>
    </section>
  );
}
