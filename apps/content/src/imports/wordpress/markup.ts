const BLOCK =
  /^<\/?(p|div|h[1-6]|[ouad]l|li|d[dt]|table|t[rdh]|thead|tbody|tfoot|blockquote|pre|figure|address|hr|section|article|aside|details)\b/i;
const ENDS_BLOCK =
  /<\/(p|div|h[1-6]|[oud]l|li|d[dt]|table|t[rdh]|thead|tbody|blockquote|pre|figure|address)>$/i;
const CAPTION =
  /\[caption\b[^[\]]{0,500}\]((?:<a\b[^<>]*>)?\s*<img\b[^<>]*>\s*(?:<\/a>)?)([^[]{0,2000})\[\/caption\]/gi;

export const SHORTCODE =
  /\[(?:gallery|embed|audio|video|playlist|[a-z][\w-]{1,40}\s+\w+=)[^[\]]{0,500}\]?/i;
export const EMBEDDED = /<(iframe|script|object|embed|form|video|audio|style)\b/i;

/** WordPress stores what the classic editor has typed, and makes paragraphs of it when it renders. */
export function toHtml(stored: string): string {
  const text = stored
    .replace(/\r\n?/g, '\n')
    .replace(
      CAPTION,
      (_, image: string, caption: string) =>
        `\n\n<figure>${image}<figcaption>${caption.trim()}</figcaption></figure>\n\n`,
    );
  if (text.includes('<!-- wp:')) return text;

  let isPreformatted = false;
  const parts = text.split(/\n[^\S\n]{0,80}\n/).map((part) => {
    const wasPreformatted = isPreformatted;
    const [opened, closed] = [part.lastIndexOf('<pre'), part.lastIndexOf('</pre')];
    if (opened !== closed) isPreformatted = opened > closed;
    return wasPreformatted || opened >= 0 ? `${part}\n` : paragraphsOf(part);
  });
  return parts.filter(Boolean).join('\n').trim();
}

/** Lines of text between lines of block markup. */
function paragraphsOf(part: string): string {
  const pieces: string[] = [];
  let open: string[] = [];
  let isInside = false;
  const close = (): void => {
    if (open.length > 0) pieces.push(`<p>${open.join('<br>\n')}</p>`);
    open = [];
  };
  for (const line of part.split('\n').map((each) => each.trim())) {
    const ends = ENDS_BLOCK.test(line.slice(-20));
    if (isInside || ends || BLOCK.test(line)) {
      close();
      pieces.push(line);
      isInside = !ends && !/^<hr/i.test(line);
    } else if (line !== '' && line !== '<!--more-->') open.push(line);
  }
  close();
  return pieces.join('\n');
}

export function withAddresses(
  html: string,
  replace: (address: string, isLink: boolean) => string | undefined,
): string {
  return html.replace(
    /\b(href|src)=(["'])([^"'<>]{1,2000})\2/gi,
    (all, name: string, _, address: string) => {
      const replaced = replace(address.replaceAll('&amp;', '&'), name.toLowerCase() === 'href');
      return replaced === undefined ? all : `${name}="${replaced}"`;
    },
  );
}
