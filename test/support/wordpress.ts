type Members = Record<string, string | number | undefined>;

const members = (prefix: string, given: Members) =>
  Object.entries(given)
    .map(([name, value]) => `<${prefix}${name}><![CDATA[${value ?? ''}]]></${prefix}${name}>`)
    .join('\n');

export const OLD_SITE = 'https://old.example';

export const meta = (given: Members) =>
  Object.entries(given)
    .map(
      ([meta_key, meta_value]) =>
        `<wp:postmeta>${members('wp:', { meta_key, meta_value })}</wp:postmeta>`,
    )
    .join('');

export const comment = (id: number, parent: number, content: string, approved = '1') =>
  `<wp:comment>${members('wp:comment_', {
    ...{ id, parent, content, approved, author: `Reader ${id}` },
    ...{
      author_email: 'reader@private.example',
      author_IP: '192.0.2.77',
      date_gmt: `2020-02-0${id} 10:00:00`,
    },
  })}</wp:comment>`;

export const term = (domain: string, slug: string, name = slug) =>
  `<category domain="${domain}" nicename="${slug}">${name}</category>`;

export function item(
  id: number,
  type: string,
  title: string,
  { path, content, ...more }: Members = {},
  inner = '',
) {
  const usual = {
    post_id: id,
    post_type: type,
    status: 'publish',
    post_date_gmt: `2020-01-01 00:00:${10 + (id % 50)}`,
  };
  const slug = title.toLowerCase().replaceAll(' ', '-');
  return `<item>${members('', { title, link: OLD_SITE + (path ?? `/?p=${id}`), 'content:encoded': content, 'dc:creator': 'login-name' })}
${members('wp:', { ...usual, post_name: slug, ...more })}${inner}</item>`;
}

export const wxr = (...parts: string[]) => `<?xml version="1.0" encoding="UTF-8"?>
<rss version="2.0"><channel><title>Old blog</title><language>en-GB</language>
${members('wp:', { wxr_version: '1.2', base_blog_url: OLD_SITE })}
<wp:author>${members('wp:author_', { login: 'login-name', display_name: 'The Author' })}</wp:author>
${parts.join('\n')}</channel></rss>`;

export const category = (slug: string, parent = '') =>
  `<wp:category>${members('wp:', { category_nicename: slug, category_parent: parent, cat_name: slug })}</wp:category>`;
