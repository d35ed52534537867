import { type ReactNode } from 'react';
import { useList } from '../../api/queries.js';
import { type NodeRow, useTrees } from '../../api/trees.js';
import { type WidgetProps, choice, field, selection } from '../model.js';
import { Group, type Props, half, third } from './containers.js';
import { Several } from './scalars.js';

export function Seo(props: Props): ReactNode {
  const frequencies = ['always', 'hourly', 'daily', 'weekly', 'monthly', 'yearly', 'never'];
  const members = [
    field('title', 'text_line', {
      title: 'Title in search results',
      info: "The page's own if empty. About 60 characters are shown",
    }),
    field('description', 'text_area', { info: 'About 160 characters are shown' }),
    field('canonicalUrl', 'url', { title: 'Canonical URL' }),
    selection('imageId', 'media', false, { title: 'Image for sharing' }),
    field('noIndex', 'checkbox', { title: 'Ask not to be indexed', ...third }),
    field('noFollow', 'checkbox', { title: 'Ask not to follow links', ...third }),
    field('hideInSitemap', 'checkbox', third),
    field('priority', 'number', { title: 'Priority in the sitemap, 0 to 1', ...half }),
    choice('changeFrequency', frequencies, half),
  ];
  return <Group {...props} members={members} isBare />;
}

export function Location(props: Props): ReactNode {
  const members = [
    field('title', 'text_line', { title: 'Name' }),
    field('street', 'text_line', { colspan: 9 }),
    field('number', 'text_line', { colspan: 3 }),
    field('code', 'text_line', { title: 'Postal code', ...third }),
    field('town', 'text_line', third),
    field('country', 'text_line', third),
    field('lat', 'number', { title: 'Latitude', mandatory: true, ...third }),
    field('long', 'number', { title: 'Longitude', mandatory: true, ...third }),
    field('zoom', 'number', third),
  ];
  return <Group {...props} members={members} />;
}

export function Tags(props: WidgetProps<(string | number | boolean)[]>): ReactNode {
  const known =
    useList<NodeRow>(
      useTrees().some(({ key }) => key === 'tags') ? '/trees/tags/nodes?limit=500' : null,
    ).data?.items ?? [];
  return (
    <Several
      {...props}
      property={{ ...props.property, params: { suggestions: known.map(({ label }) => label) } }}
    />
  );
}
