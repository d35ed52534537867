import { File, Folder } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import type { StoredFile } from '#contracts';
import type { NodeRow } from '../api/trees.js';

/** A protected file has none, since it is served to its realm alone. */
export function Thumbnail({ node }: { node: NodeRow }): ReactNode {
  const [isBroken, setBroken] = useState(false);
  const file = node.file as StoredFile | null | undefined;
  if (isBroken || !file?.mimeType.startsWith('image/')) {
    const Icon = node.type === 'file' ? File : Folder;
    return (
      <span className="thumbnail">
        <Icon size="36%" strokeWidth={1.4} />
      </span>
    );
  }
  const src = `/media/${node.id}?${file.width ? 'format=thumbnail&' : ''}v=${node._hash}`;
  return (
    <img className="thumbnail" src={src} alt="" loading="lazy" onError={() => setBroken(true)} />
  );
}
