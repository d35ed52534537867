import type { MediaDocument } from '#contracts';
import { escapeHtml } from '#hierarchy';

export interface ImageOptions {
  /** A single format, in place of all that keep the image whole. */
  format?: string;
  sizes?: string;
  class?: string;
  alt?: string;
  loading?: string;
}

const attributes = (given: Record<string, string | number | undefined>): string =>
  Object.entries(given)
    .flatMap(([name, value]) =>
      value === undefined ? [] : ` ${name}="${escapeHtml(String(value))}"`,
    )
    .join('');

/** A `<picture>` with AVIF and WebP in several widths. */
export function imageHtml(
  document: MediaDocument | undefined,
  options: ImageOptions,
  isWhole: (format: string) => boolean,
): string {
  if (document?.type !== 'image') return '';
  const { format, sizes = '100vw', alt = document.alt, loading = 'lazy' } = options;
  const named = Object.entries(document.formats).filter(([name]) =>
    format ? name === format : isWhole(name),
  );
  const renditions = [...new Map(named.map(([, each]) => [each.width, each])).values()].sort(
    (a, b) => a.width - b.width,
  );
  const { url: src, width, height } = renditions.at(-1) ?? document;
  const common = { alt, width, height, class: options.class, loading, decoding: 'async' };
  if (renditions.length === 0) return `<img${attributes({ src, ...common })}>`;

  const srcsetOf = (type: 'url' | 'webp' | 'avif'): string =>
    renditions.map((each) => `${each[type]} ${each.width}w`).join(', ');
  const sources = (['avif', 'webp'] as const).map(
    (type) => `<source${attributes({ type: `image/${type}`, srcset: srcsetOf(type), sizes })}>`,
  );
  return `<picture>${sources.join('')}<img${attributes({ src, srcset: srcsetOf('url'), sizes, ...common })}></picture>`;
}
