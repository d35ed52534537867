import sanitizeHtml from 'sanitize-html';

const options: sanitizeHtml.IOptions = {
  allowedTags: [...sanitizeHtml.defaults.allowedTags, 'img', 'del', 'ins'],
  allowedAttributes: {
    a: ['href', 'title', 'target', 'rel'],
    img: ['src', 'alt', 'title', 'width', 'height'],
    td: ['colspan', 'rowspan'],
    th: ['colspan', 'rowspan', 'scope'],
    ol: ['start'],
    '*': ['lang', 'dir', 'class'],
  },
  allowedSchemes: ['http', 'https', 'mailto', 'tel'],
};

/** Keeps the markup of an allow-list, so that a front end can put the value into a page as it is. */
export function sanitizeRichText(html: string): string {
  return sanitizeHtml(html, options);
}
